//! Takes out of a plan the reels beyond what was ordered, where no rule needs them.

use super::book::Book;
use super::draft::Draft;
use crate::model::{Budget, Ticks};
use crate::solver::problem::Row;

pub fn shed(book: &Book, rows: Vec<Row>, budget: &mut Budget) -> Vec<Row> {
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
    Some(draft.plan()).filter(|shed| book.within_limits(shed)).unwrap_or(rows)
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
