//! An order book in the solver's terms, and what holds for every plan that meets it.

use crate::model::{Budget, Job, Machine, Width, limits};
use crate::solver::columns::Knapsack;
use crate::solver::problem::{Demand, Lots, Row, Rules, Size, WidthId};

/// Covers the rounding in a sum of products, relative to their sizes.
const ROUNDING: f64 = 1e-11;

#[derive(Clone)]
pub struct Book {
    pub rules: Rules,
    /// `min` and `target` are both the ordered quantity.
    pub demands: Vec<Demand>,
    /// Whether any reel can be left out of any plan. If so, no surplus is ever needed, and each
    /// `max` is lowered to the quantity.
    pub lenient: bool,
    machine: Machine,
}

/// Why no plan exists.
#[derive(Clone, Copy, Debug)]
pub enum Obstacle {
    /// No pattern may hold this width.
    NoPattern(WidthId),
    /// All patterns with this width, each cut as often as a run may be, make too little of it.
    TooMany(WidthId),
    /// The orders cannot all be met together, and this width stands most in the way.
    Together(WidthId),
}

impl Book {
    pub fn of(job: &Job) -> Self {
        let lot = job.machine.run_multiple.map_or(1, |lot| lot.0);
        let ordered = job.ordered().into_iter().rev().filter(|(_, band)| band.max.0 > 0);
        let wanted = ordered.map(|(width, band)| {
            let (min, max) = (band.quantity.0.div_ceil(lot) as Lots, (band.max.0 / lot) as Lots);
            (width, Demand { min, target: min, max })
        });
        Self::new(job.widest(), job.machine.clone(), wanted)
    }

    /// `wanted` is widest first.
    fn new(
        jumbo_width: Width,
        machine: Machine,
        wanted: impl Iterator<Item = (Width, Demand)>,
    ) -> Self {
        let (widths, demands): (Vec<_>, Vec<_>) = wanted.unzip();
        let rules = Rules::new(jumbo_width, &machine, widths);
        let lenient = rules.min_count == 1
            && rules.sizes.iter().all(|&size| size >= rules.min_load)
            && demands.iter().all(|demand| demand.min <= rules.max_count);
        let book = Self { rules, demands, lenient, machine };
        if lenient { book.without_surplus() } else { book }
    }

    pub fn without_surplus(mut self) -> Self {
        self.demands.iter_mut().for_each(|demand| demand.max = demand.max.min(demand.min));
        self
    }

    /// The book of what is `left` to make, to be cut in runs that are multiples of `lots`.
    pub fn remainder(&self, left: &[Demand], lots: Lots) -> Option<Self> {
        let machine =
            Machine { run_multiple: Some(self.rules.jumbos(lots)), ..self.machine.clone() };
        let in_lots = left.iter().map(|left| {
            let min = (left.min.max(0) + lots - 1) / lots;
            Demand { min, target: min, max: left.max / lots }
        });
        let wanted =
            self.rules.widths.iter().copied().zip(in_lots).filter(|(_, left)| left.min > 0);
        let any = wanted.clone().next().is_some();
        any.then(|| Self::new(self.rules.jumbo_width, machine, wanted))
    }

    /// The case of the paper's section 2, in which first-fit decreasing is exact.
    pub fn is_of_pairs(&self) -> bool {
        self.lenient && self.rules.max_reels <= 2 && self.rules.max_distinct == self.rules.max_reels
    }

    /// Whether rows of legal patterns and counts are few enough for a result.
    pub fn within_limits(&self, rows: &[Row]) -> bool {
        rows.len() <= limits::PATTERNS
            && rows.iter().map(|row| row.pattern.len()).sum::<usize>() <= limits::REELS_LISTED
            && rows.iter().all(|row| self.rules.allows_count(row.count))
    }

    fn total(&self, of_width: impl Fn(&Demand, i128) -> i128) -> u128 {
        let widths = self.demands.iter().zip(&self.rules.sizes);
        widths.map(|(demand, &size)| of_width(demand, size.into()) as u128).sum()
    }

    /// The jumbos needed for the paper, for the number of reels, or for the reels above half a jumbo.
    pub fn fewest_jumbos(&self) -> Lots {
        let (rules, capacity) = (&self.rules, i128::from(self.rules.capacity));
        let paper = self.total(|demand, size| i128::from(demand.min) * size);
        let reels = self.total(|demand, _| demand.min.into());
        let wide =
            self.total(|demand, size| if 2 * size > capacity { demand.min.into() } else { 0 });
        let fewest = paper.div_ceil(capacity as u128).max(reels.div_ceil(rules.max_reels as u128));
        (fewest.max(wide) as Lots).max(rules.min_count)
    }

    /// Every jumbo holds a reel, and the least used width.
    pub fn most_jumbos(&self) -> Lots {
        let paper = self.total(|demand, size| i128::from(demand.max) * size);
        (paper / self.rules.min_load as u128).min(self.total(|demand, _| demand.max.into())) as Lots
    }

    /// The most reels of each width that one pattern can hold, for the shortest run of it.
    pub fn caps(&self, left: &[Demand]) -> impl Iterator<Item = usize> {
        left.iter().map(|left| (left.max / self.rules.min_count) as usize)
    }

    /// Widths that are wanted, but that all legal patterns together cannot supply.
    pub fn hopeless_widths(&self, budget: &mut Budget) -> Vec<Obstacle> {
        let (rules, demands) = (&self.rules, &self.demands);
        let (mut knapsack, mut values) = (Knapsack::new(rules), vec![0.0; demands.len()]);
        let mut hopeless = Vec::new();
        for id in rules.ids().filter(|id| demands[id.index()].min > 0) {
            values.fill(0.0);
            values[id.index()] = 1.0;
            if hopeless.len() == limits::FAULTS
                || !knapsack.set(&values, self.caps(demands), Size::MAX, budget)
            {
                break;
            }
            let mut supply = 0;
            let all_seen = knapsack.each(0.5, budget, |_, reels| {
                supply += reels as Lots * rules.max_count;
                (supply < demands[id.index()].min).then_some(0.5)
            });
            if all_seen {
                hopeless.push(if supply == 0 {
                    Obstacle::NoPattern(id)
                } else {
                    Obstacle::TooMany(id)
                });
            }
        }
        hopeless
    }

    /// No more than any legal production is worth at these prices, whatever the rounding.
    pub fn least_worth(&self, prices: &[f64]) -> f64 {
        let terms = self.demands.iter().zip(prices);
        terms
            .map(|(demand, price)| (price * demand.min as f64).min(price * demand.max as f64))
            .map(|term| term - ROUNDING * term.abs())
            .sum()
    }
}
