//! Drops states whose leftovers no mix of the menu's patterns could make, even in fractions.
//!
//! The beliefs take many rounds to notice that, and meanwhile such states can fill the beam. A
//! linear programme sees it at once but costs as much as an expansion, so only a sample of states
//! is put to it. Each refusal leaves a *cut*: an inequality that refuses its like for next to nothing.

use super::state::{Allowances, State};
use super::stock::Stock;
use crate::model::{Budget, Ticks};
use crate::solver::columns::Menu;
use crate::solver::columns::simplex::{Outcome, Simplex};
use crate::solver::problem::{Pattern, WidthId};

/// With a longer menu the programme is slow, and hardly ever refuses.
const MOST_CHOICES: usize = 8_000;
const MOST_WIDTHS: usize = 150;
const MOST_CUTS: usize = 128;
/// Far above the simplex's rounding, and below what one misplaced reel comes to.
const TOLERANCE: f32 = 1e-3;

/// No pattern has a positive worth, so no state that must make a positive worth can be completed.
#[derive(Clone)]
struct Cut {
    of_width: Vec<f32>,
    of_allowance: Allowances<f32>,
    /// What the order bands could save.
    leeway: f32,
}

#[derive(Clone)]
pub struct Guard {
    simplex: Simplex,
    /// The latest last.
    cuts: Vec<Cut>,
    /// For each cut, the worth of the state in hand.
    worths: Vec<f32>,
    /// What it may still spend; expansions pay into it.
    credit: i64,
}

impl Guard {
    pub fn new(stock: &Stock, menu: &Menu) -> Option<Self> {
        let widths = stock.bands.len();
        if menu.choices.len() > MOST_CHOICES || widths > MOST_WIDTHS {
            return None;
        }
        let mut simplex = Simplex::new(vec![(0.0, 0.0); widths + 2]);
        for pattern in menu.choices.iter().map(|choice| &choice.pattern) {
            let reels = pattern.groups().map(|(width, reels)| (width.index(), reels as f64));
            let costs = [(widths, stock.cost(pattern)), (widths + 1, stock.second_cost)];
            simplex
                .add_column(0.0, reels.chain(costs.into_iter().filter(|&(_, cost)| cost > 1e-6)));
        }
        Some(Self { simplex, cuts: Vec::new(), worths: Vec::new(), credit: 0 })
    }

    /// Gives the guard its share of what an expansion cost.
    pub fn earn(&mut self, ticks: Ticks) {
        self.credit = (self.credit + ticks as i64 / 4).min(1_000_000);
    }

    /// Whether `state` may be expanded. It becomes the state in hand.
    pub fn admits(&mut self, stock: &Stock, state: &State, budget: &mut Budget) -> bool {
        budget.spend((self.cuts.len() * state.left.len() / 2) as Ticks);
        self.worths.clear();
        self.worths.extend(self.cuts.iter().map(|cut| cut.worth(state)));
        if self.worths.iter().any(|&worth| worth > TOLERANCE) {
            return false;
        }
        if self.credit < 0 {
            return true;
        }
        for (row, (&left, &band)) in state.left.iter().zip(&stock.bands).enumerate() {
            self.simplex.set_row_range(row, f64::from(left) - f64::from(band), left.into());
        }
        for (row, spare) in (state.left.len()..).zip(state.spare) {
            self.simplex.set_row_range(row, f64::NEG_INFINITY, spare + 1e-6);
        }
        let began = budget.spent();
        let outcome = budget.with_cap(2_000_000, |budget| self.simplex.solve(budget));
        // A refusal earns its keep, so the guard is busiest where it is needed.
        self.credit -=
            (budget.spent() - began) as i64 * if outcome == Outcome::Infeasible { 1 } else { 3 };
        if outcome == Outcome::Infeasible {
            self.cuts.drain(..(self.cuts.len() + 1).saturating_sub(MOST_CUTS));
            self.cuts.push(Cut::new(stock, self.simplex.duals()));
        }
        outcome != Outcome::Infeasible
    }

    /// Whether the cuts let the state in hand go on with `count` of `pattern`.
    pub fn allows(&self, stock: &Stock, pattern: &Pattern, count: u16) -> bool {
        let cost = [stock.cost(pattern) as f32, stock.second_cost as f32];
        self.cuts
            .iter()
            .zip(&self.worths)
            .all(|(cut, worth)| worth - f32::from(count) * cut.worth_of(pattern, cost) <= TOLERANCE)
    }
}

impl Cut {
    fn new(stock: &Stock, duals: &[f64]) -> Self {
        let (of_width, of_allowance) = duals.split_at(stock.bands.len());
        let scale = of_width.iter().fold(1e-9, |scale: f64, dual| scale.max(dual.abs()));
        let of_width: Vec<f32> = of_width.iter().map(|dual| (dual / scale) as f32).collect();
        let leeway = of_width
            .iter()
            .zip(&stock.bands)
            .map(|(worth, &band)| worth.max(0.0) * f32::from(band))
            .sum();
        Self {
            of_width,
            of_allowance: [0, 1].map(|which| (of_allowance[which] / scale) as f32),
            leeway,
        }
    }

    fn worth(&self, state: &State) -> f32 {
        let reels: f32 = self
            .of_width
            .iter()
            .zip(&state.left)
            .map(|(worth, &left)| worth * f32::from(left))
            .sum();
        reels
            + self.of_allowance[0] * state.spare[0] as f32
            + self.of_allowance[1] * state.spare[1] as f32
            - self.leeway
    }

    fn worth_of(&self, reels: &[WidthId], cost: Allowances<f32>) -> f32 {
        let reels: f32 = reels.iter().map(|reel| self.of_width[reel.index()]).sum();
        reels + self.of_allowance[0] * cost[0] + self.of_allowance[1] * cost[1]
    }
}
