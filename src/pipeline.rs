//! The product on one page: plan, reduce, bound, sequence.
//!
//! A job is validated before it gets here, and its result is checked after.

mod arrange;
mod turns;
mod warnings;

use std::time::Duration;

use turns::Turns;

use crate::model::{
    Budget, Control, Failure, Figures, Job, Objective, Plan, Solution, Stage, StopReason, Ticks,
};
use crate::reduce::{self, Problem, Row, bound, paper};
use crate::{knives, orders};

/// The most that a job of orders alone spends on its fewest-jumbos plan.
const ORDERS_SHARE: f64 = 0.75;
/// Each of the paper's stages gets this share when `search` follows, which soon overtakes them.
const PAPER_SHARE: f64 = 0.004;

/// Solves a valid job.
pub fn run(job: &Job, control: &Control) -> Result<Solution, Failure> {
    let options = &job.options;
    let time_limit = options.time_limit.saturating_sub(time_to_finish(job));
    let mut budget = Budget::new(control, time_limit, options.work_limit);
    let (start, jumbo_lower_bound) = if job.plan.runs.is_empty() {
        let plan = |budget: &mut Budget| orders::plan(job, budget);
        let (plan, bound) = budget.with_share(ORDERS_SHARE, Ticks::MAX, plan)?;
        (plan, Some(bound))
    } else {
        (job.plan.clone(), None)
    };

    let problem = Problem::new(job, &start);
    let mut turns = Turns::new(budget, &options.stages, problem.start.len());
    let (rows, lower_bound) = reduce(&problem, job, &mut turns);
    let plan = sequence(&problem, job, &start.merged(), &rows, lower_bound, &mut turns);

    let after = Figures::of(&plan, job.jumbo_width, &job.machine);
    let proven = options.objective == Objective::Patterns && after.patterns == lower_bound;
    Ok(Solution {
        before: problem.before,
        after,
        lower_bound,
        jumbo_lower_bound,
        stop_reason: if proven { StopReason::ProvenOptimal } else { turns.stop_reason() },
        stages: turns.into_reports(),
        produced: orders::share_out(&job.orders, &plan),
        warnings: warnings::about_production(job, &start),
        plan,
    })
}

/// The time limit covers checking and writing the result too.
fn time_to_finish(job: &Job) -> Duration {
    let reels: usize = job.plan.runs.iter().map(|run| run.reels.len()).sum();
    let by_size = Duration::from_nanos(300) * (reels + 4 * job.orders.len()) as u32;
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
        let share = if turns.has(Stage::Search) { PAPER_SHARE } else { turns.even_share(stage) };
        turns.take(stage, share, |budget| {
            if rows.len() > lower_bound && !budget.is_over() {
                let reduced = method(problem, rows.clone(), budget);
                if problem.unsequenced_score(&reduced) < problem.unsequenced_score(&rows) {
                    rows = reduced;
                }
            }
            (rows.len(), budget.stop_reason())
        });
    }
    let share = match (turns.has(Stage::Sequence), problem.objective) {
        (false, _) => 1.0,
        (true, Objective::KnifeChanges) => 0.25,
        (true, _) => 0.92,
    };
    turns.take(Stage::Search, share, |budget| {
        let found = reduce::search(
            problem,
            std::mem::take(&mut rows),
            lower_bound,
            job.options.seed,
            budget,
        );
        (rows, lower_bound) = (found.rows, found.lower_bound);
        (rows.len(), budget.stop_reason().filter(|_| !found.finished))
    });
    (rows, lower_bound)
}

/// Puts `rows` in cutting order. The answer is never worse than `start`.
fn sequence(
    problem: &Problem,
    job: &Job,
    start: &Plan,
    rows: &[Row],
    lower_bound: usize,
    turns: &mut Turns,
) -> Plan {
    let (seed, machine) = (job.options.seed, &job.machine);
    let better = |one: Plan, other: Plan| {
        std::cmp::min_by_key(one, other, |plan| problem.score_in_order(plan))
    };
    let mut plan = arrange::like(start, rows, &problem.rules);
    let steered = turns.has(Stage::Search);
    let knives_first = problem.objective == Objective::KnifeChanges;
    // Someone is waiting for a plan that is already proven, so the tie-breaks get a short turn.
    let proven = steered && !knives_first && rows.len() == lower_bound;
    let cap = if proven { 100_000 * (rows.len() as Ticks).pow(2) } else { Ticks::MAX };
    turns.take(Stage::Sequence, 1.0, |budget| {
        let share = match (steered, knives_first) {
            (false, _) => 1.0,
            (true, false) => 0.65,
            (true, true) => 0.08,
        };
        let sequenced = |plan: &Plan, budget: &mut Budget| {
            budget.with_share(share, cap, |budget| {
                knives::sequence(plan.clone(), machine, seed, budget)
            })
        };
        plan = sequenced(&plan, budget);
        if steered && knives_first {
            plan = better(std::mem::take(&mut plan), sequenced(start, budget));
        }
        if steered && !budget.is_over() {
            plan = budget.with_cap(cap, |budget| {
                reduce::steer(problem, std::mem::take(&mut plan), seed, budget)
            });
        }
        (plan.runs.len(), budget.stop_reason())
    });
    better(plan, start.clone())
}
