//! The one place that judges a pattern and a count.
//!
//! Every search either builds a pattern through [`Rules::add`], or puts a finished one to
//! [`Rules::fits`]. The public limits serve only to prune and to guide.

use super::pattern::{JumboId, Pattern, Run, WidthId};
use super::units::{Lots, Paper, Reels, Size, gcd};
use crate::model::{self, Cost, Count, GroupIndex, Job, JumboIndex, TotalWidth, Width, limits};

/// What makes one run legal.
#[derive(Clone, Debug)]
pub struct Rules {
    /// Widest first, as is everything indexed by [`WidthId`].
    pub widths: Vec<Width>,
    pub sizes: Vec<Size>,
    /// Widest first, and at least one.
    pub jumbos: Vec<Jumbo>,
    /// No more than can fit, so small enough to size an array by.
    pub max_reels: usize,
    pub max_distinct: usize,
    pub min_count: Lots,
    pub max_count: Lots,
    /// Jumbos in a lot.
    pub lot: Count,
    /// What `Size(1)` and `Paper(1)` stand for.
    pub size_unit: Width,
    pub paper_unit: Cost,
    /// The price of the dearest jumbo, in which the floats of a linear programme are measured.
    pub dearest: Paper,
    group: GroupIndex,
}

/// A kind of jumbo. A pattern's sizes add up to between `min_load` and `capacity`.
#[derive(Clone, Debug)]
pub struct Jumbo {
    pub width: Width,
    pub min_load: Size,
    pub capacity: Size,
    /// Of one lot.
    pub price: Paper,
    pub available: Option<Lots>,
    index: JumboIndex,
}

/// How much of one width a plan may make, and how much it should.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Demand {
    pub min: Reels,
    pub target: Reels,
    pub max: Reels,
}

/// A pattern in the making: all that the rules need to know of its reels so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fill {
    /// The capacity that is still free, and the most that may stay so.
    pub room: Size,
    pub most_room: Size,
    pub reels: usize,
    distinct: usize,
}

impl Rules {
    /// `fill` with some reels of a width that it does not hold yet, unless that breaks a rule which
    /// no further reel could mend.
    #[inline]
    pub fn add(&self, mut fill: Fill, width: WidthId, reels: usize) -> Option<Fill> {
        fill.room -= self.size(width) * reels;
        fill.reels += reels;
        fill.distinct += usize::from(reels > 0);
        (fill.room >= Size::ZERO
            && fill.reels <= self.max_reels
            && fill.distinct <= self.max_distinct)
            .then_some(fill)
    }

    /// Whether a pattern may end here.
    #[inline]
    pub fn is_complete(&self, fill: Fill) -> bool {
        fill.room <= fill.most_room
    }

    /// Whether a pattern keeps every machine rule.
    pub fn fits(&self, pattern: &Pattern) -> bool {
        self.fill(pattern).is_some_and(|fill| self.is_complete(fill))
    }

    /// Whether any run stays legal when reels are left out of any of its jumbos.
    pub fn allows_any_part(&self) -> bool {
        let narrowest = self.sizes[self.sizes.len() - 1];
        self.min_count == Lots::ONE && self.jumbos.iter().all(|jumbo| jumbo.min_load <= narrowest)
    }

    #[inline]
    pub fn allows_count(&self, count: Lots) -> bool {
        (self.min_count..=self.max_count).contains(&count)
    }

    #[inline]
    pub fn empty(&self, jumbo: JumboId) -> Fill {
        let Jumbo { capacity, min_load, .. } = *self.jumbo(jumbo);
        Fill { room: capacity, most_room: capacity - min_load, ..Fill::default() }
    }

    pub fn fill(&self, pattern: &Pattern) -> Option<Fill> {
        let empty = self.empty(pattern.jumbo);
        pattern.widths().try_fold(empty, |fill, (width, reels)| self.add(fill, width, reels))
    }

