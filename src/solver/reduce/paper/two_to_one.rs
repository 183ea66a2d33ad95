//! Section 1: two runs become one.

use super::table::{Pool, add_to_pool, as_one_row, settle};
use crate::model::{Budget, Ticks};
use crate::solver::problem::{Problem, Row};

/// Merges every pair whose joint production divides by their joint count, which is the paper's
/// congruence test.
pub fn two_to_one(problem: &Problem, rows: Vec<Row>, budget: &mut Budget) -> Vec<Row> {
    let (mut one, mut both) = (Pool::new(), Pool::new());
    settle(problem, rows, budget, |table, last, budget| {
        let row = &table.rows[last];
        add_to_pool(&[], row, &mut one);
        for (place, other) in table.rows[..last].iter().enumerate() {
            if !budget.spend(10 + 4 * (one.len() + other.pattern.len()) as Ticks) {
                break;
            }
            add_to_pool(&one, other, &mut both);
            let found = as_one_row(&both, row.count + other.count)
                .and_then(|merged| table.propose(&[place, last], &[merged], budget));
            if found.is_some() {
                return found;
            }
        }
        None
    })
}
