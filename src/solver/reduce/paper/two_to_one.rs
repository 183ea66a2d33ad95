//! Section 1: two runs become one.

use super::table::{Output, add_output, as_one_run, settle};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::problem::{Problem, Run};

/// Merges every pair whose joint production divides by their joint count, which is the paper's
/// congruence test.
pub fn two_to_one(problem: &Problem, runs: Vec<Run>, budget: &mut Budget) -> Vec<Run> {
    let (mut one, mut both) = (Output::new(), Output::new());
    settle(problem, runs, budget, |table, last, budget| {
        let run = &table.runs[last];
        add_output(&[], run, &mut one);
        for (place, other) in table.runs[..last].iter().enumerate() {
            if !budget.spend(10 + 4 * (one.len() + other.pattern.len()) as Ticks) {
                break;
            }
            add_output(&one, other, &mut both);
            let found = as_one_run(&both, run.pattern.jumbo, run.count + other.count)
                .and_then(|merged| table.propose(&[place, last], &[merged], budget));
            if found.is_some() {
                return found;
            }
        }
        None
    })
}
