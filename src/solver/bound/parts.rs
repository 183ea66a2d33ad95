//! One width's quantity as a sum of parts. A *part* is what one run makes of the width.

use crate::solver::budget::Ticks;
use crate::solver::problem::Demand;

/// A term whose logarithm is this far below the largest adds nothing to a sum.
pub const NEGLIGIBLE: f64 = 16.0;

pub struct Parts {
    /// The parts that some run makes, smallest first.
    pub sizes: Vec<usize>,
    /// Of each part, by its size.
    pub prices: Vec<f64>,
    /// How far below its most the quantity may end.
    band: usize,
}

impl Parts {
    /// `is_made` has a place for each size up to the most that `demand` allows.
    pub fn new(demand: Demand, is_made: &[bool]) -> Self {
        Self {
            sizes: (1..is_made.len()).filter(|&size| is_made[size]).collect(),
            prices: vec![0.0; is_made.len()],
            band: (demand.max - demand.min).0 as usize,
        }
    }

    /// What [`Self::cheapest`] or [`Self::expected`] takes.
    pub fn ticks(&self) -> Ticks {
        (100 + self.prices.len() * (50 + 2 * self.sizes.len())) as Ticks
    }

    fn up_to(&self, total: usize) -> impl Iterator<Item = usize> + Clone {
        self.sizes.iter().copied().take_while(move |&size| size <= total)
    }

    /// For each number of reels that may still be made, the least price of parts that end within
    /// the band. It is infinite if none do.
    pub fn cheapest(&self) -> Vec<f64> {
        let mut least = Vec::with_capacity(self.prices.len());
        for left in 0..self.prices.len() {
            let ways = self.up_to(left).map(|size| self.prices[size] + least[left - size]);
            least.push(ways.fold(if left <= self.band { 0.0 } else { f64::INFINITY }, f64::min));
        }
        least
    }

    /// How often each of `sizes` occurs in a partition of the quantity, if cheaper partitions are
    /// likelier. Each number of parts is Poisson, so that one recurrence gives them all.
    pub fn expected(&self, temperature: f64) -> Vec<f64> {
        let own: Vec<f64> = self.prices.iter().map(|price| -price / temperature).collect();
        let most = own.len() - 1;
        // The logarithm of the weight of all partitions of each total.
        let mut all = vec![0.0; own.len()];
        for total in 1..=most {
            let terms = self.up_to(total).map(|size| (size as f64, own[size] + all[total - size]));
            all[total] = log_sum(terms, total as f64);
        }
        let ending = |most: usize| match self.band {
            0 => all[most],
            band => log_sum(all[..=most].iter().rev().take(band + 1).map(|&log| (1.0, log)), 1.0),
        };
        let whole = ending(most);
        self.sizes.iter().map(|&size| (own[size] + ending(most - size) - whole).exp()).collect()
    }
}

/// The logarithm of a sum over `divisor`, each term given as a factor and a logarithm.
fn log_sum(terms: impl Iterator<Item = (f64, f64)> + Clone, divisor: f64) -> f64 {
    let top =
        terms.clone().fold(f64::NEG_INFINITY, |top, (_, log)| if log > top { log } else { top });
    let large = terms.filter(|&(_, log)| log > top - NEGLIGIBLE);
    top + (large.map(|(factor, log)| factor * (log - top).exp()).sum::<f64>() / divisor).ln()
}
