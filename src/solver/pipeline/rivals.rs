//! For the fewest knife changes: reductions of about equal length sequence very differently, so
//! several are made and judged by their knives.

use std::cmp::min_by_key;

use super::arrange;
use crate::model::{Budget, Plan, Ticks};
use crate::solver::problem::Problem;
use crate::solver::reduce::{self};
use crate::solver::sequence as knives;

const RIVALS: u64 = 7;

/// The best of `plan`, which is sequenced, and some fresh reductions of `start`.
pub fn best_of(
    problem: &Problem,
    plan: Plan,
    start: &Plan,
    lower_bound: usize,
    seed: u64,
    budget: &mut Budget,
) -> Plan {
    let steer = |plan, share, budget: &mut Budget| {
        budget.with_share(share, Ticks::MAX, |budget| reduce::steer(problem, plan, seed, budget))
    };
    let patterns = plan.runs.len();
    let (mut best, mut left) = (steer(plan, 0.3 / RIVALS as f64, budget), RIVALS);
    while left > 0 && !budget.is_over() {
        let mut reached = 0;
        let rival = budget.with_share(1.0 / left as f64, Ticks::MAX, |budget| {
            let search = |budget: &mut Budget| {
                reduce::search(
                    problem,
                    problem.start.clone(),
                    lower_bound,
                    seed.wrapping_add(left),
                    budget,
                )
            };
            let plan = arrange::like(
                start,
                &budget.with_share(0.6, Ticks::MAX, search).rows,
                &problem.rules,
            );
            reached = plan.runs.len();
            let plan = budget.with_share(0.15, Ticks::MAX, |budget| {
                knives::sequence(plan, &problem.machine, seed, budget)
            });
            steer(plan, 1.0, budget)
        });
        best = min_by_key(best, rival, |plan| problem.score_in_order(plan));
        // Where a short search falls well behind the first, one long one is worth more than many.
        left = if reached > patterns + 1 + patterns / 16 { (left - 1).min(1) } else { left - 1 };
    }
    best
}
