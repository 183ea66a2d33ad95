//! Shows that what is left of a plan cannot be made from a short pool, even in parts of jumbos.

use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::{Outcome, Pool, Simplex, least_worth};
use crate::solver::effort::bound::{MOST_COLUMNS_TO_REFUTE, MOST_WIDTHS};
use crate::solver::problem::{Demand, Lots, Paper, Problem, Rules};

/// Covers the rounding in a sum of products, relative to their sizes.
const ROUNDING: f64 = 1e-9;

/// A programme with no objective. The simplex only proposes a proof, which is then checked.
pub struct Farkas<'a> {
    rules: &'a Rules,
    simplex: Simplex,
    /// Each column's rows: those of [`Rules::entries`], and a last one for paper.
    columns: Vec<Vec<(usize, f64)>>,
}

impl<'a> Farkas<'a> {
    /// `None` if the pool is too long for such proofs to be common.
    pub fn new(problem: &'a Problem, pool: &Pool) -> Option<Self> {
        let rules = &problem.rules;
        let rows = rules.row_demands(&problem.demands, &[]).len();
        (rows <= MOST_WIDTHS && pool.columns.len() <= MOST_COLUMNS_TO_REFUTE).then_some(())?;
        let columns = pool.columns.iter().map(|own| {
            let entries = rules.entries(&own.pattern).map(|(row, reels)| (row, reels as f64));
            entries.chain([(rows, rules.in_lots(rules.jumbo(own.pattern.jumbo).price))]).collect()
        });
        let columns: Vec<Vec<_>> = columns.collect();
        let mut simplex = Simplex::new(vec![(0.0, 0.0); rows + 1]);
        columns.iter().for_each(|own| _ = simplex.add_column(0.0, own.iter().copied()));
        Some(Self { rules, simplex, columns })
    }

    /// Whether it is proven that `rows` cannot be met from `paper`, with each column cut at `most`
    /// so often.
    pub fn refutes(
        &mut self,
        rows: &[Demand],
        paper: Paper,
        most: &[Lots],
        budget: &mut Budget,
    ) -> bool {
        budget.spend(15 * (most.len() + rows.len()) as Ticks);
        let paper = self.rules.in_lots(paper);
        let ranges = rows.iter().map(|row| (row.min.float(), row.max.float()));
        for (row, (low, high)) in ranges.chain([(f64::NEG_INFINITY, paper)]).enumerate() {
            self.simplex.set_row_range(row, low, high);
        }
        for (column, most) in most.iter().enumerate() {
            self.simplex.set_column_range(column, 0.0, most.float());
        }
        if self.simplex.solve(budget) != Outcome::Infeasible {
            return false;
        }
        // Whatever the duals, a completion is worth at least `wanted` and at most `offered`.
        let duals = self.simplex.duals();
        let wanted =
            least_worth(rows, duals) + duals[rows.len()].min(0.0) * paper * (1.0 + ROUNDING);
        let offered = self.columns.iter().zip(most).map(|(column, most)| {
            let terms = column.iter().map(|&(row, entry)| duals[row] * entry);
            terms.map(|term| term + ROUNDING * term.abs()).sum::<f64>().max(0.0) * most.float()
        });
        wanted > offered.sum::<f64>() + ROUNDING
    }

    /// Lowers the largest counts of the pool from column `first` on, by bisection. Gives the column
    /// at which the budget ended.
    pub fn tighten(
        &mut self,
        problem: &Problem,
        pool: &mut Pool,
        first: usize,
        budget: &mut Budget,
    ) -> usize {
        let whole = self.rules.row_demands(&problem.demands, &[]);
        let mut most: Vec<Lots> = pool.columns.iter().map(|own| own.max_count).collect();
        for (place, column) in pool.columns.iter_mut().enumerate().skip(first) {
            let (mut possible, mut count) = (Lots::ZERO, column.max_count);
            while possible < column.max_count {
                let mut rows = whole.clone();
                for (row, reels) in self.rules.entries(&column.pattern) {
                    rows[row] = rows[row].less(count * reels);
                }
                let paper =
                    problem.max_paper - self.rules.jumbo(column.pattern.jumbo).price * count;
                match self.refutes(&rows, paper, &most, budget) {
                    true => column.max_count = count - Lots::ONE,
                    false => possible = count,
                }
                if !budget.spend(100) {
                    return place;
                }
                count = Lots((possible.0 + column.max_count.0 + 1) / 2);
            }
            most[place] = column.max_count;
        }
        pool.columns.len()
    }
}
