//! Column generation. The planner, the prices of the pattern pool and the bound on patterns differ
//! only in what a column costs and in which patterns they ask for.

use rustc_hash::FxHashMap;

use super::pricing::Pricing;
use super::simplex::{Outcome, Simplex};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::problem::{Demand, JumboId, Pattern, Rules};

/// A restricted master programme. It has the rows of [`Rules::row_demands`] and a last one for
/// paper, and each column counts the lots that are cut to a pattern.
pub struct Generator<'a> {
    pub simplex: Simplex,
    pub patterns: Vec<Pattern>,
    pub pricing: Pricing<'a>,
    rules: &'a Rules,
    /// The least cost at which each pattern is a column.
    costs: FxHashMap<Pattern, f64>,
    paper_row: usize,
}

/// The master's last solution.
pub struct Solved<'s> {
    pub is_feasible: bool,
    pub simplex: &'s Simplex,
    pub patterns: &'s [Pattern],
    rules: &'s Rules,
    costs: &'s FxHashMap<Pattern, f64>,
}

impl Solved<'_> {
    /// The dual price of each width.
    pub fn values(&self) -> &[f64] {
        &self.simplex.duals()[..self.rules.widths.len()]
    }

    /// What the rows of stock and paper charge for a lot of `jumbo`.
    pub fn charge(&self, jumbo: JumboId) -> f64 {
        let (rules, duals) = (self.rules, self.simplex.duals());
        -rules.stock_row(jumbo).map_or(0.0, |row| duals[row])
            - duals[duals.len() - 1] * rules.in_lots(rules.jumbo(jumbo).price)
    }

    pub fn has(&self, pattern: &Pattern) -> bool {
        self.costs.contains_key(pattern)
    }
}

impl<'a> Generator<'a> {
    /// `rows` is from [`Rules::row_demands`]. Paper starts out with no limit.
    pub fn new(rules: &'a Rules, rows: &[Demand]) -> Self {
        let ranges = rows.iter().map(|row| (row.min.float(), row.max.float()));
        Self {
            simplex: Simplex::new(ranges.chain([(f64::NEG_INFINITY, f64::INFINITY)])),
            patterns: Vec::new(),
            pricing: Pricing::new(rules),
            costs: FxHashMap::default(),
            paper_row: rows.len(),
            rules,
        }
    }

    /// In lots of the dearest jumbo.
    pub fn set_paper_range(&mut self, low: f64, high: f64) {
        self.simplex.set_row_range(self.paper_row, low, high);
    }

    /// Says whether the column is new, or cheaper than the pattern was before.
    pub fn add(&mut self, pattern: &Pattern, cost: f64) -> bool {
        if self.costs.get(pattern).is_some_and(|&known| known <= cost) {
            return false;
        }
        let rules = self.rules;
        let entries = rules.entries(pattern).map(|(row, reels)| (row, reels as f64));
        let paper = (self.paper_row, rules.in_lots(rules.jumbo(pattern.jumbo).price));
        let column = self.simplex.add_column(cost, entries.chain([paper]));
        self.simplex.set_column_range(column, 0.0, rules.max_count.float());
        self.costs.insert(pattern.clone(), cost);
        self.patterns.push(pattern.clone());
        true
    }

    /// Solves the master and adds the columns that `price` finds, until it finds none.
    pub fn solve(
        &mut self,
        budget: &mut Budget,
        mut price: impl FnMut(&Solved, &mut Pricing<'a>, &mut Budget) -> Vec<(Pattern, f64)>,
    ) -> Outcome {
        loop {
            budget.spend(500 + 2 * self.patterns.len() as Ticks);
            let outcome = self.simplex.solve(budget);
            if outcome == Outcome::Stopped {
                return outcome;
            }
            let solved = Solved {
                is_feasible: outcome == Outcome::Optimal,
                simplex: &self.simplex,
                patterns: &self.patterns,
                rules: self.rules,
                costs: &self.costs,
            };
            let columns = price(&solved, &mut self.pricing, budget);
            if columns.iter().filter(|(pattern, cost)| self.add(pattern, *cost)).count() == 0 {
                return outcome;
            }
        }
    }
}
