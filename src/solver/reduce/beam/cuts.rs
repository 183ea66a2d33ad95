//! Drops states whose leftovers no mix of the listed patterns could make, even in fractions.
//!
//! The messages take many sweeps to notice that, and meanwhile such states can fill the beam. A
//! linear programme sees it at once but costs as much as an expansion, so only a sample of states
//! is put to it. Each refusal leaves a Farkas cut, which refuses its like for next to nothing.

use super::list::{Coverage, List};
use super::model::{Allowances, Model};
use super::state::State;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::{NOISE, Outcome, Simplex};
use crate::solver::effort::beam::*;
use crate::solver::problem::Run;
use crate::solver::reduce::lanes::{LANES, Lanes};

/// Far above the simplex's rounding, and below what one misplaced reel comes to.
const TOLERANCE: f64 = 1e-3;

/// No pattern has a positive worth, so no state that must make a positive worth can be completed.
#[derive(Clone)]
struct Cut {
    of_row: Vec<f64>,
    of_allowance: Allowances<f64>,
    /// What the bands could save.
    leeway: f64,
    /// What a lot of a usual pattern takes.
    usual: f64,
}

/// The tightest cuts, each scaled so that the state in hand may take 1.
pub struct Binding {
    pub of_row: Vec<Lanes>,
    pub of_allowance: Allowances<Lanes>,
}

#[derive(Clone)]
pub struct Cuts {
    simplex: Simplex,
    /// The latest last.
    cuts: Vec<Cut>,
    /// For each cut, the worth of the state in hand.
    worths: Vec<f64>,
    /// What it may still spend; expansions pay into it.
    credit: i64,
}

impl Cuts {
    pub fn new(model: &Model, list: &List) -> Option<Self> {
        let rows = model.most.len();
        (list.items.len() <= MOST_PATTERNS_FOR_CUTS && rows <= MOST_ROWS_FOR_CUTS).then_some(())?;
        let mut simplex = Simplex::new(vec![(0.0, 0.0); rows + 2]);
        match list.coverage {
            Coverage::All => {}
            // Any reel might still go into a pattern that is not listed, at about this cost.
            Coverage::Below(cost) => (0..rows).for_each(|row| {
                simplex.add_column(0.0, [(row, 1.0), (rows + model.tighter(), cost)]);
            }),
            Coverage::Sample => return None,
        }
        for item in &list.items {
            let costs = (rows..).zip(item.costs.map(f64::from)).filter(|&(_, cost)| cost > NOISE);
            simplex.add_column(
                0.0,
                list.rows(item).map(|(row, reels)| (row, reels as f64)).chain(costs),
            );
        }
        let credit = if model.problem.spare_room() == 0 { -FIRST_DEBT } else { 0 };
        Some(Self { simplex, cuts: Vec::new(), worths: Vec::new(), credit })
    }

    /// Gives the programme its share of what an expansion cost.
    pub fn earn(&mut self, ticks: Ticks) {
        self.credit = (self.credit + (ticks as f64 * CUTS_SHARE) as i64).min(MOST_CREDIT);
    }

    /// Whether `state` may be expanded. It becomes the state in hand.
    pub fn admit(&mut self, model: &Model, state: &State, budget: &mut Budget) -> bool {
        budget.spend((self.cuts.len() * state.left.len()) as Ticks);
        self.worths.clear();
        self.worths.extend(self.cuts.iter().map(|cut| cut.worth(state)));
        if self.worths.iter().any(|&worth| worth > TOLERANCE) {
            return false;
        }
        if self.credit < 0 {
            return true;
        }
        for (row, (&left, &band)) in state.left.iter().zip(&model.bands).enumerate() {
            self.simplex.set_row_range(row, (left - band).float(), left.float());
        }
        for (row, spare) in (state.left.len()..).zip(state.used.spare) {
            self.simplex.set_row_range(row, f64::NEG_INFINITY, spare * (1.0 + NOISE) + NOISE);
        }
        let began = budget.spent();
        let is_refused = budget.with_cap(TICKS_A_CUT, |budget| self.simplex.solve(budget))
            == Outcome::Infeasible;
        // A refusal earns its keep, so the programme is busiest where it is needed.
        self.credit -=
            (budget.spent() - began) as i64 * if is_refused { 1 } else { COST_OF_NO_CUT };
        if is_refused {
            self.cuts.drain(..(self.cuts.len() + 1).saturating_sub(MOST_CUTS));
            self.cuts.push(Cut::new(model, self.simplex.duals()));
        }
        !is_refused
    }

    /// `None` while there are no cuts.
    pub fn binding(&self) -> Option<Binding> {
        let mut order: Vec<_> = self
            .cuts
            .iter()
            .zip(&self.worths)
            .map(|(cut, worth)| (cut, 2.0 * TOLERANCE - worth))
            .collect();
        let rows = order.first()?.0.of_row.len();
        order.sort_unstable_by(|a, b| (a.1 / a.0.usual).total_cmp(&(b.1 / b.0.usual)));
        let mut binding =
            Binding { of_row: vec![Lanes::ZERO; rows], of_allowance: [Lanes::ZERO; 2] };
        for (lane, (cut, slack)) in order.into_iter().take(LANES).enumerate() {
            let all = binding.of_row.iter_mut().chain(&mut binding.of_allowance);
            all.zip(cut.of_row.iter().chain(&cut.of_allowance))
                .for_each(|(own, worth)| own.0[lane] = (-worth / slack) as f32);
        }
        Some(binding)
    }

    /// Whether the cuts let the state in hand go on with `run`.
    pub fn allow(&self, model: &Model, run: &Run) -> bool {
        let (costs, rows) = (model.costs(&run.pattern), model.problem.rules.entries(&run.pattern));
        let rows: smallvec::SmallVec<[_; 8]> =
            rows.map(|(row, reels)| (row, reels as f64)).collect();
        self.cuts.iter().zip(&self.worths).all(|(cut, worth)| {
            let reels: f64 = rows.iter().map(|&(row, reels)| cut.of_row[row] * reels).sum();
            worth - run.count.float() * (reels + cut.of_allowances(costs)) <= TOLERANCE
        })
    }
}

impl Cut {
    fn new(model: &Model, duals: &[f64]) -> Self {
        let (of_row, of_allowance) = duals.split_at(model.bands.len());
        let scale = of_row.iter().fold(f64::EPSILON, |scale, dual| scale.max(dual.abs()));
        let of_row: Vec<f64> = of_row.iter().map(|dual| dual / scale).collect();
        let leeway =
            of_row.iter().zip(&model.bands).map(|(worth, band)| worth.max(0.0) * band.float());
        Self {
            leeway: leeway.sum(),
            of_allowance: [0, 1].map(|which| of_allowance[which] / scale),
            usual: of_row.iter().map(|own| own * own).sum::<f64>().sqrt(),
            of_row,
        }
    }

    fn worth(&self, state: &State) -> f64 {
        let reels: f64 =
            self.of_row.iter().zip(&state.left).map(|(worth, left)| worth * left.float()).sum();
        reels + self.of_allowances(state.used.spare) - self.leeway
    }

    fn of_allowances(&self, amounts: Allowances<f64>) -> f64 {
        self.of_allowance[0] * amounts[0] + self.of_allowance[1] * amounts[1]
    }
}
