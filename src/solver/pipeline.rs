//! The product on one page: plan, reduce, bound, sequence.
//!
//! A job is validated before it gets here, and its result is checked after.

mod arrange;
mod rivals;
mod turns;

#[cfg(test)]
mod tests;

use std::cmp::min_by_key;
use std::mem::take;
use std::time::Duration;

use turns::Turns;

use crate::model::{
    Budget, Control, Failure, Figures, Job, Objective, Plan, Solution, Stage, StopReason, Ticks,
};
use crate::solver::bound;
use crate::solver::problem::{Problem, Row};
use crate::solver::reduce::{self, Ended, paper};
use crate::solver::{plan as orders, sequence as knives};

/// The most that a job of orders alone spends on its fewest-jumbos plan.
const ORDERS_SHARE: f64 = 0.75;
/// Each of the paper's stages gets this share when `search` follows, which soon overtakes them.
const PAPER_SHARE: f64 = 0.004;
/// An interrupted search still gets its knives sequenced, for about this long.
const SEQUENCING_AFTER_INTERRUPT: Ticks = 30_000_000;

/// Solves a valid job.
pub fn run(job: &Job, control: &Control) -> Result<Solution, Failure> {
    let options = &job.options;
    let time_limit = options.time_limit.saturating_sub(time_to_finish(job));
    let mut budget = Budget::new(control, time_limit, options.work_limit);
    let mut made_here = None;
    if job.plan.runs.is_empty() {
        made_here =
            Some(budget.with_share(ORDERS_SHARE, Ticks::MAX, |budget| orders::plan(job, budget))?);
    }
    let start = made_here.as_ref().map_or(&job.plan, |made| &made.plan);
    let (merged, figures) = (start.merged(), |plan: &Plan| Figures::of(plan, job));
    let before = figures(start);

    // Even stating the problem takes a while on the largest jobs, so a spent budget skips it.
    let problem = (!budget.is_over() || control.is_interrupted())
        .then(|| Problem::of_merged(job, &merged, before));
    let mut turns = Turns::new(budget, &options.stages, merged.runs.len());
    let planning_stop = made_here.as_ref().and_then(|made| made.cut_short);
    let (mut plan, mut lower_bound) = (merged, 1);
    if let Some(problem) = &problem {
        let rows;
        (rows, lower_bound) = reduce(problem, job, &mut turns);
        plan = sequence(problem, job, plan, &rows, lower_bound, &mut turns);
    }

    let after = if plan == *start { before } else { figures(&plan) };
    let proven = options.objective == Objective::Patterns && after.patterns == lower_bound;
    Ok(Solution {
        before,
        after,
        lower_bound,
        jumbo_lower_bound: made_here.as_ref().map(|made| made.bound),
        stop_reason: match proven {
            true => StopReason::ProvenOptimal,
            false => turns.stop_reason().or(planning_stop).unwrap_or(StopReason::Converged),
        },
        stages: turns.into_reports(),
        paper_cost_lower_bound: None,
        groups: vec![crate::model::GroupReport { before, after, lower_bound }],
        alternatives: Vec::new(),
        orders: Vec::new(),
        warnings: Vec::new(),
        plan,
    })
}

/// The time limit covers checking and writing the result too.
fn time_to_finish(job: &Job) -> Duration {
    let reels: usize = job.plan.runs.iter().map(|run| run.reels.len()).sum();
    let by_size = Duration::from_nanos(400) * (reels + 8 * job.orders.len()) as u32;
    by_size + (job.options.time_limit / 100).min(Duration::from_millis(5))
}

