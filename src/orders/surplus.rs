//! Of plans with equally many jumbos, one that makes less beyond what was ordered.

use super::book::Book;
use super::draft::Draft;
use super::planner::Planner;
use crate::model::{Budget, Ticks};
use crate::reduce::Row;

const TICKS_FOR_AN_EXACT_PLAN: Ticks = 100_000_000;

pub fn shed(book: &Book, rows: Vec<Row>, seed: u64, budget: &mut Budget) -> Vec<Row> {
    if book.demands.iter().all(|demand| demand.min == demand.max) {
        return rows;
    }
    let mut draft = Draft::new(book);
    for row in &rows {
        let place = draft.place(&row.pattern);
        draft.cut(place, row.count);
    }
    // Rows that this adds at the end get their turn too.
    let mut place = 0;
    while place < draft.rows.len() && budget.spend(100 * draft.rows[place].pattern.len() as Ticks) {
        drop_reels(&mut draft, place);
        place += 1;
    }
    let rows = Some(draft.plan()).filter(|shed| book.within_limits(shed)).unwrap_or(rows);
    if draft.left.iter().all(|left| left.min == 0) || budget.is_over() {
        return rows;
    }
    let exact = book.clone().without_surplus();
    let mut planner = Planner::new(&exact, seed);
    planner.target = planner.target.min(draft.jumbos);
    let outcome = budget.with_share(0.3, TICKS_FOR_AN_EXACT_PLAN, |budget| planner.run(budget));
    outcome.ok().and(planner.best).unwrap_or(rows)
}

/// Leaves surplus reels out of as many of a row's jumbos as the rules allow.
fn drop_reels(draft: &mut Draft, place: usize) {
    let (rules, pattern) = (&draft.book.rules, draft.rows[place].pattern.clone());
    for (width, _) in pattern.groups() {
        let (count, surplus) = (draft.rows[place].count, -draft.left[width.index()].min);
        let moved = if surplus >= count { count } else { surplus.min(count - rules.min_count) };
        let mut shorter = pattern.clone();
        if moved > 0 && shorter.remove(width) && rules.fits(&shorter) {
            let so_far = draft.count(&shorter);
            if rules.allows_count(so_far + moved) {
                let other = draft.place(&shorter);
                draft.cut(place, -moved);
                draft.cut(other, moved);
            }
        }
    }
}
