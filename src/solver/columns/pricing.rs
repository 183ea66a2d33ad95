//! New patterns for a linear programme.
//!
//! The knapsack's table knows nothing of `max_reels`, so where that rule binds it prunes next to
//! nothing. A Lagrange multiplier on the number of reels gives it a bound that does know.

use fastrand::Rng;

use super::climb::climb;
use super::knapsack::{Best, Knapsack};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::columns::{CLIMBS_A_SOLVE, TICKS_TO_LOOK_FURTHER};
use crate::solver::problem::{JumboId, Pattern, Rules, Size, WidthId};

/// A pattern must be worth this much more than is asked.
pub const MARGIN: f64 = 1e-7;
/// Lesser gains are left to the knapsack, which ends the search sooner.
const WORTH_A_CLIMB: f64 = 1e-4;
const BISECTIONS: usize = 24;

pub struct Pricing<'a> {
    pub knapsack: Knapsack<'a>,
    rules: &'a Rules,
    random: Rng,
}

/// Which patterns are wanted.
pub struct Wanted<'w> {
    pub values: &'w [f64],
    /// For each jumbo, what the values of a pattern's reels must add up to more than.
    pub above: &'w [f64],
    /// The most reels of each width, and any limit on the room left.
    pub caps: &'w [usize],
    pub most_room: Option<Size>,
    pub is_open: &'w dyn Fn(&Pattern) -> bool,
}

impl Wanted<'_> {
    fn worth(&self, reels: &[WidthId]) -> f64 {
        reels.iter().map(|reel| self.values[reel.index()]).sum()
    }

    fn gains(&self, pattern: &Pattern, margin: f64) -> bool {
        self.worth(pattern) > self.above[pattern.jumbo.index()] + margin && (self.is_open)(pattern)
    }
}

impl<'a> Pricing<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        Self { knapsack: Knapsack::new(rules), rules, random: Rng::with_seed(0) }
    }

    /// Wanted patterns near those `in_use`.
    pub fn nearby<'p>(
        &mut self,
        wanted: &Wanted,
        in_use: impl Iterator<Item = &'p Pattern>,
        budget: &mut Budget,
    ) -> Vec<Pattern> {
        let climbed = in_use.map_while(|start| {
            let (pattern, ticks) =
                climb(self.rules, start, wanted.values, wanted.caps, &mut self.random);
            budget.spend(ticks).then_some(pattern)
        });
        let most = CLIMBS_A_SOLVE.max(wanted.caps.len() / CLIMBS_A_SOLVE);
        climbed.filter(|pattern| wanted.gains(pattern, WORTH_A_CLIMB)).take(most).collect()
    }

    /// For each jumbo, the best of the wanted patterns, and a ceiling on the worth of any, open or
    /// not. `None` if the budget ran out.
    pub fn best(&mut self, wanted: &Wanted, budget: &mut Budget) -> Option<Vec<Best>> {
        let multiplier = multiplier(self.rules, wanted.values);
        let values: Vec<f64> = wanted.values.iter().map(|value| value - multiplier).collect();
        let caps = wanted.caps.iter().copied();
        self.knapsack.set(&values, caps, wanted.most_room, budget).then_some(())?;
        let credit = multiplier * self.rules.max_reels as f64;
        Some(self.rules.jumbo_ids().map(|id| self.best_on(id, wanted, credit, budget)).collect())
    }

    fn best_on(&self, jumbo: JumboId, wanted: &Wanted, credit: f64, budget: &mut Budget) -> Best {
        let above = wanted.above[jumbo.index()];
        let mut best = self.knapsack.best(jumbo, above - credit, budget);
        best.ceiling += credit;
        if best.patterns.is_empty() {
            return best;
        }
        best.patterns.retain(|pattern| wanted.gains(pattern, 0.0));
        if best.patterns.is_empty() {
            // The best are barred for now, or seemed good only by the credit, and hide any others.
            let (mut least, mut top, mut ticks) = (above + MARGIN, above, 0);
            let saw_all = budget.with_cap(TICKS_TO_LOOK_FURTHER, |budget| {
                self.knapsack.each(jumbo, least - credit, budget, |reels, _| {
                    let worth = wanted.worth(reels);
                    ticks += reels.len() as Ticks * if worth >= least { 25 } else { 2 };
                    top = top.max(worth);
                    let found =
                        (worth >= least).then(|| Pattern::new(jumbo, reels.iter().copied()));
                    if let Some(pattern) = found.filter(wanted.is_open) {
                        best.patterns.push(pattern);
                        least = worth + MARGIN;
                    }
                    (ticks < TICKS_TO_LOOK_FURTHER).then_some(least - credit)
                })
            });
            budget.spend(ticks);
            if saw_all {
                best.ceiling = best.ceiling.min(top.max(least));
            }
        }
        best
    }
}

/// The multiplier that gives the lowest bound if reels could be cut in parts.
pub fn multiplier(rules: &Rules, values: &[f64]) -> f64 {
    if rules.sizes.iter().all(|&size| size * (rules.max_reels + 1) > rules.capacity()) {
        return 0.0;
    }
    let (mut low, mut high) = (0.0_f64, values.iter().copied().fold(0.0, f64::max));
    for _ in 0..BISECTIONS {
        let middle = low.midpoint(high);
        let yields = values.iter().zip(&rules.sizes);
        let yields = yields.map(|(value, &size)| ((value - middle) / size.float(), size));
        match yields.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, size)) if size * rules.max_reels < rules.capacity() => low = middle,
            _ => high = middle,
        }
    }
    low
}
