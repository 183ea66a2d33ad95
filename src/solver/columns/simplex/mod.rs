//! A small revised simplex for column generation.
//!
//! It only ever guides a search or feeds a bound that is made safe afterwards; no float decides
//! that a plan is valid.

mod inverse;
mod pivot;
#[cfg(test)]
mod tests;

use inverse::Inverse;

use crate::solver::budget::Budget;

/// How far a value may lie outside its range and still count as inside.
const FEASIBLE: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Optimal,
    /// No mix of the columns meets the rows. A column `a` can help only if `duals . a > 0`.
    Infeasible,
    /// The budget ran out, or the programme is unbounded.
    Stopped,
}

/// Minimises `cost . x` with each row of `A x` in its range, and `x >= 0`.
///
/// Columns and ranges may change between solves; each solve starts from the last basis.
#[derive(Clone)]
pub struct Simplex {
    /// First one variable for each row, equal to the row's sum; then the columns.
    variables: Vec<Variable>,
    entries: Vec<(u32, f64)>,
    basis: Vec<usize>,
    inverse: Inverse,
    duals: Vec<f64>,
    /// The entering column in terms of the basis.
    direction: Vec<f64>,
    pivots_since_refresh: usize,
    next_to_price: usize,
    random: fastrand::Rng,
}

#[derive(Clone)]
struct Variable {
    cost: f64,
    low: f64,
    high: f64,
    value: f64,
    basic: bool,
    entries: std::ops::Range<usize>,
    /// One over the column's length, so that long columns are not favoured.
    scale: f64,
}

impl Simplex {
    /// One row for each `(low, high)`; either end may be infinite.
    pub fn new(ranges: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let row = |(row, (low, high))| Variable {
            cost: 0.0,
            low,
            high,
            value: 0.0,
            basic: true,
            entries: row..row + 1,
            scale: 1.0,
        };
        let variables: Vec<_> = ranges.into_iter().enumerate().map(row).collect();
        let rows = variables.len();
        Self {
            variables,
            entries: (0..rows as u32).map(|row| (row, -1.0)).collect(),
            basis: (0..rows).collect(),
            inverse: Inverse::of_negated_identity(rows),
            duals: vec![0.0; rows],
            direction: vec![0.0; rows],
            pivots_since_refresh: 0,
            next_to_price: 0,
            random: fastrand::Rng::with_seed(0),
        }
    }

    /// Adds a column from its `(row, coefficient)` pairs, and returns its number, counted from 0.
    pub fn add_column(
        &mut self,
        cost: f64,
        entries: impl IntoIterator<Item = (usize, f64)>,
    ) -> usize {
        let first = self.entries.len();
        self.entries.extend(entries.into_iter().map(|(row, value)| (row as u32, value)));
        let length = self.entries[first..].iter().map(|(_, value)| value * value).sum::<f64>();
        self.variables.push(Variable {
            cost,
            low: 0.0,
            high: f64::INFINITY,
            value: 0.0,
            basic: false,
            entries: first..self.entries.len(),
            scale: (1.0 + length).sqrt().recip(),
        });
        self.variables.len() - self.basis.len() - 1
    }

    pub fn set_row_range(&mut self, row: usize, low: f64, high: f64) {
        let variable = &mut self.variables[row];
        let was_high = variable.value == variable.high;
        (variable.low, variable.high) = (low, high);
        if !variable.basic {
            let ends = if was_high { [high, low] } else { [low, high] };
            variable.value = ends.into_iter().find(|end| end.is_finite()).unwrap_or(0.0);
        }
    }

    /// Holds a column between `low`, which is finite, and `high`.
    pub fn set_column_range(&mut self, column: usize, low: f64, high: f64) {
        let variable = &mut self.variables[self.basis.len() + column];
        (variable.low, variable.high) = (low, high);
        if !variable.basic {
            variable.value = low;
        }
    }

    pub fn solve(&mut self, budget: &mut Budget) -> Outcome {
        self.recompute_values();
        self.pivot_to_the_end(budget)
    }

    /// A price for each row. After [`Outcome::Optimal`], a column helps if `duals . a > cost`.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    pub fn value(&self, column: usize) -> f64 {
        self.variables[self.basis.len() + column].value
    }

    pub fn objective(&self) -> f64 {
        self.variables.iter().map(|variable| variable.cost * variable.value).sum()
    }

    fn column(&self, variable: usize) -> &[(u32, f64)] {
        &self.entries[self.variables[variable].entries.clone()]
    }

    /// Sets the basic variables from the others, which also clears any drift.
    fn recompute_values(&mut self) {
        let mut sums = vec![0.0; self.basis.len()];
        for variable in
            self.variables.iter().filter(|variable| !variable.basic && variable.value != 0.0)
        {
            for &(row, value) in &self.entries[variable.entries.clone()] {
                sums[row as usize] -= value * variable.value;
            }
        }
        self.inverse.apply((0..).zip(sums).filter(|&(_, sum)| sum != 0.0), &mut self.direction);
        for (&variable, &value) in self.basis.iter().zip(&self.direction) {
            self.variables[variable].value = value;
        }
    }
}
