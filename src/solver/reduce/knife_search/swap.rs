//! The paper's move, drawn at random: some reels of one pattern for some of another.

use fastrand::Rng;
use smallvec::SmallVec;

use crate::model::Ticks;
use crate::solver::problem::{Pattern, Rules, Size, WidthId};

/// Every subset of this many of a pattern's reels is considered in return for an offer.
const REELS_IN_RETURN: usize = 6;

type Reels = SmallVec<[WidthId; REELS_IN_RETURN]>;

/// What two patterns become by an interchange that keeps every rule, if one turns up.
pub fn swap(
    rules: &Rules,
    [first, second]: [&Pattern; 2],
    random: &mut Rng,
    ticks: &mut Ticks,
) -> Option<[Pattern; 2]> {
    let reels = (first.len() + second.len()) as Ticks;
    *ticks += 80 + 2 * reels + (2 << second.len().min(REELS_IN_RETURN));
    let offer = sample(first, [1, 1, 2, 2, 2, 2, 2, 3][random.usize(..8)], random);
    let mut others = sample(second, REELS_IN_RETURN, random);
    others.retain(|reel| !offer.contains(reel));
    let offered = rules.load(&offer);
    let (kept, filled) = (rules.load(first) - offered, rules.load(second) + offered);
    let least = (rules.min_load - kept).max(filled - rules.capacity);
    let most = (rules.capacity - kept).min(filled - rules.min_load);
    let mut loads: [Size; 1 << REELS_IN_RETURN] = [0; _];
    let mut fitting = u64::from(least <= 0);
    for subset in 1..1_usize << others.len() {
        let reel = others[subset.trailing_zeros() as usize];
        loads[subset] = loads[subset & (subset - 1)] + rules.size(reel);
        fitting |= u64::from((least..=most).contains(&loads[subset])) << subset;
    }
    if fitting == 0 {
        return None;
    }
    (0..random.u32(..fitting.count_ones())).for_each(|_| fitting &= fitting - 1);
    let chosen = (0..others.len()).filter(|reel| fitting.trailing_zeros() >> reel & 1 == 1);
    let back: Reels = chosen.map(|reel| others[reel]).collect();
    *ticks += 100 + 5 * reels;
    let swapped = [traded(first, &offer, &back), traded(second, &back, &offer)];
    (swapped[0] != *second && swapped.iter().all(|pattern| rules.fits(pattern))).then_some(swapped)
}

/// The pattern with the reels `back` in place of `out`.
pub fn traded(pattern: &Pattern, out: &[WidthId], back: &[WidthId]) -> Pattern {
    let mut pattern = pattern.clone();
    out.iter().for_each(|&reel| _ = pattern.remove(reel));
    back.iter().for_each(|&reel| pattern.add(reel));
    pattern
}

/// So many of the reels, or all if there are no more.
fn sample(reels: &[WidthId], wanted: usize, random: &mut Rng) -> Reels {
    let mut chosen = Reels::from_slice(&reels[..wanted.min(reels.len())]);
    for (seen, &reel) in reels.iter().enumerate().skip(wanted) {
        if let Some(replaced) = chosen.get_mut(random.usize(..=seen)) {
            *replaced = reel;
        }
    }
    chosen
}
