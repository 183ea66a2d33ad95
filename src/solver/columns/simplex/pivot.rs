//! The primal simplex iterations. While any row is out of range, the cost is the sum of the
//! excesses, so a solve can start from any basis.

use super::{FEASIBLE, Inverse, Outcome, Simplex, Variable};
use crate::solver::budget::{Budget, Ticks};

const WORTH_ENTERING: f64 = 1e-9;
const SMALLEST_PIVOT: f64 = 1e-9;
/// After this many pivots with no progress, choices turn random, which ends any cycle.
const STALLED: usize = 40;

/// The least weight that chance then gives an entering variable, and a leaving one.
const LEAST_CHANCE: [f64; 2] = [0.01, 0.05];
/// How far the ratio test may step past an end, well within what counts as feasible.
const OVERSTEP: f64 = 0.1 * FEASIBLE;

struct Entering {
    variable: usize,
    reduced_cost: f64,
}

impl Variable {
    /// The slope of this variable's excess.
    fn excess_slope(&self) -> f64 {
        let slack = FEASIBLE * (1.0 + 1e-4 * self.value.abs());
        f64::from(self.value > self.high + slack) - f64::from(self.value < self.low - slack)
    }

    /// The next end of its range that this variable meets when it moves at `rate`.
    fn end_ahead(&self, rate: f64) -> Option<f64> {
        let (slope, (near, far)) = (
            self.excess_slope() * rate,
            if rate > 0.0 { (self.low, self.high) } else { (self.high, self.low) },
        );
        Some(if slope < 0.0 { near } else { far }).filter(|end| slope <= 0.0 && end.is_finite())
    }
}

impl Simplex {
    pub(super) fn pivot_to_the_end(&mut self, budget: &mut Budget) -> Outcome {
        let rows = self.basis.len();
        let (mut stalled, mut duals_are_current) = (0, false);
        loop {
            if self.pivots_since_refresh > 200 + 4 * rows {
                if !self.refresh(budget) {
                    return Outcome::Stopped;
                }
                duals_are_current = false;
            }
            let feasible =
                self.basis.iter().all(|&basic| self.variables[basic].excess_slope() == 0.0);
            let mut ticks = 100 + 15 * rows as Ticks;
            if !(feasible && duals_are_current) {
                ticks += self.recompute_duals(feasible);
            }
            duals_are_current = feasible;
            let entering = self.price(feasible, stalled > STALLED, &mut ticks);
            // Even a solved programme is refused, so that no caller's loop can outlast the budget.
            if !budget.spend(ticks) {
                return Outcome::Stopped;
            }
            let Some(entering) = entering else {
                return if feasible { Outcome::Optimal } else { Outcome::Infeasible };
            };
            match self.enter(&entering, stalled > STALLED, budget) {
                Some(step) => stalled = if step > FEASIBLE { 0 } else { stalled + 1 },
                None => return Outcome::Stopped,
            }
        }
    }

    fn recompute_duals(&mut self, feasible: bool) -> Ticks {
        self.duals.fill(0.0);
        let mut ticks = 0;
        for (place, &basic) in self.basis.iter().enumerate() {
            let variable = &self.variables[basic];
            let cost = if feasible { variable.cost } else { variable.excess_slope() };
            if cost != 0.0 {
                self.inverse.add_row(place, cost, &mut self.duals);
                ticks += self.basis.len() as Ticks;
            }
        }
        ticks
    }

    /// The best variable of the first stretch that holds one worth moving.
    fn price(&mut self, feasible: bool, shaken: bool, ticks: &mut Ticks) -> Option<Entering> {
        let (all, stretch) = (self.variables.len(), 200 + 4 * self.basis.len());
        let (mut best, mut best_merit) = (None, 0.0);
        for (seen, index) in (self.next_to_price..all).chain(0..self.next_to_price).enumerate() {
            if seen >= stretch && best.is_some() {
                self.next_to_price = index;
                break;
            }
            let variable = &self.variables[index];
            if variable.basic || variable.low == variable.high {
                continue;
            }
            let price: f64 = self
                .column(index)
                .iter()
                .map(|&(row, value)| self.duals[row as usize] * value)
                .sum();
            *ticks += 2 + variable.entries.len() as Ticks;
            let reduced_cost = if feasible { variable.cost - price } else { -price };
            let can_move = if reduced_cost < 0.0 {
                variable.value < variable.high
            } else {
                variable.value > variable.low
            };
            if can_move && reduced_cost.abs() > WORTH_ENTERING {
                let merit = reduced_cost.abs()
                    * variable.scale
                    * if shaken { LEAST_CHANCE[0] + self.random.f64() } else { 1.0 };
                if merit > best_merit {
                    (best, best_merit) = (Some(Entering { variable: index, reduced_cost }), merit);
                }
            }
        }
        best
    }

