//! The partition bound: a Lagrangian dual in which each width has a price for each size of part.
//!
//! Whatever the prices, a plan earns at least the cheapest partition of each quantity, less the
//! price of all the loss allowed, and no run earns more than the best of the pool. The quotient is
//! the bound. Good prices come from iterative scaling of the dual smoothed by entropy, at a falling
//! temperature: a part's price moves until the runs supply it as often as the partitions use it.

use super::floors::Floors;
use super::parts::{NEGLIGIBLE, Parts};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::{Column, Pool, Prices};
use crate::solver::effort::bound::*;
use crate::solver::problem::{Lots, Problem};

/// Keeps ratios and their logarithms finite.
const TRACE: f64 = 1e-7;
/// No weight, and no step of a price, has a larger logarithm.
const LARGEST_LOG: f64 = 30.0;

/// An ascent that can be stopped and taken up again.
pub struct Partitions<'a> {
    problem: &'a Problem,
    widths: Vec<Parts>,
    /// The loss that a plan can afford, and the price of all of it.
    allowance: f64,
    of_allowance: f64,
    temperature: f64,
    /// The best so far, and the runs that they ask of a whole plan.
    pub floors: Option<Floors>,
    runs: f64,
}

/// The runs that earn most, which are followed one by one between two looks at the pool.
struct Core {
    /// Each run's weight, and its share of the allowance.
    runs: Vec<(f64, f64)>,
    /// For each width, the runs that make it, with their parts.
    makers: Vec<Vec<(u32, u32)>>,
    /// What all other runs supply of each part of each width, and take of the allowance.
    other_parts: Vec<Vec<f64>>,
    other_loss: f64,
}

impl<'a> Partitions<'a> {
    /// `None` if the quantities or the pool are too large, or the budget ends.
    pub fn new(
        problem: &'a Problem,
        (pool, prices): (&Pool, &Prices),
        budget: &mut Budget,
    ) -> Option<Self> {
        let Problem { rules, demands, .. } = problem;
        budget.spend(2 * pool.columns.len() as Ticks).then_some(())?;
        let cells = demands.iter().map(|demand| demand.max.float().powi(2));
        let runs = pool.columns.iter().map(|column| column.max_count.float());
        (cells.sum::<f64>() <= MOST_CELLS && runs.sum::<f64>() <= MOST_RUNS).then_some(())?;
        let mut is_made: Vec<_> =
            demands.iter().map(|demand| vec![false; demand.max.0 as usize + 1]).collect();
        for column in &pool.columns {
            budget.spend(30 + 4 * column.max_count.0 as Ticks).then_some(())?;
            for (width, reels) in column.pattern.widths() {
                for count in rules.min_count.0..=column.max_count.0 {
                    is_made[width.index()][count as usize * reels] = true;
                }
            }
        }
        Some(Self {
            widths: demands
                .iter()
                .zip(&is_made)
                .map(|(&own, made)| Parts::new(own, made))
                .collect(),
            allowance: prices.allowance(rules, problem.max_paper).max(f64::EPSILON),
            of_allowance: 0.0,
            temperature: HOT,
            floors: None,
            runs: 0.0,
            problem,
        })
    }

    pub fn bound(&self) -> usize {
        self.runs.ceil() as usize
    }

    pub fn is_finished(&self) -> bool {
        self.temperature < COLD
    }

    /// Raises the bound until it reaches `enough`, the ascent is finished or the budget runs out.
    pub fn advance(&mut self, pool: &Pool, enough: usize, budget: &mut Budget) -> Option<()> {
        while !self.is_finished() && self.bound() < enough {
            let mut core = self.look_at(pool, budget)?;
            for _ in 0..SWEEPS {
                for width in 0..self.widths.len() {
                    let ticks = self.widths[width].ticks() + 3 * core.makers[width].len() as Ticks;
                    budget.spend(ticks).then_some(())?;
                    self.scale_parts(width, &mut core);
                }
                budget.spend(10 * core.runs.len() as Ticks);
                self.scale_loss(&mut core);
            }
            self.temperature *= COOLING;
        }
        Some(())
    }

