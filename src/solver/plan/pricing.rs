//! New patterns for the linear programme.
//!
//! The knapsack's table knows nothing of `max_reels`, so where that rule binds it prunes next to
//! nothing. Taking a *toll* from each reel's value, and allowing for the toll on as many reels as a
//! pattern may have, gives it a bound that does know.

use super::climb::Climber;
use super::draft::Draft;
use crate::model::{Budget, Ticks};
use crate::solver::columns::Knapsack;
use crate::solver::problem::{Lots, Pattern, Rules, Size, WidthId};

/// A pattern must be worth this much more than is asked.
pub const MARGIN: f64 = 1e-7;
/// Lesser gains are left to the knapsack, which ends the search sooner.
const WORTH_A_CLIMB: f64 = 1e-4;
const CLIMBS_A_SOLVE: usize = 8;
const TICKS_TO_LOOK_FURTHER: Ticks = 500_000;

pub struct Pricing<'a> {
    pub knapsack: Knapsack<'a>,
    climber: Climber,
    tolled: Vec<f64>,
}

pub struct Offer {
    /// Not yet in the draft, but fit to be cut next.
    pub patterns: Vec<Pattern>,
    /// No legal pattern of what is left is worth more.
    pub ceiling: f64,
}

impl<'a> Pricing<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        Self { knapsack: Knapsack::new(rules), climber: Climber::new(), tolled: Vec::new() }
    }

    /// Patterns near those `in_use` whose reels' `values` add up to more than `above`.
    pub fn nearby<'p>(
        &mut self,
        draft: &Draft,
        in_use: impl Iterator<Item = &'p Pattern>,
        values: &[f64],
        above: f64,
        budget: &mut Budget,
    ) -> Vec<Pattern> {
        let climbed = in_use.map_while(|start| {
            let (pattern, ticks) = self.climber.climb(draft, start, values);
            budget.spend(ticks).then_some(pattern)
        });
        let helps = |pattern: &Pattern| {
            worth(pattern, values) > above + WORTH_A_CLIMB && is_open(pattern, draft)
        };
        climbed.filter(helps).take(CLIMBS_A_SOLVE).collect()
    }

    /// Patterns whose reels' `values` add up to more than `above`.
    pub fn offer(
        &mut self,
        draft: &Draft,
        values: &[f64],
        above: f64,
        budget: &mut Budget,
    ) -> Option<Offer> {
        let rules = &draft.book.rules;
        let toll = toll(rules, values);
        let tolls = toll * rules.max_reels as f64;
        self.tolled.clear();
        self.tolled.extend(values.iter().map(|value| value - toll));
        self.knapsack
            .set(&self.tolled, draft.book.caps(&draft.left), Size::MAX, budget)
            .then_some(())?;
        let best = self.knapsack.best(above - tolls, budget);
        let mut offer = Offer { patterns: best.patterns, ceiling: best.ceiling + tolls };
        if offer.patterns.is_empty() {
            return Some(offer);
        }
        offer.patterns.retain(|pattern| worth(pattern, values) > above && is_open(pattern, draft));
        if offer.patterns.is_empty() {
            // The best are barred for now, or seemed good only by the toll, and hide any others.
            let (mut least, mut top, mut ticks) = (above + MARGIN, above, 0);
            let saw_all = budget.with_cap(TICKS_TO_LOOK_FURTHER, |budget| {
                self.knapsack.each(least - tolls, budget, |reels, _| {
                    let worth = worth(reels, values);
                    ticks += reels.len() as Ticks * if worth >= least { 25 } else { 2 };
                    top = top.max(worth);
                    let pattern = (worth >= least).then(|| reels.iter().copied().collect());
                    if let Some(pattern) = pattern.filter(|pattern| is_open(pattern, draft)) {
                        offer.patterns.push(pattern);
                        least = worth + MARGIN;
                    }
                    (ticks < TICKS_TO_LOOK_FURTHER).then_some(least - tolls)
                })
            });
            budget.spend(ticks);
            if saw_all {
                offer.ceiling = offer.ceiling.min(top.max(least));
            }
        }
        Some(offer)
    }
}

fn worth(reels: &[WidthId], values: &[f64]) -> f64 {
    reels.iter().map(|reel| values[reel.index()]).sum()
}

fn is_open(pattern: &Pattern, draft: &Draft) -> bool {
    draft.find(pattern).is_none() && draft.tidy_count(pattern, 0, 1, Lots::MAX).is_some()
}

/// The toll that gives the lowest bound if reels could be cut in parts.
fn toll(rules: &Rules, values: &[f64]) -> f64 {
    let most = rules.max_reels as Size;
    if rules.sizes.iter().all(|size| (most + 1) * size > rules.capacity) {
        return 0.0;
    }
    let (mut low, mut high) =
        (0.0_f64, values.iter().fold(0.0, |high: f64, &value| high.max(value)));
    for _ in 0..24 {
        let toll = low.midpoint(high);
        let yields = values
            .iter()
            .zip(&rules.sizes)
            .map(|(value, &size)| ((value - toll) / size as f64, size));
        let richest = yields.max_by(|a, b| a.0.total_cmp(&b.0));
        if richest.is_some_and(|(_, size)| most * size < rules.capacity) {
            low = toll;
        } else {
            high = toll;
        }
    }
    low
}