/// Returns the reduced runs, and a proven floor on their number.
fn reduce(problem: &Problem, job: &Job, turns: &mut Turns) -> (Vec<Row>, usize) {
    type Method = fn(&Problem, Vec<Row>, &mut Budget) -> Vec<Row>;
    let papers: [(Stage, Method); 4] = [
        (Stage::TwoToOne, paper::two_to_one),
        (Stage::Staircase, paper::staircase),
        (Stage::ThreeToTwo, paper::three_to_two),
        (Stage::Rounds, paper::rounds),
    ];
    let (mut rows, mut lower_bound) = (problem.start.clone(), bound::by_packing(problem));
    for (stage, method) in papers {
        // The cap is for a work limit that is far more than the time allows.
        let (share, cap) = match turns.has(Stage::Search) {
            true => (PAPER_SHARE, job.options.time_limit.mul_f64(PAPER_SHARE).as_nanos() as Ticks),
            false => (turns.even_share(stage), Ticks::MAX),
        };
        turns.take(stage, share, cap, |budget| {
            if rows.len() > lower_bound && !budget.is_over() {
                let reduced = method(problem, rows.clone(), budget);
                if problem.unsequenced_score(&reduced) < problem.unsequenced_score(&rows) {
                    rows = reduced;
                }
            }
            (rows.len(), budget.stop_reason())
        });
    }
    // For knife changes the search is short, unless that proves to be far too short.
    let shares: &[f64] = match (turns.has(Stage::Sequence), problem.objective) {
        (false, _) => &[1.0],
        (true, Objective::KnifeChanges) => &[0.15, 0.85],
        (true, _) => &[0.92],
    };
    turns.take(Stage::Search, 1.0, Ticks::MAX, |budget| {
        let mut cut_short = None;
        for &share in shares {
            let (found, stop) = budget.with_share(share, Ticks::MAX, |budget| {
                let rows = take(&mut rows);
                let found = reduce::search(problem, rows, lower_bound, job.options.seed, budget);
                (found, budget.stop_reason())
            });
            (rows, lower_bound) = (found.rows, found.lower_bound);
            cut_short = stop.filter(|_| found.ended != Ended::ByItself);
            if found.ended != Ended::FarTooSoon {
                break;
            }
        }
        (rows.len(), cut_short)
    });
    (rows, lower_bound)
}

/// Puts `rows` in cutting order. The answer is never worse than `start`.
fn sequence(
    problem: &Problem,
    job: &Job,
    start: Plan,
    rows: &[Row],
    lower_bound: usize,
    turns: &mut Turns,
) -> Plan {
    let (seed, steered) = (job.options.seed, turns.has(Stage::Search));
    let knives_first = problem.objective == Objective::KnifeChanges;
    let mut plan = if rows == problem.start {
        start.clone()
    } else {
        arrange::like(&start, rows, &problem.rules)
    };
    // Someone is waiting for a plan that is already proven, so the tie-breaks get a short turn.
    let proven = steered && !knives_first && rows.len() == lower_bound;
    let cap = if proven { 100_000 * (rows.len() as Ticks).pow(2) } else { Ticks::MAX };
    // Then the input's own patterns may well sequence better.
    let only_ties = rows.len() >= start.runs.len();
    let share = match (steered, knives_first) {
        (false, _) => 1.0,
        (true, false) => 0.65,
        (true, true) => 0.03,
    };
    turns.take(Stage::Sequence, 1.0, Ticks::MAX, |budget| {
        if let Some(mut grace) = budget.after_interrupt(SEQUENCING_AFTER_INTERRUPT) {
            plan = knives::sequence(take(&mut plan), &job.machine, seed, &mut grace);
        } else if !budget.is_over() {
            plan = budget.with_share(share, cap, |budget| {
                let plan = take(&mut plan);
                if !only_ties || plan == start {
                    return knives::sequence(plan, &job.machine, seed, budget);
                }
                let [given, found] = [(start.clone(), 0.5), (plan, 1.0)].map(|(plan, share)| {
                    budget.with_share(share, Ticks::MAX, |budget| {
                        knives::sequence(plan, &job.machine, seed, budget)
                    })
                });
                min_by_key(given, found, |plan| problem.score_in_order(plan))
            });
        }
        if steered && knives_first {
            plan = budget.with_share(0.75, Ticks::MAX, |budget| {
                rivals::best_of(problem, take(&mut plan), &start, lower_bound, seed, budget)
            });
        }
        if steered && !budget.is_over() {
            plan = budget
                .with_cap(cap, |budget| reduce::steer(problem, take(&mut plan), seed, budget));
        }
        (plan.runs.len(), budget.stop_reason())
    });
    if plan == start || problem.score_in_order(&plan) <= problem.score_in_order(&start) {
        plan
    } else {
        start
    }
}