    /// Prices every run of the pool, which gives a bound and a new core.
    fn look_at(&mut self, pool: &Pool, budget: &mut Budget) -> Option<Core> {
        let (mut most_earned, mut weighty, mut rows) = (0.5, Vec::new(), Vec::new());
        for column in &pool.columns {
            budget.spend(30 + 8 * column.max_count.0 as Ticks).then_some(())?;
            rows.clear();
            let widths = column.pattern.widths();
            rows.extend(widths.map(|(id, reels)| (&self.widths[id.index()].prices, reels)));
            for count in self.problem.rules.min_count.0..=column.max_count.0 {
                let parts = rows.iter().map(|&(prices, reels)| prices[count as usize * reels]);
                let charge = self.of_allowance * self.share(column, Lots(count));
                let earned = parts.sum::<f64>() - charge;
                most_earned = f64::max(most_earned, earned);
                let log = (earned - 1.0) / self.temperature;
                if log > -NEGLIGIBLE {
                    weighty.push((log.min(LARGEST_LOG), column, Lots(count)));
                }
            }
        }
        self.keep_if_better(most_earned, budget)?;
        let size = weighty.len().min(CORE_A_WIDTH * self.widths.len());
        if size < weighty.len() {
            weighty.select_nth_unstable_by(size, |a, b| b.0.total_cmp(&a.0));
        }
        let mut core = Core {
            runs: Vec::new(),
            makers: vec![Vec::new(); self.widths.len()],
            other_parts: self.widths.iter().map(|own| vec![0.0; own.prices.len()]).collect(),
            other_loss: 0.0,
        };
        for (place, (log, column, count)) in weighty.into_iter().enumerate() {
            budget.spend(60).then_some(())?;
            let (weight, share) = (log.exp(), self.share(column, count));
            for (width, reels) in column.pattern.widths() {
                let part = (count * reels).0 as usize;
                match place < size {
                    true => core.makers[width.index()].push((place as u32, part as u32)),
                    false => core.other_parts[width.index()][part] += weight,
                }
            }
            match place < size {
                true => core.runs.push((weight, share)),
                false => core.other_loss += weight * share,
            }
        }
        Some(core)
    }

    fn share(&self, column: &Column, count: Lots) -> f64 {
        column.loss * count.float() / self.allowance
    }

    fn keep_if_better(&mut self, most_earned: f64, budget: &mut Budget) -> Option<()> {
        let cheapest = |parts: &Parts| {
            let scaled = parts.cheapest().into_iter().map(|price| price / most_earned);
            budget.spend(parts.ticks()).then(|| scaled.collect())
        };
        let floors = Floors {
            of_width: self.widths.iter().map(cheapest).collect::<Option<_>>()?,
            of_loss: self.of_allowance / self.allowance / most_earned,
        };
        let runs = floors.runs(self.problem.demands.iter().map(|own| own.max), self.allowance);
        if runs.is_finite() && runs > self.runs {
            (self.runs, self.floors) = (runs, Some(floors));
        }
        Some(())
    }

    /// Moves the prices of one width towards where supply meets use.
    fn scale_parts(&mut self, width: usize, core: &mut Core) {
        let (parts, others) = (&mut self.widths[width], &mut core.other_parts[width]);
        let mut factors = others.clone();
        for &(run, part) in &core.makers[width] {
            factors[part as usize] += core.runs[run as usize].0;
        }
        for (&size, used) in parts.sizes.iter().zip(parts.expected(self.temperature)) {
            let supplied = factors[size] + TRACE;
            let stiffness = DAMPING + f64::from(OTHERS - 1) * others[size] / supplied;
            let step = bounded(((used + TRACE) / supplied).ln() / stiffness);
            parts.prices[size] += step * self.temperature;
            factors[size] = step.exp();
            others[size] *= factors[size].powi(OTHERS);
        }
        for &(run, part) in &core.makers[width] {
            core.runs[run as usize].0 *= factors[part as usize];
        }
    }

    /// A Newton step towards the price at which the runs lose just the allowance.
    fn scale_loss(&mut self, core: &mut Core) {
        let others = (core.other_loss + TRACE, core.other_loss + TRACE);
        let (taken, slope) = core.runs.iter().fold(others, |(taken, slope), (weight, share)| {
            (taken + weight * share, slope + weight * share * share)
        });
        let step = bounded(taken.ln() * taken / slope).max(-self.of_allowance / self.temperature);
        self.of_allowance = (self.of_allowance + step * self.temperature).max(0.0);
        core.other_loss *= (-step).exp();
        core.runs.iter_mut().for_each(|(weight, share)| *weight *= (-step * *share).exp());
    }
}

/// A step that keeps every price finite and small, whatever has become of the weights.
fn bounded(step: f64) -> f64 {
    if step.is_nan() { 0.0 } else { step.clamp(-LARGEST_LOG, LARGEST_LOG) }
}
