//! What makes a whole plan legal.

use std::ops::{Add, Sub};

use rustc_hash::FxHashMap;

use super::pattern::{Pattern, Run};
use super::rules::{Demand, Jumbo, Rules, within_result_limits};
use super::units::{Lots, Paper, Reels, Size};
use crate::model::{Cost, Count, Figures, Job, Objective, Plan, TotalWidth, Width};

/// An amount of paper and of waste.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    pub paper: Cost,
    pub waste: TotalWidth,
}

/// One group's plan, and what a reduction of it may be.
#[derive(Clone, Debug)]
pub struct Problem {
    pub rules: Rules,
    pub demands: Vec<Demand>,
    /// For each width, how far above its target it may be made as a filler. Empty if the job has none.
    pub fillers: Vec<Reels>,
    /// A legal plan, each pattern once.
    pub start: Vec<Run>,
    /// Each of these patterns must be cut at least as often as it is here.
    pub locked: Vec<Run>,
    pub max_paper: Paper,
    pub max_waste: TotalWidth,
    /// What the input takes. Anything beyond is drawn from extra jumbos.
    pub given: Limits,
    pub extra_jumbo: Limits,
    pub objective: Objective,
    pub pattern_cost: Cost,
    pub knife_change_cost: Cost,
    /// About what a pattern brings, for judging a plan that is not sequenced yet.
    pub knife_changes_a_pattern: usize,
    floors: FxHashMap<Pattern, Lots>,
}

impl Limits {
    /// More waste than any plan has, with room to add to it.
    pub const ANY_WASTE: TotalWidth = TotalWidth::from_millionths(1 << 100);

    pub fn of(figures: &Figures) -> Self {
        Self { paper: figures.paper_cost, waste: figures.waste }
    }

    /// What so many extra jumbos add.
    pub fn of_extra(job: &Job, jumbos: Count) -> Self {
        Self { paper: job.jumbo_cost(job.widest_jumbo()), waste: job.widest() * Count(1) }
            .times(jumbos)
    }

    pub fn times(self, times: Count) -> Self {
        let waste = TotalWidth::from_millionths(self.waste.millionths() * i128::from(times.0));
        Self { paper: self.paper * times, waste }
    }

    pub fn covers(self, other: Self) -> bool {
        self.paper >= other.paper && self.waste >= other.waste
    }
}

impl Add for Limits {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { paper: self.paper + other.paper, waste: self.waste + other.waste }
    }
}

impl Sub for Limits {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { paper: self.paper - other.paper, waste: self.waste - other.waste }
    }
}

impl Problem {
    /// `job` holds one group, and `start` is a legal plan for it with each pattern once.
    pub fn new(job: &Job, start: &Plan) -> Self {
        let allowed = job.allowed(if job.plan.runs.is_empty() { start } else { &job.plan });
        let rules = Rules::new(job, start.runs[0].group, allowed.keys().copied().collect());
        let lot = rules.lot.0 as i64;
        let demands = allowed.values().rev().map(|&band| Demand::from(band).in_lots_of(lot));
        let mut fillers = Vec::new();
        for order in job.orders.iter().filter(|order| order.filler) {
            fillers.resize(allowed.len(), Reels::ZERO);
            let beyond = (order.band.max - order.band.quantity).0.div_ceil(rules.lot.0);
            fillers[rules.id(order.width).index()] += Reels(beyond as i64);
        }
        let mut locked = rules.runs_of(&job.locked.merged());
        locked.iter_mut().for_each(|run| run.count = run.count.max(rules.min_count));
        let start = rules.runs_of(start);
        let given = Self::limits_of(&rules, &start);
        let reels: usize = start.iter().map(|run| run.pattern.len()).sum();
        let mut problem = Self {
            demands: demands.collect(),
            floors: locked.iter().map(|run| (run.pattern.clone(), run.count)).collect(),
            max_paper: Paper::ZERO,
            max_waste: TotalWidth::default(),
            extra_jumbo: Limits::of_extra(job, Count(1)),
            objective: job.options.objective,
            pattern_cost: job.pattern_cost(),
            knife_change_cost: job.knife_change_cost(),
            knife_changes_a_pattern: reels.div_ceil(2 * start.len()),
            fillers,
            start,
            locked,
            given,
            rules,
        };
        problem.set_limits(given);
        problem
    }

    /// The problem of a job of one group, with its own plan and its extra jumbos.
    #[cfg(any(test, feature = "internals"))]
    pub fn of_job(job: &Job) -> Self {
        let problem = Self::new(job, &job.plan.merged());
        let extra = Limits::of_extra(job, job.options.extra_jumbos.unwrap_or_default());
        problem.with_limits(problem.given + extra)
    }

    /// The same problem with its limit on paper as the stock of its only jumbo, unless that has one.
    pub fn with_paper_as_stock(&self) -> Option<Self> {
        let [Jumbo { available: None, price: price @ Paper(1..), .. }] = self.rules.jumbos[..]
        else {
            return None;
        };
        let mut problem = self.clone();
        problem.rules.jumbos[0].available = Some(self.max_paper / price);
        Some(problem)
    }

