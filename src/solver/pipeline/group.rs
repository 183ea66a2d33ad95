//! One group of a job on its way through the solver, and how groups take turns.

use std::borrow::Cow;

use crate::model::{Cost, Count, Failure, GroupIndex, Job, Objective, Plan, StopReason};
use crate::solver::bound;
use crate::solver::budget::Budget;
use crate::solver::plan;
use crate::solver::problem::{Limits, Problem, Run};

pub struct Group<'a> {
    pub index: GroupIndex,
    /// The job with only this group's runs and orders.
    pub job: Cow<'a, Job>,
    /// A legal plan with each pattern once: the job's own, or one made here.
    pub start: Plan,
    /// A floor on the paper cost of a plan made here, and the limit that cut its planning short.
    pub planned: Option<(Cost, Option<StopReason>)>,
}

/// A group's best plan so far.
pub struct Reduction {
    pub problem: Problem,
    pub runs: Vec<Run>,
    pub lower_bound: usize,
    /// No plan takes less paper.
    pub least_paper: Cost,
}

/// The groups that have something to cut, in cutting order.
pub fn split(job: &Job) -> Vec<Group<'_>> {
    let group = |(index, job)| Group {
        index: GroupIndex(index),
        job,
        start: Plan::default(),
        planned: None,
    };
    if job.groups.len() == 1 {
        return vec![group((0, Cow::Borrowed(job)))];
    }
    let (jumbos, machine, options) = (job.jumbos.clone(), job.machine.clone(), job.options.clone());
    let mut parts = vec![Job { jumbos, machine, options, ..Job::default() }; job.groups.len()];
    job.plan.runs.iter().for_each(|run| parts[run.group.0].plan.runs.push(run.clone()));
    job.locked.runs.iter().for_each(|run| parts[run.group.0].locked.runs.push(run.clone()));
    job.orders.iter().for_each(|order| parts[order.group.0].orders.push(order.clone()));
    let has_work = |part: &Job| {
        !part.plan.runs.is_empty() || part.orders.iter().any(|own| own.band.quantity.0 > 0)
    };
    parts
        .into_iter()
        .map(Cow::Owned)
        .enumerate()
        .filter(|(_, part)| has_work(part))
        .map(group)
        .collect()
}

impl Group<'_> {
    pub fn needs_planning(&self) -> bool {
        self.job.plan.runs.is_empty() || self.job.needs_repair()
    }

    /// Whether the orders would allow a plan with no run of this group.
    pub fn may_cut_nothing(&self) -> bool {
        let mut bands = self.job.allowed(&self.job.plan).into_values();
        self.job.locked.runs.is_empty() && bands.all(|band| band.min.0 == 0)
    }

    pub fn plan(&mut self, whole: &Job, budget: &mut Budget) -> Result<(), Failure> {
        let plan = if self.job.plan.runs.is_empty() { plan::from_orders } else { plan::repair };
        let made = plan(&self.job, whole, budget)?;
        (self.start, self.planned) = (made.plan, Some((made.bound, made.cut_short)));
        Ok(())
    }

    /// States the group's problem. Only a job's sole group is given the extra jumbos at once. A job
    /// that `fills_trim` asks for the least waste, in its groups with no fillers too.
    pub fn state(&self, is_sole: bool, fills_trim: bool) -> Reduction {
        let (job, mut problem) = (&self.job, Problem::new(&self.job, &self.start));
        if fills_trim {
            problem.fillers.resize(problem.demands.len(), Default::default());
        }
        match job.options.extra_jumbos {
            Some(extra) if is_sole => {
                problem.set_limits(problem.given + Limits::of_extra(job, extra))
            }
            // Paper is worth buying for no more than all the set-ups cost.
            None if problem.objective == Objective::Cost => {
                let knives = self.start.runs.iter().map(|run| run.reels.len() as u64).sum();
                let set_ups = problem.pattern_cost * Count(problem.start.len() as u64)
                    + problem.knife_change_cost * Count(knives);
                problem.set_limits(Limits {
                    paper: problem.given.paper + set_ups,
                    waste: Limits::ANY_WASTE,
                });
            }
            _ => {}
        }
        let (runs, lower_bound) = (problem.start.clone(), bound::by_packing(&problem));
        Reduction { problem, runs, lower_bound, least_paper: Cost::default() }
    }
}

/// Gives each of `items` a share of the budget by its size. The small go first, since they are the
/// likelier to leave time to the others.
pub fn in_turn<T>(
    items: impl IntoIterator<Item = T>,
    size: impl Fn(&T) -> usize,
    budget: &mut Budget,
    mut work: impl FnMut(T, &mut Budget),
) {
    let mut items: Vec<(usize, T)> =
        items.into_iter().map(|item| (size(&item).max(1), item)).collect();
    items.sort_by_key(|item| item.0);
    let mut left: usize = items.iter().map(|item| item.0).sum();
    for (size, item) in items {
        budget.with_share(size as f64 / left as f64, |budget| work(item, budget));
        left -= size;
    }
}

/// The same for reductions, whose progress is reported as that of the whole job.
pub fn reduce_in_turn(
    all: &mut [Reduction],
    budget: &mut Budget,
    mut work: impl FnMut(&mut Reduction, &mut Budget),
) {
    let mut patterns = patterns(all);
    in_turn(
        all,
        |own| own.runs.len(),
        budget,
        |own, budget| {
            let elsewhere = patterns - own.runs.len();
            budget.watch.elsewhere = Some(elsewhere);
            work(own, budget);
            patterns = elsewhere + own.runs.len();
        },
    );
}

pub fn patterns(all: &[Reduction]) -> usize {
    all.iter().map(|own| own.runs.len()).sum()
}
