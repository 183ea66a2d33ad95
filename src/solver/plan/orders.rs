//! The planner's three uses: bare orders, a plan to repair, and a plan to complete.

use fastrand::Rng;

use super::book::Book;
use super::progress::Progress;
use super::{faults, surplus};
use crate::model::{Band, Cost, Failure, GroupIndex, Job, Plan, Quantity, StopReason, Width};
use crate::solver::budget::Budget;
use crate::solver::effort::plan::{BEFORE_SHEDDING, SAME_PRODUCTION};
use crate::solver::problem::{Demand, Paper, Problem, Rules, Run, merged};

#[derive(Debug)]
pub struct Planned {
    /// Of those found that make from `quantity` to `max` of every width, the one of least paper.
    pub plan: Plan,
    /// A proven floor on the paper cost of any such plan.
    pub bound: Cost,
    /// The limit that ended the search for less paper, if one did.
    pub cut_short: Option<StopReason>,
}

/// `job` is one group of `whole`, with orders and no plan. Faults name places in `whole`.
pub fn from_orders(job: &Job, whole: &Job, budget: &mut Budget) -> Result<Planned, Failure> {
    plan(job, whole, job.orders[0].group, job.ordered().into_iter().rev().collect(), budget)
}

/// Plans again what the plan of `job` makes, keeping its locked runs. It makes less only where the
/// orders allow that and the rules demand it.
pub fn repair(job: &Job, whole: &Job, budget: &mut Budget) -> Result<Planned, Failure> {
    let (made, allowed) = (job.plan.production(), job.allowed(&job.plan));
    let (lot, least_run) = (
        job.machine.run_multiple.map_or(1, |own| own.0),
        job.machine.min_run.map_or(1, |own| own.0),
    );
    let wanted = |lowered: &dyn Fn(u64, Band) -> u64| -> Vec<_> {
        let band = |(&width, &band): (&Width, &Band)| {
            let made = made.get(&width).map_or(0, |made| made.0);
            (width, Band { quantity: Quantity(lowered(made, band)).max(band.min), ..band })
        };
        allowed.iter().rev().map(band).collect()
    };
    // The same; less only of widths that no run could make; less of all that the orders allow.
    let makeable = |made: u64, band: Band| match band.max.0 / lot * lot {
        most if most < least_run => 0,
        most => made.min(most),
    };
    let mut tries = vec![
        wanted(&|made, _| made),
        wanted(&makeable),
        wanted(&|made, band| makeable(made, band).min(1)),
        wanted(&|_, _| 0),
    ];
    tries.retain(|wanted| wanted.iter().any(|(_, band)| band.quantity.0 > 0));
    tries.dedup();
    let (group, last) = (job.plan.runs[0].group, tries.pop().unwrap_or_default());
    let mut earlier = tries.into_iter().map(|wanted| {
        budget.with_share(SAME_PRODUCTION, |budget| plan(job, whole, group, wanted, budget))
    });
    earlier.find(Result::is_ok).unwrap_or_else(|| plan(job, whole, group, last, budget))
}

/// `wanted` is widest first.
fn plan(
    job: &Job,
    whole: &Job,
    group: GroupIndex,
    mut wanted: Vec<(Width, Band)>,
    budget: &mut Budget,
) -> Result<Planned, Failure> {
    wanted.retain(|(_, band)| band.max.0 > 0);
    let rules = Rules::new(job, group, wanted.iter().map(|&(width, _)| width).collect());
    let demand = |&(_, band): &(Width, Band)| {
        let demand =
            Demand::from(Band { min: band.quantity, ..band }).in_lots_of(rules.lot.0 as i64);
        Demand { target: demand.min, ..demand }
    };
    let demands: Vec<Demand> = wanted.iter().map(demand).collect();
    let blame = faults::Blame { job: whole, group };
    blame.single_widths(&rules, &demands, &wanted)?;
    let mut locked = rules.runs_of(&job.locked.merged());
    locked.iter_mut().for_each(|run| run.count = run.count.max(rules.min_count));
    blame.locked_runs(&rules, &demands, &locked)?;
    let (mut runs, mut bound, mut cut_short) = (locked.clone(), rules.paper(&locked), None);
    if let Some(book) = Book::after(&rules, &demands, &locked) {
        let mut planner = Progress::new(&book, job.options.seed);
        let (outcome, stop) = budget
            .with_share(BEFORE_SHEDDING, |budget| (planner.run(budget), budget.stop_reason()));
        cut_short = stop.filter(|_| !planner.is_settled());
        outcome.map_err(|obstacles| blame.impossible(&book, &obstacles))?;
        let rest = surplus::shed(&book, planner.best.ok_or_else(faults::none_in_time)?, budget);
        runs = merged(runs.into_iter().chain(rest.iter().map(|run| book.in_whole(run))));
        bound += planner.bound;
        blame.locked_runs(&rules, &demands, &runs)?;
    }
    let plan = Plan { runs: runs.iter().map(|run| rules.written(run)).collect() };
    Ok(Planned { plan, bound: rules.cost(bound), cut_short })
}

/// A legal plan that begins with `first`, which holds the locked runs, if the planner finds one.
pub fn complete(
    problem: &Problem,
    first: &[Run],
    random: &mut Rng,
    budget: &mut Budget,
) -> Option<Vec<Run>> {
    let mut runs = first.to_vec();
    budget.spend(2_000 + 30 * problem.demands.len() as u64);
    if let Some(book) = Book::after(&problem.rules, &problem.demands, first) {
        let mut planner = Progress::new(&book, random.u64(..));
        let spare = problem.max_paper - problem.rules.paper(first);
        // Where paper has a price, less of it is worth looking for.
        let enough = if problem.lots_a_pattern().is_some() { Paper::ZERO } else { spare };
        runs.extend(planner.within(spare, enough, budget)?.iter().map(|run| book.in_whole(run)));
    }
    Some(merged(runs)).filter(|runs| problem.allows(runs))
}
