//! Carries edits over to the sequence: runs that end are taken out, and new ones put in.

use smallvec::SmallVec;

use crate::solver::budget::Ticks;
use crate::solver::problem::{Lots, Rules};
use crate::solver::reduce::moves::Edits;
use crate::solver::sequence::{Slot, Walk};

/// A new run is put no further than this from the run that it came from.
const REACH: usize = 12;

/// Makes the edits on the line, if they add no more than `slack` knife changes. `origin` is the
/// place of the run from which they started.
pub fn try_edits(edits: &Edits, origin: usize, rules: &Rules, walk: &mut Walk, slack: i32) -> bool {
    let limit = walk.line.changes() + slack;
    walk.begin();
    let made = make(edits, origin, rules, walk, limit).is_some() && walk.line.changes() <= limit;
    if !made {
        walk.line.undo();
    }
    made
}

fn make(edits: &Edits, origin: usize, rules: &Rules, walk: &mut Walk, limit: i32) -> Option<()> {
    // The run before each gap. Gaps are joined last, since a new run may well fill one.
    let mut gaps = SmallVec::<[Slot; 4]>::new();
    for edit in edits.list.iter().filter(|edit| edit.after() == Lots::ZERO) {
        let place = walk.line.place_of(Slot::of_run(edit.entry))?;
        gaps.push(walk.line.slot(place - 1));
        walk.line.remove(place);
        walk.aligner.ticks += 40 + place as Ticks;
    }
    let hope: i32 = gaps.iter().filter_map(|&slot| gap_after(walk, slot)).map(|gap| gap.1).sum();
    for edit in edits.list.iter().filter(|edit| edit.before == Lots::ZERO) {
        walk.line.store(
            Slot::of_run(edit.entry),
            edit.pattern.iter().map(|reel| rules.widths[reel.index()]),
        );
        walk.aligner.ticks += 20 * edit.pattern.len() as Ticks;
        insert(walk, Slot::of_run(edit.entry), origin, limit + hope)?;
    }
    for slot in gaps {
        if let Some((link, 1..)) = gap_after(walk, slot) {
            walk.aligner.join(&mut walk.line, link, [true; 2], 0);
        }
    }
    Some(())
}

/// The link after a run, and how many more knives it might keep.
fn gap_after(walk: &mut Walk, slot: Slot) -> Option<(usize, i32)> {
    let link = walk.line.place_of(slot)?;
    walk.aligner.ticks += link as Ticks;
    Some((link, (walk.affinity(slot, walk.line.slot(link + 1)) - walk.line.kept(link)).max(0)))
}

/// Puts a run into the link that may keep most knives, among those near the place `origin`.
fn insert(walk: &mut Walk, slot: Slot, origin: usize, limit: i32) -> Option<()> {
    let links = origin.saturating_sub(REACH)..=(origin + REACH).min(walk.line.runs());
    let mut before = walk.affinity(walk.line.slot(*links.start()), slot);
    let mut best = (i32::MIN, 0, 0, [0; 2]);
    for link in links {
        let after = walk.affinity(slot, walk.line.slot(link + 1));
        let gain = before + after - walk.line.kept(link);
        if gain >= best.0 {
            best = best.max((gain, walk.aligner.random.u32(..), link, [before, after]));
        }
        before = after;
    }
    let (gain, _, link, hopes) = best;
    (walk.line.changes() + walk.line.stored(slot).len() as i32 - gain <= limit).then_some(())?;
    walk.line.insert(link + 1, slot);
    walk.mend(&mut [(link, hopes[0]), (link + 1, hopes[1])], limit);
    (walk.line.changes() <= limit).then_some(())
}