    /// Moves the entering variable as far as it can go, and returns how far; `None` if unbounded.
    fn enter(&mut self, entering: &Entering, shaken: bool, budget: &mut Budget) -> Option<f64> {
        let sign = -entering.reduced_cost.signum();
        let own = self.variables[entering.variable].clone();
        self.inverse.apply(self.entries[own.entries].iter().copied(), &mut self.direction);
        let own_end = if sign > 0.0 { own.high } else { own.low };
        let own_room = (own_end - own.value).abs();
        let leaving = self.ratio_test(sign, shaken).filter(|&(_, step, _)| step < own_room);
        let step =
            Some(leaving.map_or(own_room, |(_, step, _)| step)).filter(|step| step.is_finite())?;
        for (&basic, change) in self.basis.iter().zip(&self.direction) {
            self.variables[basic].value -= sign * step * change;
        }
        let Some((place, _, end)) = leaving else {
            self.variables[entering.variable].value = own_end;
            return Some(step);
        };
        let left =
            &mut self.variables[std::mem::replace(&mut self.basis[place], entering.variable)];
        (left.basic, left.value) = (false, end);
        let entered = &mut self.variables[entering.variable];
        (entered.basic, entered.value) = (true, own.value + sign * step);
        budget.spend(self.inverse.replace(place, &self.direction));
        self.inverse.add_row(place, entering.reduced_cost, &mut self.duals);
        self.pivots_since_refresh += 1;
        Some(step)
    }

    /// Harris's test: the largest pivot among the rows that block at nearly the least step.
    /// Returns its place in the basis, the step, and the end at which it leaves.
    fn ratio_test(&mut self, sign: f64, shaken: bool) -> Option<(usize, f64, f64)> {
        let blocks = self.basis.iter().zip(&self.direction).enumerate().filter_map(
            |(place, (&basic, change))| {
                let (variable, rate) = (&self.variables[basic], -sign * change);
                let end = (rate.abs() > SMALLEST_PIVOT).then(|| variable.end_ahead(rate))??;
                Some((place, (end - variable.value) / rate, end, rate.abs()))
            },
        );
        let reach = blocks
            .clone()
            .map(|(_, step, _, rate)| step + OVERSTEP / rate)
            .fold(f64::INFINITY, f64::min);
        let near = blocks.filter(|&(_, step, ..)| step <= reach.max(0.0));
        near.map(|(place, step, end, rate)| {
            (
                if shaken { rate * (LEAST_CHANCE[1] + self.random.f64()) } else { rate },
                (place, step.max(0.0), end),
            )
        })
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, block)| block)
    }

    /// Inverts the basis anew, dropping any column that rounding has made dependent.
    fn refresh(&mut self, budget: &mut Budget) -> bool {
        let rows = self.basis.len();
        let mut inverse = Inverse::of_negated_identity(rows);
        let mut basis: Vec<usize> = (0..rows).collect();
        for &column in self.basis.iter().filter(|&&basic| basic >= rows) {
            inverse.apply(
                self.entries[self.variables[column].entries.clone()].iter().copied(),
                &mut self.direction,
            );
            let free =
                (0..rows).filter(|&place| basis[place] == place && !self.variables[place].basic);
            let place =
                free.max_by(|&a, &b| self.direction[a].abs().total_cmp(&self.direction[b].abs()));
            if let Some(place) = place.filter(|&place| self.direction[place].abs() > SMALLEST_PIVOT)
            {
                basis[place] = column;
                if !budget.spend(inverse.replace(place, &self.direction)) {
                    return false;
                }
            }
        }
        self.basis.iter().for_each(|&basic| self.variables[basic].basic = false);
        basis.iter().for_each(|&basic| self.variables[basic].basic = true);
        for &old in &self.basis {
            let dropped = &mut self.variables[old];
            if !dropped.basic {
                dropped.value = dropped.low;
            }
        }
        (self.basis, self.inverse, self.pivots_since_refresh) = (basis, inverse, 0);
        self.recompute_values();
        true
    }
}