    /// `widths` must be distinct, and there must be at least one. So must a jumbo for the group.
    pub fn new(job: &Job, group: GroupIndex, mut widths: Vec<Width>) -> Self {
        let machine = &job.machine;
        widths.sort_unstable_by(|a, b| b.cmp(a));
        let with_kerf = |width: Width| Size((width + machine.kerf).millionths());
        let lot = machine.run_multiple.unwrap_or(Count(1));
        let indexes = (0..job.jumbos.len()).map(JumboIndex);
        let jumbos = indexes.filter(|&index| job.jumbo(index).serves(group)).map(|index| {
            let &model::Jumbo { width, available, .. } = job.jumbo(index);
            let least_used = machine.min_used_width.max(machine.max_trim.map(|trim| width - trim));
            Jumbo {
                min_load: least_used.map_or(Size(1), with_kerf).max(Size(1)),
                capacity: with_kerf(machine.usable_width(width)).max(Size::ZERO),
                price: Paper(job.jumbo_cost(index).0),
                available: available.map(|count| Lots(count.0.min(i64::MAX as u64) as i64)),
                width,
                index,
            }
        });
        let mut jumbos: Vec<Jumbo> = jumbos.collect();
        jumbos.sort_by_key(|jumbo| std::cmp::Reverse(jumbo.width));
        let max_reels = machine.max_reels.unwrap_or(limits::REELS_A_PATTERN);
        let rules = Self {
            sizes: widths.iter().map(|&width| with_kerf(width)).collect(),
            max_reels: max_reels.min(limits::REELS_A_PATTERN),
            max_distinct: machine.max_distinct_widths.unwrap_or(max_reels),
            min_count: Lots(machine.min_run.map_or(1, |least| least.0.max(1) as i64)),
            max_count: Lots(limits::JUMBOS_A_RUN as i64),
            lot: Count(1),
            size_unit: Width::from_millionths(1),
            paper_unit: Cost(1),
            dearest: Paper::ZERO,
            widths,
            jumbos,
            group,
        };
        rules.in_larger_units(lot.0 as i64)
    }

    /// The rules for only the widths `kept`, in lots `factor` times as large, once `used` of each
    /// jumbo are gone. Paper keeps its numbers, so its unit grows with the lot.
    pub fn narrowed(&self, kept: &[WidthId], factor: i64, used: &[Lots]) -> Self {
        let mut rules = self.clone();
        rules.widths = kept.iter().map(|width| self.widths[width.index()]).collect();
        rules.sizes = kept.iter().map(|&width| self.size(width)).collect();
        for (jumbo, &used) in rules.jumbos.iter_mut().zip(used) {
            jumbo.available = jumbo.available.map(|available| available - used);
        }
        rules.in_larger_units(factor)
    }

