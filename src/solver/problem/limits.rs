//! A job in the solver's own terms: what makes a whole plan legal.

use rustc_hash::FxHashMap;

use super::pattern::{Pattern, Row};
use super::rules::{Lots, Rules};
use crate::model::{Figures, Job, Machine, Objective, Plan, TotalWidth, limits};

/// How much of one width a plan may make, and how much it should.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Demand {
    pub min: Lots,
    pub target: Lots,
    pub max: Lots,
}

/// What makes a whole plan a legal reduction of the starting plan.
#[derive(Clone, Debug)]
pub struct Problem {
    pub rules: Rules,
    pub demands: Vec<Demand>,
    /// The starting plan, each pattern once.
    pub start: Vec<Row>,
    /// Each of these patterns must be cut at least as often as it is here.
    pub locked: Vec<Row>,
    /// The most jumbos and waste, with the extra jumbos. Waste is of all jumbos, not of lots.
    pub max_jumbos: Lots,
    pub max_waste: TotalWidth,
    /// The figures of the starting plan as written.
    pub before: Figures,
    pub objective: Objective,
    pub machine: Machine,
    floors: FxHashMap<Pattern, Lots>,
}

impl Problem {
    #[cfg(any(test, feature = "internals"))]
    pub fn new(job: &Job, start: &Plan) -> Self {
        Self::of_merged(job, &start.merged(), Figures::of(start, job))
    }

    /// `start` is a valid plan for `job`, its own or one made from its orders, with each pattern
    /// once. `before` is its figures as it was written.
    pub fn of_merged(job: &Job, start: &Plan, before: Figures) -> Self {
        let allowed = job.allowed(start);
        let rules = Rules::new(job.widest(), &job.machine, allowed.keys().copied().collect());
        let lot = rules.lot.0;
        let demands = allowed.values().rev().map(|band| {
            let (min, max) = (band.min.0.div_ceil(lot) as Lots, (band.max.0 / lot) as Lots);
            Demand {
                min,
                target: (((band.quantity.0 + lot / 2) / lot) as Lots).clamp(min, max),
                max,
            }
        });
        let rows = |plan: &Plan| plan.runs.iter().map(|run| rules.row(run)).collect::<Vec<_>>();
        let mut locked = rows(&job.locked.merged());
        locked.iter_mut().for_each(|row| row.count = row.count.max(rules.min_count));
        let extra = job.options.extra_jumbos.unwrap_or_default();
        Self {
            demands: demands.collect(),
            start: rows(start),
            floors: locked.iter().map(|row| (row.pattern.clone(), row.count)).collect(),
            locked,
            max_jumbos: ((before.jumbos + extra).0 / lot) as Lots,
            max_waste: before.waste + job.widest() * extra,
            before,
            objective: job.options.objective,
            machine: job.machine.clone(),
            rules,
        }
    }

    /// The same problem with no extra jumbos, if this one has any.
    pub fn without_extra_jumbos(&self) -> Option<Self> {
        let max_jumbos = (self.before.jumbos.0 / self.rules.lot.0) as Lots;
        let max_waste = self.before.waste;
        (max_waste < self.max_waste).then(|| Self { max_jumbos, max_waste, ..self.clone() })
    }

    /// The same problem in lots `factor` times as large. Every count of the starting plan must be
    /// a multiple of it, and production exact.
    pub fn in_lots_of(&self, factor: Lots) -> Self {
        let up = |lots: Lots| (lots + factor - 1) / factor;
        let mut coarse = self.clone();
        let rules = &mut coarse.rules;
        (rules.min_count, rules.max_count) = (up(rules.min_count), rules.max_count / factor);
        rules.lot = self.rules.jumbos(factor);
        coarse.max_jumbos /= factor;
        for demand in &mut coarse.demands {
            *demand = Demand { min: up(demand.min), target: up(demand.min), max: up(demand.min) };
        }
        coarse.start.iter_mut().chain(&mut coarse.locked).for_each(|row| row.count = up(row.count));
        coarse.floors.values_mut().for_each(|floor| *floor = up(*floor));
        coarse
    }

    /// The count below which a pattern may not fall: 0 unless it is locked.
    #[inline]
    pub fn floor(&self, pattern: &Pattern) -> Lots {
        if self.floors.is_empty() { 0 } else { self.floors.get(pattern).copied().unwrap_or(0) }
    }

    /// Whether any width may be made in more than one quantity.
    pub fn has_bands(&self) -> bool {
        self.demands.iter().any(|demand| demand.min < demand.max)
    }

    /// Whether `rows`, which hold each pattern once, keep every rule and limit.
    pub fn allows(&self, rows: &[Row]) -> bool {
        let rules = &self.rules;
        let kept = rows.iter().filter(|row| (1..=row.count).contains(&self.floor(&row.pattern)));
        (1..=limits::PATTERNS).contains(&rows.len())
            && rows.iter().map(|row| row.pattern.len()).sum::<usize>() <= limits::REELS_LISTED
            && rows.iter().all(|row| rules.fits(&row.pattern) && rules.allows_count(row.count))
            && rows.iter().map(|row| row.count).sum::<Lots>() <= self.max_jumbos
            && rules.waste(rows) <= self.max_waste
            && kept.count() == self.locked.len()
            && (rules.production(rows).iter().zip(&self.demands))
                .all(|(made, demand)| (demand.min..=demand.max).contains(made))
    }
}
