//! Takes out of a plan the reels beyond what was ordered, where no rule needs them.

use super::book::Book;
use super::draft::Draft;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::problem::{Lots, Run};

pub fn shed(book: &Book, runs: Vec<Run>, budget: &mut Budget) -> Vec<Run> {
    if book.demands.iter().all(|demand| demand.min == demand.max) {
        return runs;
    }
    let mut draft = Draft::new(book);
    runs.iter().for_each(|run| draft.cut_pattern(&run.pattern, run.count));
    // Runs that this adds at the end get their turn too.
    let mut place = 0;
    while place < draft.runs.len() && budget.spend(100 * draft.runs[place].pattern.len() as Ticks) {
        drop_reels(&mut draft, place);
        place += 1;
    }
    Some(draft.plan()).filter(|shed| book.within_limits(shed)).unwrap_or(runs)
}

/// Leaves surplus reels out of as many of a run's jumbos as the rules allow.
fn drop_reels(draft: &mut Draft, place: usize) {
    let (rules, pattern) = (&draft.book.rules, draft.runs[place].pattern.clone());
    for (width, _) in pattern.widths() {
        let (count, surplus) = (draft.runs[place].count, -draft.left[width.index()].min / 1);
        let moved = if surplus >= count { count } else { surplus.min(count - rules.min_count) };
        let shorter = pattern.traded([width], []);
        if moved > Lots::ZERO
            && rules.fits(&shorter)
            && rules.allows_count(draft.count(&shorter) + moved)
        {
            draft.cut(place, -moved);
            draft.cut_pattern(&shorter, moved);
        }
    }
}