    fn in_larger_units(mut self, factor: i64) -> Self {
        let size = self.sizes.iter().fold(0, |unit, size| gcd(unit, size.0));
        let price = self.jumbos.iter().fold(0, |unit, jumbo| gcd(unit, jumbo.price.0)).max(1);
        self.sizes.iter_mut().for_each(|own| own.0 /= size);
        for jumbo in &mut self.jumbos {
            jumbo.capacity.0 /= size;
            jumbo.min_load.0 = (jumbo.min_load.0 + size - 1) / size;
            jumbo.price.0 /= price;
            jumbo.available = jumbo.available.map(|available| Lots(available.0 / factor));
        }
        self.dearest = self.jumbos.iter().map(|jumbo| jumbo.price).fold(Paper(1), Paper::max);
        self.max_reels = self.max_reels.min(self.capacity() / self.sizes[self.sizes.len() - 1]);
        self.max_distinct = self.max_distinct.min(self.max_reels);
        self.min_count.0 = (self.min_count.0 + factor - 1) / factor;
        self.max_count.0 /= factor;
        self.lot.0 *= factor as u64;
        self.size_unit = Width::from_millionths(self.size_unit.millionths() * size);
        self.paper_unit.0 *= price * i128::from(factor);
        self
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = WidthId> + ExactSizeIterator + use<> {
        (0..self.widths.len()).map(WidthId::new)
    }

    pub fn jumbo_ids(&self) -> impl ExactSizeIterator<Item = JumboId> + Clone + use<> {
        (0..self.jumbos.len() as u8).map(JumboId)
    }

    pub fn any_jumbo(&self, random: &mut fastrand::Rng) -> JumboId {
        JumboId(if self.jumbos.len() == 1 { 0 } else { random.u8(..self.jumbos.len() as u8) })
    }

    #[inline]
    pub fn jumbo(&self, id: JumboId) -> &Jumbo {
        &self.jumbos[id.index()]
    }

    /// Of the widest jumbo.
    pub fn capacity(&self) -> Size {
        self.jumbos[0].capacity
    }

    #[inline]
    pub fn size(&self, width: WidthId) -> Size {
        self.sizes[width.index()]
    }

    #[inline]
    pub fn load(&self, reels: &[WidthId]) -> Size {
        reels.iter().map(|&reel| self.size(reel)).sum()
    }

    /// The capacity that a pattern leaves free.
    pub fn room(&self, pattern: &Pattern) -> Size {
        self.jumbo(pattern.jumbo).capacity - self.load(pattern)
    }

    /// The most reels of one width in any pattern.
    pub fn most_reels(&self, width: WidthId) -> usize {
        (self.capacity() / self.size(width)).min(self.max_reels)
    }

    /// Whether a run of this count cuts exactly one jumbo.
    #[inline]
    pub fn is_single(&self, count: Lots) -> bool {
        count == Lots::ONE && self.lot == Count(1)
    }

    pub fn count(&self, count: Lots) -> Count {
        Count(count.0 as u64 * self.lot.0)
    }

    pub fn cost(&self, paper: Paper) -> Cost {
        Cost(self.paper_unit.0 * paper.0)
    }

    /// In lots of the dearest jumbo.
    pub fn in_lots(&self, paper: Paper) -> f64 {
        paper.float() / self.dearest.float()
    }

    pub fn paper(&self, runs: &[Run]) -> Paper {
        runs.iter().map(|run| self.jumbo(run.pattern.jumbo).price * run.count).sum()
    }

    /// Of `count` lots, which may be negative.
    pub fn waste(&self, pattern: &Pattern, count: Lots) -> TotalWidth {
        let reels: Width = pattern.iter().map(|reel| self.widths[reel.index()]).sum();
        let of_a_lot = (self.jumbo(pattern.jumbo).width - reels) * self.lot;
        TotalWidth::from_millionths(of_a_lot.millionths() * i128::from(count.0))
    }

    /// What `runs` make of each width.
    pub fn production(&self, runs: &[Run]) -> Vec<Reels> {
        let mut made = vec![Reels::ZERO; self.widths.len()];
        for run in runs {
            run.pattern.iter().for_each(|reel| made[reel.index()] += run.count * 1);
        }
        made
    }

    /// What `runs` take of each jumbo.
    pub fn usage(&self, runs: &[Run]) -> Vec<Lots> {
        let mut used = vec![Lots::ZERO; self.jumbos.len()];
        runs.iter().for_each(|run| used[run.pattern.jumbo.index()] += run.count);
        used
    }

    /// What is left of a jumbo once `used` are gone.
    pub fn in_stock(&self, jumbo: JumboId, used: &[Lots]) -> Lots {
        self.jumbo(jumbo).available.map_or(Lots::MAX, |available| available - used[jumbo.index()])
    }

    /// The number of one of this job's widths.
    pub fn id(&self, width: Width) -> WidthId {
        WidthId::new(self.widths.partition_point(|&wider| wider > width))
    }

    /// A run of the group in the solver's terms, its count rounded up to whole lots.
    pub fn run_of(&self, run: &model::Run) -> Run {
        let jumbo = self.jumbo_ids().find(|&id| self.jumbo(id).index == run.jumbo);
        let reels = run.reels.iter().map(|&reel| self.id(reel));
        let count = Lots(run.count.0.div_ceil(self.lot.0) as i64);
        Run { pattern: Pattern::new(jumbo.unwrap_or_default(), reels), count }
    }

    pub fn runs_of(&self, plan: &model::Plan) -> Vec<Run> {
        plan.runs.iter().map(|run| self.run_of(run)).collect()
    }

    /// A run in the job's terms, widest reel first.
    pub fn written(&self, run: &Run) -> model::Run {
        model::Run {
            count: self.count(run.count),
            reels: run.pattern.iter().map(|reel| self.widths[reel.index()]).collect(),
            group: self.group,
            jumbo: self.jumbo(run.pattern.jumbo).index,
        }
    }
}

impl Demand {
    pub fn exactly(made: Reels) -> Self {
        Self { min: made, target: made, max: made }
    }

    pub fn allows(self, made: Reels) -> bool {
        (self.min..=self.max).contains(&made)
    }

    /// What is left once `made` is. `min` is negative where there is a surplus.
    pub fn less(self, made: Reels) -> Self {
        Self { min: self.min - made, target: self.target - made, max: self.max - made }
    }

    /// In lots `factor` times as large. `min` passes `max` if the band holds no multiple.
    pub fn in_lots_of(self, factor: i64) -> Self {
        let (min, max) = ((self.min.0.max(0) + factor - 1) / factor, self.max.0 / factor);
        let target = ((self.target.0 + factor / 2) / factor).min(max).max(min);
        Self { min: Reels(min), target: Reels(target), max: Reels(max) }
    }
}

impl From<model::Band> for Demand {
    fn from(band: model::Band) -> Self {
        let [min, target, max] = [band.min, band.quantity, band.max].map(|n| Reels(n.0 as i64));
        Self { min, target, max }
    }
}

/// Whether a result can hold so many patterns and listed reels.
pub fn within_result_limits(patterns: usize, reels: usize) -> bool {
    patterns <= limits::PATTERNS && reels <= limits::REELS_LISTED
}