    pub fn set_limits(&mut self, limits: Limits) {
        self.max_paper = Paper(limits.paper.0 / self.rules.paper_unit.0);
        self.max_waste = limits.waste;
    }

    pub fn with_limits(&self, limits: Limits) -> Self {
        let mut problem = self.clone();
        problem.set_limits(limits);
        problem
    }

    /// The paper and the waste of a plan.
    pub fn taken_by(&self, runs: &[Run]) -> Limits {
        Self::limits_of(&self.rules, runs)
    }

    fn limits_of(rules: &Rules, runs: &[Run]) -> Limits {
        let waste = runs.iter().map(|run| rules.waste(&run.pattern, run.count)).sum();
        Limits { paper: rules.cost(rules.paper(runs)), waste }
    }

    /// The same problem in lots `factor` times as large. Every count of the starting plan must be
    /// a multiple of it, and production exact.
    pub fn in_lots_of(&self, factor: i64) -> Self {
        let up = |count: &mut Lots| count.0 = (count.0 + factor - 1) / factor;
        let mut coarse = self.clone();
        coarse.rules = self.rules.narrowed(&self.rules.ids().collect::<Vec<_>>(), factor, &[]);
        coarse.max_paper.0 /= i128::from(factor);
        coarse.demands.iter_mut().for_each(|demand| *demand = demand.in_lots_of(factor));
        coarse.start.iter_mut().chain(&mut coarse.locked).for_each(|run| up(&mut run.count));
        coarse.floors.values_mut().for_each(up);
        coarse
    }

    /// The count below which a pattern may not fall: 0 unless it is locked.
    #[inline]
    pub fn floor(&self, pattern: &Pattern) -> Lots {
        match self.floors.is_empty() {
            true => Lots::ZERO,
            false => self.floors.get(pattern).copied().unwrap_or_default(),
        }
    }

    /// Whether any width may be made in more than one quantity.
    pub fn has_bands(&self) -> bool {
        self.demands.iter().any(|demand| demand.min < demand.max)
    }

    /// Whether legal plans can differ in the jumbos that they take.
    pub fn paper_can_change(&self) -> bool {
        self.rules.jumbos.len() > 1 || self.spare_room() >= self.rules.capacity() * Lots::ONE
    }

    /// The most capacity that a legal plan can leave unused, over all its lots.
    pub fn spare_room(&self) -> i128 {
        let rules = &self.rules;
        let by_waste = self.max_waste.millionths() / (rules.size_unit * rules.lot).millionths();
        let [jumbo] = &rules.jumbos[..] else { return by_waste };
        let least_loads = self.demands.iter().zip(&rules.sizes);
        let least_load: i128 = least_loads.map(|(demand, &size)| size * demand.min).sum();
        by_waste.min(jumbo.capacity * (self.max_paper / jumbo.price) - least_load)
    }

    /// The most room that a run of `count` can leave.
    pub fn most_room(&self, count: Lots) -> Size {
        let room = self.spare_room() / i128::from(count.0);
        Size(room.min(self.rules.capacity().0.into()) as i64)
    }

    /// Whether a plan within the limit on paper could still break the limit on waste.
    pub fn waste_can_bind(&self) -> bool {
        let rules = &self.rules;
        let in_reels = self.demands.iter().zip(&rules.widths);
        let width = |width: Width| (width * rules.lot).millionths() as f64;
        let in_reels: f64 = in_reels.map(|(demand, &own)| width(own) * demand.min.float()).sum();
        // The margin is for rounding. Plans are judged in integers.
        let allowed = (in_reels + self.max_waste.millionths() as f64) * (1.0 + 1e-12);
        (rules.jumbos.iter()).any(|jumbo| {
            width(jumbo.width) * self.max_paper.float() > allowed * jumbo.price.float()
        })
    }

    /// Whether `runs`, which hold each pattern once, keep every rule and limit.
    pub fn allows(&self, runs: &[Run]) -> bool {
        let (rules, used) = (&self.rules, self.rules.usage(runs));
        let kept = |run: &&Run| (Lots::ONE..=run.count).contains(&self.floor(&run.pattern));
        !runs.is_empty()
            && within_result_limits(runs.len(), runs.iter().map(|run| run.pattern.len()).sum())
            && runs.iter().all(|run| rules.fits(&run.pattern) && rules.allows_count(run.count))
            && self.affords(runs)
            && rules.jumbo_ids().all(|jumbo| rules.in_stock(jumbo, &used) >= Lots::ZERO)
            && runs.iter().filter(kept).count() == self.locked.len()
            && (rules.production(runs).into_iter().zip(&self.demands))
                .all(|(made, demand)| demand.allows(made))
    }

    /// Whether `runs` keep the limits on paper and waste.
    pub fn affords(&self, runs: &[Run]) -> bool {
        Limits { paper: self.rules.cost(self.max_paper), waste: self.max_waste }
            .covers(self.taken_by(runs))
    }
}
