//! Gilmore and Gomory's programme: the least paper, if jumbos could be cut in parts.

use super::generator::Generator;
use super::prices::Prices;
use super::pricing::{MARGIN, Wanted};
use super::simplex::Outcome;
use crate::solver::budget::Budget;
use crate::solver::effort::columns::MOST_WIDTHS;
use crate::solver::problem::{Demand, Pattern, Problem, Rules, Size};

/// How far a figure of the simplex may be off.
pub const NOISE: f64 = 1e-6;

pub struct Relaxation<'a> {
    pub generator: Generator<'a>,
    /// Those that prove most about the whole of the demands.
    pub prices: Prices,
    /// Any limit on the room that a pattern leaves.
    most_room: Option<Size>,
    rules: &'a Rules,
    demands: &'a [Demand],
}

impl<'a> Relaxation<'a> {
    pub fn new(rules: &'a Rules, demands: &'a [Demand]) -> Self {
        let generator = Generator::new(rules, &rules.row_demands(demands, &[]));
        Self { generator, prices: Prices::by_size(rules, demands), most_room: None, rules, demands }
    }

    /// The best prices for a problem that column generation reaches within the budget.
    pub fn prices_for(problem: &'a Problem, budget: &mut Budget) -> Prices {
        let Problem { rules, demands, .. } = problem;
        if demands.len() > MOST_WIDTHS || problem.spare_room() == 0 {
            return Prices::by_size(rules, demands);
        }
        let mut relaxation = Self::new(rules, demands);
        relaxation.most_room = Some(problem.most_room(rules.min_count));
        problem.start.iter().for_each(|run| _ = relaxation.add(&run.pattern));
        let is_enough = |paper: f64, prices: &Prices| paper < prices.worth + 10.0 * NOISE;
        relaxation.solve(demands, &|_| true, is_enough, budget);
        relaxation.prices
    }

    /// Says whether the pattern was new.
    pub fn add(&mut self, pattern: &Pattern) -> bool {
        self.generator.add(pattern, self.rules.in_lots(self.rules.jumbo(pattern.jumbo).price))
    }

    /// The least paper for the rows as they are set, in lots of the dearest jumbo. New columns are
    /// open patterns of what is `left`. It stops early at a figure that `is_enough`, which is
    /// infinite while the rows are not met.
    pub fn solve(
        &mut self,
        left: &[Demand],
        is_open: &dyn Fn(&Pattern) -> bool,
        is_enough: impl Fn(f64, &Prices) -> bool,
        budget: &mut Budget,
    ) -> Option<f64> {
        let Self { rules, demands, most_room, .. } = *self;
        let caps: Vec<usize> = left.iter().map(|left| left.max / rules.min_count).collect();
        let cost = |jumbo| rules.in_lots(rules.jumbo(jumbo).price);
        let outcome = self.generator.solve(budget, |solved, pricing, budget| {
            let paper = if solved.is_feasible { solved.simplex.objective() } else { f64::INFINITY };
            if is_enough(paper, &self.prices) {
                return Vec::new();
            }
            let own = |jumbo| if solved.is_feasible { cost(jumbo) } else { MARGIN };
            let above: Vec<f64> = rules.jumbo_ids().map(|id| own(id) + solved.charge(id)).collect();
            let is_open = &|pattern: &Pattern| !solved.has(pattern) && is_open(pattern);
            let values = solved.values();
            let wanted = Wanted { values, above: &above, caps: &caps, most_room, is_open };
            let columns = solved.patterns.iter().enumerate().rev();
            let in_use = columns.filter(|&(column, _)| solved.simplex.value(column) > NOISE);
            let mut found = pricing.nearby(&wanted, in_use.map(|column| column.1), budget);
            if found.is_empty()
                && let Some(best) = pricing.best(&wanted, budget)
            {
                if left == demands {
                    let ceilings: Vec<f64> = best.iter().map(|best| best.ceiling).collect();
                    let most_scale = if solved.is_feasible { 1.0 } else { MARGIN.recip() };
                    let prices = Prices::scaled(rules, demands, values, &ceilings, most_scale);
                    if prices.worth > self.prices.worth {
                        self.prices = prices;
                    }
                }
                found.extend(best.into_iter().flat_map(|best| best.patterns));
            }
            found.into_iter().map(|pattern| (pattern.clone(), cost(pattern.jumbo))).collect()
        });
        (outcome == Outcome::Optimal).then(|| self.generator.simplex.objective())
    }
}
