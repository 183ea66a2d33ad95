//! What each width costs in jumbos: the duals of the cutting stock programme.

use super::knapsack::Knapsack;
use crate::model::Budget;
use crate::solver::columns::simplex::{Outcome, Simplex};
use crate::solver::problem::{Lots, Pattern, Problem, Size, WidthId};

/// Above this the dense simplex is too slow to pay.
pub const MOST_WIDTHS: usize = 400;
/// Covers the rounding in sums of prices, a jumbo.
const ROUNDING: f64 = 1e-8;

/// Prices under which no usable pattern is worth more than one jumbo.
///
/// A pattern's *loss* is one less its worth. Over any legal plan, the losses of all jumbos add up
/// to at most `allowance`, whatever the prices; the better they are, the more patterns that rules out.
#[derive(Clone, Debug)]
pub struct Prices {
    pub of_width: Vec<f64>,
    pub allowance: f64,
}

impl Prices {
    /// Each width costs its share of the jumbo, so that loss is trim.
    pub fn by_size(problem: &Problem) -> Self {
        let rules = &problem.rules;
        Self::new(
            problem,
            rules.sizes.iter().map(|&size| size as f64 / rules.capacity as f64).collect(),
        )
    }

    /// The best prices that column generation reaches within the budget.
    pub fn by_column_generation(problem: &Problem, budget: &mut Budget) -> Self {
        let mut best = Self::by_size(problem);
        if problem.demands.len() > MOST_WIDTHS || problem.spare_room() == 0 {
            return best;
        }
        let mut simplex = Simplex::new(
            problem.demands.iter().map(|demand| (demand.min as f64, demand.max as f64)),
        );
        let add = |simplex: &mut Simplex, pattern: &Pattern| {
            simplex.add_column(
                1.0,
                pattern.groups().map(|(width, reels)| (width.index(), reels as f64)),
            );
        };
        problem.start.iter().for_each(|row| add(&mut simplex, &row.pattern));
        let mut knapsack = Knapsack::new(&problem.rules);
        while simplex.solve(budget) == Outcome::Optimal
            && problem.max_jumbos as f64 - simplex.objective() < best.allowance - 1e-5
            && problem.prepare(&mut knapsack, simplex.duals(), problem.rules.min_count, budget)
        {
            let found = knapsack.best(1.0, budget);
            let scaled = Self::new(
                problem,
                simplex.duals().iter().map(|dual| dual / found.ceiling).collect(),
            );
            if scaled.allowance < best.allowance {
                best = scaled;
            }
            if found.patterns.is_empty() {
                break;
            }
            found.patterns.iter().for_each(|pattern| add(&mut simplex, pattern));
        }
        best
    }

    fn new(problem: &Problem, of_width: Vec<f64>) -> Self {
        let jumbos = problem.max_jumbos as f64;
        let scale = of_width.iter().fold(1.0, |scale: f64, price| scale.max(price.abs()));
        Self {
            allowance: jumbos - problem.least_worth(&of_width) + ROUNDING * jumbos * scale,
            of_width,
        }
    }

    pub fn loss(&self, reels: &[WidthId]) -> f64 {
        (1.0 - reels.iter().map(|reel| self.of_width[reel.index()]).sum::<f64>()).max(0.0)
    }
}

impl Problem {
    /// The least that any legal production is worth.
    pub fn least_worth(&self, prices: &[f64]) -> f64 {
        let worth = self.demands.iter().zip(prices);
        worth
            .map(|(demand, price)| (price * demand.min as f64).min(price * demand.max as f64))
            .sum()
    }

    /// Sets `knapsack` to the patterns that could be cut `count` times.
    pub fn prepare(
        &self,
        knapsack: &mut Knapsack,
        values: &[f64],
        count: Lots,
        budget: &mut Budget,
    ) -> bool {
        let caps = self.demands.iter().map(|demand| (demand.max / count) as usize);
        knapsack.set(
            values,
            caps,
            (self.spare_room() / i128::from(count)).min(self.rules.capacity.into()) as Size,
            budget,
        )
    }

    /// Whether a legal plan could have a jumbo to spare.
    pub fn jumbos_can_change(&self) -> bool {
        self.spare_room() >= self.rules.capacity.into()
    }

    /// The most capacity that a legal plan can leave unused, over all its lots.
    pub fn spare_room(&self) -> i128 {
        let rules = &self.rules;
        let least_loads = self
            .demands
            .iter()
            .zip(&rules.sizes)
            .map(|(demand, &size)| i128::from(demand.min) * i128::from(size));
        let by_jumbos =
            i128::from(self.max_jumbos) * i128::from(rules.capacity) - least_loads.sum::<i128>();
        let unit = (rules.widths[0] + self.machine.kerf).millionths() / rules.sizes[0];
        by_jumbos.min(self.max_waste.millionths() / i128::from(unit) / i128::from(rules.lot.0))
    }
}
