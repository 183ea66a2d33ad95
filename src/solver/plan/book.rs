//! An order book in the solver's terms, and what holds for every plan that meets it.

use crate::model::limits;
use crate::solver::budget::Budget;
use crate::solver::columns::{Knapsack, Prices};
use crate::solver::problem::{
    Demand, Lots, Paper, Pattern, Reels, Rules, Run, WidthId, within_result_limits,
};

#[derive(Clone)]
pub struct Book {
    pub rules: Rules,
    /// `min` is the quantity to make.
    pub demands: Vec<Demand>,
    /// Whether any reel can be left out of any plan. If so, no surplus is ever needed, and each
    /// `max` is lowered to the quantity.
    pub lenient: bool,
    /// What each width, and a lot, are in the book or problem that this is the rest of.
    widths_in_whole: Vec<WidthId>,
    lot_in_whole: Lots,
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
    /// What is still to be made after `runs`, if anything is.
    pub fn after(rules: &Rules, demands: &[Demand], runs: &[Run]) -> Option<Self> {
        let left = demands.iter().zip(rules.production(runs)).map(|(all, made)| all.less(made));
        let left: Vec<Demand> = left.collect();
        let is_of_use = |left: Demand| left.min.0 > 0 || left.max.0 > 0 && !rules.allows_any_part();
        Self::of_rest(rules, &left, &rules.usage(runs), Lots::ONE, is_of_use)
    }

    /// The book of the widths of `left` that it should `keep`, to be cut in multiples of `lot` once
    /// `used` of each jumbo are gone.
    pub fn of_rest(
        rules: &Rules,
        left: &[Demand],
        used: &[Lots],
        lot: Lots,
        keep: impl Fn(Demand) -> bool,
    ) -> Option<Self> {
        left.iter().any(|left| left.min > Reels::ZERO).then_some(())?;
        let kept: Vec<WidthId> = rules.ids().filter(|id| keep(left[id.index()])).collect();
        let rules = rules.narrowed(&kept, lot.0, used);
        let demands: Vec<_> = kept.iter().map(|id| left[id.index()].in_lots_of(lot.0)).collect();
        let lenient =
            rules.allows_any_part() && demands.iter().all(|own| own.min <= rules.max_count * 1);
        let book = Self { rules, demands, lenient, widths_in_whole: kept, lot_in_whole: lot };
        Some(if lenient { book.without_surplus() } else { book })
    }

    pub fn in_whole(&self, run: &Run) -> Run {
        let reels = run.pattern.iter().map(|reel| self.widths_in_whole[reel.index()]);
        let count = Lots(run.count.0 * self.lot_in_whole.0);
        Run { pattern: Pattern::new(run.pattern.jumbo, reels), count }
    }

    pub fn without_surplus(mut self) -> Self {
        self.demands.iter_mut().for_each(|demand| demand.max = demand.max.min(demand.min));
        self
    }

    /// The case of the paper's section 2, in which first-fit decreasing is exact: any two reels
    /// that are not too wide may share a jumbo, and no three may.
    pub fn is_of_pairs(&self) -> bool {
        let rules = &self.rules;
        let [jumbo] = &rules.jumbos[..] else { return false };
        let narrowest = WidthId::new(rules.sizes.len() - 1);
        let pairs_freely = |id: WidthId| {
            [id, narrowest].into_iter().all(|other| {
                let pair = Pattern::new(Default::default(), [id, other]);
                rules.load(&pair) > jumbo.capacity || rules.fits(&pair)
            })
        };
        self.lenient && rules.max_reels <= 2 && rules.ids().all(pairs_freely)
    }

    /// Whether runs of legal patterns and counts are few enough for a result.
    pub fn within_limits(&self, runs: &[Run]) -> bool {
        within_result_limits(runs.len(), runs.iter().map(|run| run.pattern.len()).sum())
            && runs.iter().all(|run| self.rules.allows_count(run.count))
    }

    fn total(&self, of_width: impl Fn(&Demand, i128) -> i128) -> u128 {
        let widths = self.demands.iter().zip(&self.rules.sizes);
        widths.map(|(demand, size)| of_width(demand, size.0.into()) as u128).sum()
    }

    /// What is needed for the widths, for the number of reels, or for the reels above half a jumbo.
    pub fn least_paper(&self) -> Paper {
        let (rules, capacity) = (&self.rules, i128::from(self.rules.capacity().0).max(1));
        let load = self.total(|demand, size| i128::from(demand.min.0) * size);
        let reels = self.total(|demand, _| demand.min.0.into());
        let wide = self.total(|own, size| if 2 * size > capacity { own.min.0.into() } else { 0 });
        let by_reels = reels.div_ceil(rules.max_reels.max(1) as u128);
        let lots = Lots(load.div_ceil(capacity as u128).max(by_reels).max(wide) as i64);
        let cheapest = rules.jumbos.iter().map(|jumbo| jumbo.price).min().unwrap_or_default();
        let by_size = Prices::by_size(rules, &self.demands).least_paper(rules);
        (cheapest * lots.max(rules.min_count)).max(by_size)
    }

    /// Every jumbo holds a reel, and its least load.
    pub fn most_paper(&self) -> Paper {
        let jumbos = &self.rules.jumbos;
        let least_load = jumbos.iter().map(|jumbo| jumbo.min_load.0).min().unwrap_or(1) as u128;
        let load = self.total(|demand, size| i128::from(demand.max.0) * size);
        let lots = Lots((load / least_load).min(self.total(|own, _| own.max.0.into())) as i64);
        let of_each = jumbos.iter().map(|own| own.price * own.available.unwrap_or(lots).min(lots));
        (self.rules.dearest * lots).min(of_each.sum())
    }

    /// The most reels of each width that one pattern can hold, for the shortest run of it.
    pub fn caps(&self) -> impl Iterator<Item = usize> {
        self.demands.iter().map(|demand| demand.max / self.rules.min_count)
    }

    /// Widths that are wanted, but that all legal patterns together cannot supply.
    pub fn hopeless_widths(&self, budget: &mut Budget) -> Vec<Obstacle> {
        /// Between the worth of a pattern with the width, and that of one without.
        const HOLDS_IT: f64 = 0.5;
        let (rules, demands) = (&self.rules, &self.demands);
        let (mut knapsack, mut values) = (Knapsack::new(rules), vec![0.0; demands.len()]);
        let mut hopeless = Vec::new();
        for id in rules.ids().filter(|id| demands[id.index()].min > Reels::ZERO) {
            values.fill(0.0);
            values[id.index()] = 1.0;
            if hopeless.len() == limits::FAULTS || !knapsack.set(&values, self.caps(), None, budget)
            {
                break;
            }
            let mut supply = Reels::ZERO;
            let all_seen = rules.jumbo_ids().all(|jumbo| {
                knapsack.each(jumbo, HOLDS_IT, budget, |_, reels| {
                    supply += rules.max_count * reels as usize;
                    (supply < demands[id.index()].min).then_some(HOLDS_IT)
                })
            });
            let obstacle = if supply.0 == 0 { Obstacle::NoPattern } else { Obstacle::TooMany };
            hopeless.extend(all_seen.then_some(obstacle(id)));
        }
        hopeless
    }
}
