//! The moves that change production or paper: they use bands, spare jumbos and other jumbo widths.

use fastrand::Rng;

use super::ledger::{Edits, Entry, Ledger};
use crate::solver::problem::{Lots, Pattern, Rules, WidthId};

/// Draws one such move into `edits`, and says whether there was one. The ledger judges it.
pub fn adjust(
    ledger: &Ledger,
    [one, other]: [&Entry; 2],
    random: &mut Rng,
    edits: &mut Edits,
) -> bool {
    let (problem, own, spare) = (ledger.problem, &one.run.pattern, one.spare());
    let rules = &problem.rules;
    let lots = match random.u8(..8) {
        _ if spare == Lots::ZERO => return false,
        0 => Lots::ONE,
        1 | 2 => Lots(random.i64(1..=spare.0)),
        3 => {
            let surplus = |id: WidthId| ledger.made[id.index()] - problem.demands[id.index()].min;
            own.widths().map(|(width, reels)| surplus(width) / reels).fold(spare, Lots::min)
        }
        _ => spare,
    };
    let in_both = if one.hash == other.hash { Lots(spare.0 / 2) } else { spare.min(other.spare()) };
    let subset = one.subsets[random.usize(..one.subset_count)];
    edits.begin(true);
    match random.u8(..if rules.jumbos.len() > 1 { 16 } else { 8 }) {
        0 => edits.add(own.clone(), -lots),
        1 => edits.add(
            own.clone(),
            Lots(if random.bool() { 1 } else { random.i64(1..=1 + spare.0 / 8) }),
        ),
        2 | 3 => edits.shift(one, other.run.pattern.clone(), lots),
        4 => {
            edits.shift(one, on_cheapest(rules, own.traded(subset.reels(own), [])), lots);
            edits.add(on_cheapest(rules, Pattern::new(own.jumbo, subset.reels(own))), lots);
        }
        5 => {
            edits.shift(
                one,
                on_cheapest(rules, own.traded([], other.run.pattern.iter().copied())),
                in_both,
            );
            edits.add(other.run.pattern.clone(), -in_both);
        }
        6 | 7 => edits.shift(
            one,
            refilled(ledger, own.traded(subset.reels(own), []), lots, random),
            lots,
        ),
        8 | 9 => {
            let mut moved = own.clone();
            moved.jumbo = rules.any_jumbo(random);
            edits.shift(one, moved, lots);
        }
        _ => {
            // An interchange after which each run takes the jumbo that suits it.
            let theirs = &other.run.pattern;
            let back = other.subsets[random.usize(..other.subset_count)];
            let swapped = own.traded(subset.reels(own), back.reels(theirs));
            edits.shift(one, on_cheapest(rules, swapped), in_both);
            let swapped = theirs.traded(back.reels(theirs), subset.reels(own));
            edits.shift(other, on_cheapest(rules, swapped), in_both);
        }
    }
    true
}

/// The pattern on the cheapest jumbo that is wide enough.
fn on_cheapest(rules: &Rules, mut pattern: Pattern) -> Pattern {
    let load = rules.load(&pattern);
    let wide_enough = rules.jumbo_ids().filter(|&id| rules.jumbo(id).capacity >= load);
    pattern.jumbo = wide_enough.min_by_key(|&id| rules.jumbo(id).price).unwrap_or_default();
    pattern
}

/// Adds reels that `lots` more could be made of: perhaps any that fits, and then the widest.
fn refilled(ledger: &Ledger, mut pattern: Pattern, lots: Lots, random: &mut Rng) -> Pattern {
    let (problem, rules) = (ledger.problem, &ledger.problem.rules);
    let mut takes_any = random.bool();
    while random.u8(..8) > 0 {
        let room = rules.room(&pattern);
        let fitting = &ledger.banded[ledger.banded.partition_point(|&id| rules.size(id) > room)..];
        let skipped = if takes_any { random.usize(..=fitting.len()) } else { 0 };
        let has_room =
            |id: &&WidthId| ledger.made[id.index()] + lots * 1 <= problem.demands[id.index()].max;
        let Some(&reel) = fitting[skipped..].iter().find(has_room) else { break };
        pattern.add(reel);
        takes_any = false;
    }
    pattern
}
