//! A job in the solver's own terms.
//!
//! Three changes of unit make most machine rules disappear. A reel's *size* is its width plus one
//! kerf, divided by the gcd of all sizes. Jumbos are counted in *lots* of `run_multiple`. Widths
//! are numbered from the widest.

use rustc_hash::FxHashMap;

use super::pattern::{Pattern, Row, WidthId};
use crate::model::{Count, Figures, Job, Machine, Objective, Plan, Run, TotalWidth, Width, limits};

/// A width with its kerf, in multiples of the gcd of all of them.
pub type Size = i64;
/// A number of jumbos, or of reels, in multiples of `run_multiple`.
pub type Lots = i64;

/// What makes one run legal.
#[derive(Clone, Debug)]
pub struct Rules {
    /// Widest first, as is everything indexed by [`WidthId`].
    pub widths: Vec<Width>,
    pub sizes: Vec<Size>,
    /// A pattern's sizes add up to between `min_load` and `capacity`.
    pub min_load: Size,
    pub capacity: Size,
    /// No more than can fit, so small enough to size an array by.
    pub max_reels: usize,
    pub max_distinct: usize,
    pub min_count: Lots,
    pub max_count: Lots,
    /// Jumbos in a lot.
    pub lot: Count,
    pub jumbo_width: Width,
}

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

pub fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Rules {
    /// `widths` must be distinct, and there must be at least one.
    pub fn new(jumbo_width: Width, machine: &Machine, mut widths: Vec<Width>) -> Self {
        widths.sort_unstable_by(|a, b| b.cmp(a));
        let with_kerf = |width: Width| (width + machine.kerf).millionths();
        let unit = widths.iter().fold(0, |unit, &width| gcd(unit, with_kerf(width)));
        let sizes: Vec<Size> = widths.iter().map(|&width| with_kerf(width) / unit).collect();
        let capacity = with_kerf(machine.usable_width(jumbo_width)).max(0) / unit;
        let that_fit =
            (capacity / sizes[sizes.len() - 1]).min(limits::REELS_A_PATTERN as Size) as usize;
        let max_reels = machine.max_reels.map_or(that_fit, |most| most.min(that_fit));
        let lot = machine.run_multiple.unwrap_or(Count(1));
        Self {
            min_load: machine
                .min_used_width
                .map_or(1, |least| ((with_kerf(least) + unit - 1) / unit).max(1)),
            capacity,
            max_reels,
            max_distinct: machine.max_distinct_widths.map_or(max_reels, |most| most.min(max_reels)),
            min_count: machine.min_run.map_or(1, |least| least.0.div_ceil(lot.0).max(1) as Lots),
            max_count: (limits::JUMBOS_A_RUN / lot.0) as Lots,
            lot,
            jumbo_width,
            widths,
            sizes,
        }
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = WidthId> + ExactSizeIterator + use<> {
        (0..self.widths.len()).map(WidthId::new)
    }

    #[inline]
    pub fn size(&self, width: WidthId) -> Size {
        self.sizes[width.index()]
    }

    #[inline]
    pub fn load(&self, reels: &[WidthId]) -> Size {
        reels.iter().map(|&reel| self.size(reel)).sum()
    }

    /// Whether a pattern keeps every machine rule.
    pub fn fits(&self, pattern: &Pattern) -> bool {
        (self.min_load..=self.capacity).contains(&self.load(pattern))
            && pattern.len() <= self.max_reels
            && (pattern.len() <= self.max_distinct || pattern.distinct() <= self.max_distinct)
    }

    #[inline]
    pub fn allows_count(&self, count: Lots) -> bool {
        (self.min_count..=self.max_count).contains(&count)
    }

    /// Whether a run of this count cuts exactly one jumbo.
    #[inline]
    pub fn is_single(&self, count: Lots) -> bool {
        count == 1 && self.lot == Count(1)
    }

    pub fn jumbos(&self, count: Lots) -> Count {
        Count(count as u64 * self.lot.0)
    }

    /// The jumbo's width less the reels.
    pub fn trim(&self, reels: &[WidthId]) -> Width {
        self.jumbo_width - reels.iter().map(|reel| self.widths[reel.index()]).sum()
    }

    pub fn waste(&self, rows: &[Row]) -> TotalWidth {
        rows.iter().map(|row| self.trim(&row.pattern) * self.jumbos(row.count)).sum()
    }

    /// What `rows` make of each width.
    pub fn production(&self, rows: &[Row]) -> Vec<Lots> {
        let mut made = vec![0; self.widths.len()];
        for row in rows {
            row.pattern.iter().for_each(|reel| made[reel.index()] += row.count);
        }
        made
    }

    /// The number of one of this job's widths.
    pub fn id(&self, width: Width) -> WidthId {
        WidthId::new(self.widths.partition_point(|&wider| wider > width))
    }

    /// A run in the solver's terms, its count rounded up to whole lots.
    pub fn row(&self, run: &Run) -> Row {
        let pattern = run.reels.iter().map(|&reel| self.id(reel)).collect();
        Row { pattern, count: run.count.0.div_ceil(self.lot.0) as Lots }
    }

    /// A row in the job's terms, widest reel first.
    pub fn run(&self, row: &Row) -> Run {
        let reels = row.pattern.iter().map(|reel| self.widths[reel.index()]).collect();
        Run { count: self.jumbos(row.count), reels }
    }
}

impl Problem {
    #[cfg(any(test, feature = "internals"))]
    pub fn new(job: &Job, start: &Plan) -> Self {
        Self::of_merged(job, &start.merged(), Figures::of(start, job.jumbo_width, &job.machine))
    }

    /// `start` is a valid plan for `job`, its own or one made from its orders, with each pattern
    /// once. `before` is its figures as it was written.
    pub fn of_merged(job: &Job, start: &Plan, before: Figures) -> Self {
        let allowed = job.allowed(start);
        let rules = Rules::new(job.jumbo_width, &job.machine, allowed.keys().copied().collect());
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
        let extra = job.options.extra_jumbos;
        Self {
            demands: demands.collect(),
            start: rows(start),
            floors: locked.iter().map(|row| (row.pattern.clone(), row.count)).collect(),
            locked,
            max_jumbos: ((before.jumbos + extra).0 / lot) as Lots,
            max_waste: before.waste + job.jumbo_width * extra,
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
