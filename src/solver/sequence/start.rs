//! A first order in one sort, which on a very large plan may be all that there is time for.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::line::{Line, Position, Slot, accumulate, reels};
use crate::solver::budget::{Budget, Ticks};

/// Cuts the commonest widths first, and sorts the runs as words, so that neighbours begin alike.
/// Leaves the line as it is, if that is better.
pub fn sort(line: &mut Line, budget: &mut Budget) {
    let before = line.changes();
    line.begin();
    if sort_within(line, budget).is_none() || line.changes() >= before {
        line.undo();
    }
}

fn sort_within(line: &mut Line, budget: &mut Budget) -> Option<()> {
    let mut uses = FxHashMap::<Position, u32>::default();
    for place in line.places() {
        reels(line.knives(place)).for_each(|size| *uses.entry(size).or_default() += 1);
        budget.spend(10 * line.knives(place).len() as Ticks).then_some(())?;
    }
    let mut ranked = Vec::new();
    for place in line.places() {
        line.reorder(place, |old, new| {
            ranked.clear();
            ranked.extend(reels(old).map(|size| (Reverse(uses[&size]), size)));
            ranked.sort_unstable();
            new.extend(ranked.iter().map(|&(_, size)| size));
            accumulate(new);
        });
        budget.spend(35 * line.knives(place).len() as Ticks).then_some(())?;
    }
    let mut places: Vec<usize> = line.places().collect();
    places.sort_by_key(|&place| (line.group(place), line.knives(place)));
    let slots: Vec<Slot> = places.into_iter().map(|place| line.slot(place)).collect();
    line.places().rev().for_each(|place| line.remove(place));
    (1..).zip(slots).for_each(|(place, slot)| line.insert(place, slot));
    budget.spend(200 * line.runs() as Ticks);
    Some(())
}
