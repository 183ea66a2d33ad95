//! The paper's move: two runs swap a few reels, on as many jumbos as they have in common.

use super::state::{Slot, State, Subset};
use crate::model::Ticks;
use crate::solver::problem::{Lots, Pattern};

/// Scales 16 random bits to a number below `bound`.
#[inline]
fn below(bits: u64, bound: usize) -> usize {
    ((bits & 0xffff) as usize * bound) >> 16
}

/// Tries some reels of one run against every subset of another, and makes the first swap that
/// raises the energy by less than `tolerance`. Returns whether it made one, and the work done.
#[inline]
pub fn interchange(state: &mut State, tolerance: f32) -> (bool, Ticks) {
    let (bits, rules) = (state.random.u64(..), &state.problem.rules);
    let runs = state.slots.len();
    let (one, other) = (&state.slots[below(bits, runs)], &state.slots[below(bits >> 16, runs)]);
    let given = 1 + below(bits >> 32, one.offered - 1);
    let size = one.sizes[given];
    let least = size + (rules.min_load - one.load).max(other.load - rules.capacity);
    let span = size + (rules.capacity - one.load).min(other.load - rules.min_load) - least;
    let fits = |mask, (place, &taken): (usize, &i64)| {
        mask | u32::from((taken - least) as u64 <= span as u64) << place
    };
    let mut fitting = other.sizes[..other.offered].iter().enumerate().fold(0, fits);
    let mut ticks = 22;
    if fitting == 0 || one.hash == other.hash {
        return (false, ticks);
    }
    let jumbos = jumbos_to_swap(one, other, rules.min_count, bits >> 54);
    if jumbos <= 0 {
        return (false, ticks);
    }
    let shrink = |slot: &Slot| state.energy(slot.count - jumbos) - state.energy(slot.count);
    let grow = |hash, by| {
        let count = state.count_of(hash);
        state.energy(count + by) - state.energy(count)
    };
    let tolerance = tolerance - shrink(one) - shrink(other);
    let given = one.subsets[given];
    let given_hash = state.hash(given.reels(&one.pattern));
    let turn = (bits >> 48) as u32 & 31;
    fitting = fitting.rotate_right(turn);
    while fitting != 0 {
        let taken = other.subsets[((fitting.trailing_zeros() + turn) & 31) as usize];
        fitting &= fitting - 1;
        ticks += 25;
        let gain = state.hash(taken.reels(&other.pattern)).wrapping_sub(given_hash);
        let (first, second) = (one.hash.wrapping_add(gain), other.hash.wrapping_sub(gain));
        if gain == 0 || first == other.hash {
            continue;
        }
        let rise = if first == second {
            grow(first, 2 * jumbos)
        } else {
            grow(first, jumbos) + grow(second, jumbos)
        };
        if rise >= tolerance {
            continue;
        }
        let (first, second) =
            (swapped(one, given, other, taken), swapped(other, taken, one, given));
        ticks += 60 + 6 * (first.len() + second.len()) as Ticks;
        if rules.fits(&first) && rules.fits(&second) && state.has_room_for_a_run() {
            let changes = [
                (one.pattern.clone(), -jumbos),
                (other.pattern.clone(), -jumbos),
                (first, jumbos),
                (second, jumbos),
            ];
            changes.into_iter().for_each(|(pattern, by)| state.change(pattern, by));
            return (true, ticks + 400);
        }
    }
    (false, ticks)
}

/// Mostly all that the smaller run can spare; now and then half of the larger, which opens the
/// way to a swap of two reels for one, or just any number.
#[inline]
fn jumbos_to_swap(one: &Slot, other: &Slot, min_count: Lots, bits: u64) -> Lots {
    let most = (one.count - one.floor).min(other.count - other.floor);
    match bits & 15 {
        0 => most.min(one.count / 2),
        1 => most.min(min_count + ((most * (bits >> 4) as Lots) >> 6)),
        _ => most,
    }
}

fn swapped(own: &Slot, out: Subset, from: &Slot, back: Subset) -> Pattern {
    let mut pattern = own.pattern.clone();
    out.reels(&own.pattern).for_each(|reel| _ = pattern.remove(reel));
    back.reels(&from.pattern).for_each(|reel| pattern.add(reel));
    pattern
}
