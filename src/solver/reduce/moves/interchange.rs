//! The paper's move: two runs swap a few reels, on as many jumbos as they have in common.

use super::ledger::{Edits, Entry, Ledger};
use crate::solver::budget::Ticks;
use crate::solver::problem::{Lots, Size};

/// Tries some reels of one entry against every subset of another, as 32 random `bits` decide. The
/// first swap that has room and is `wanted` becomes `edits`. `wanted` is given the hashes of the
/// two new patterns and the lots that move. Returns whether there was one, and the work done.
#[inline]
pub fn interchange(
    ledger: &Ledger,
    [one, other]: [&Entry; 2],
    bits: u32,
    mut wanted: impl FnMut([u64; 2], Lots) -> bool,
    edits: &mut Edits,
) -> (bool, Ticks) {
    let given = 1 + (((bits & 0xffff) as usize * (one.subset_count - 1)) >> 16);
    let size = one.sizes[given];
    let least = size + (one.room - one.most_room).max(-other.room);
    let span = size + one.room.min(other.most_room - other.room) - least;
    let fits = |mask, (place, &taken): (usize, &Size)| {
        mask | u32::from((taken - least).0 as u64 <= span.0 as u64) << place
    };
    let mut fitting = other.sizes[..other.subset_count].iter().enumerate().fold(0, fits);
    let mut ticks = 22;
    if fitting == 0 || one.hash == other.hash {
        return (false, ticks);
    }
    let lots = lots_to_swap(one, other, ledger.problem.rules.min_count, bits >> 22);
    if lots <= Lots::ZERO {
        return (false, ticks);
    }
    let given = || one.subsets[given].reels(&one.run.pattern);
    let (given_hash, turn) = (ledger.hash(given()), (bits >> 16) & 31);
    fitting = fitting.rotate_right(turn);
    while fitting != 0 {
        let place = ((fitting.trailing_zeros() + turn) & 31) as usize;
        let taken = || other.subsets[place].reels(&other.run.pattern);
        fitting &= fitting - 1;
        ticks += 25;
        let gain = ledger.hash(taken()).wrapping_sub(given_hash);
        let hashes = [one.hash.wrapping_add(gain), other.hash.wrapping_sub(gain)];
        if gain != 0 && hashes[0] != other.hash && wanted(hashes, lots) {
            edits.begin(false);
            edits.shift(one, one.run.pattern.traded(given(), taken()), lots);
            edits.shift(other, other.run.pattern.traded(taken(), given()), lots);
            return (
                true,
                ticks + 150 + 8 * (one.run.pattern.len() + other.run.pattern.len()) as Ticks,
            );
        }
    }
    (false, ticks)
}

/// Mostly all that the smaller run can spare; now and then half of the larger, which opens the
/// way to a swap of two reels for one, or just any number.
#[inline]
fn lots_to_swap(one: &Entry, other: &Entry, min_count: Lots, bits: u32) -> Lots {
    let most = one.spare().min(other.spare());
    match bits & 15 {
        0 => most.min(Lots(one.run.count.0 / 2)),
        1 => most.min(min_count + Lots((most.0 * i64::from(bits >> 4)) >> 6)),
        _ => most,
    }
}
