//! A plan's first runs, known by what they leave to be made.

use std::iter::successors;
use std::sync::Arc;

use super::grid::Grid;
use super::list::Patterns;
use super::model::{Allowances, Model, PAPER};
use super::vector::{halved, restored};
use crate::solver::problem::{Lots, Reels, Run};

/// The first guess at a message to a width: this many parts, of sizes spread evenly on a
/// logarithmic scale.
const GUESSED_PARTS: f32 = 0.5;
/// The first guess at a multiplier: about one over a run's share of the allowance, where there are
/// so many runs to a width.
const GUESSED_RUNS: f64 = 0.4;
const GUESSED_MULTIPLIER: f64 = 0.7;

#[derive(Clone)]
pub struct State {
    /// The most that may still be made of each row, and the same on the grid.
    pub left: Vec<Reels>,
    pub cells: Vec<u16>,
    pub used: Used,
    /// The Lagrange multipliers that keep the expected use of each allowance within what is spare.
    pub multipliers: Allowances<f32>,
    /// The upper halves of the floats of each row's message, one for each cell from 0.
    pub to_width: Vec<u16>,
    pub patterns: Patterns,
    pub runs: Option<Arc<Step>>,
    pub hash: u64,
    /// The logarithm of the estimated weight of its completions, with `used.handicap`.
    pub ln_z: f32,
}

/// What a state's runs have used up.
#[derive(Clone, Copy)]
pub struct Used {
    pub spare: Allowances<f64>,
    /// The part of the paper that went on surplus, which the messages count too.
    pub surplus: f64,
    /// The logarithm of the weight of its single runs.
    pub handicap: f32,
}

pub struct Step {
    pub run: Run,
    pub earlier: Option<Arc<Step>>,
}

/// A run that might come next.
pub struct Next {
    pub run: Run,
    pub marginal: f32,
}

impl Used {
    /// What the messages must share out of each allowance.
    pub fn shared_out(&self) -> Allowances<f32> {
        [(self.spare[0] + self.surplus) as f32, self.spare[1] as f32]
    }

    /// The multipliers' term of `ln_z`.
    pub fn at(&self, multipliers: Allowances<f32>) -> f32 {
        multipliers.iter().zip(self.shared_out()).map(|(price, spare)| price * spare).sum()
    }
}

impl State {
    /// The state before any run but the locked ones, with messages that are a mere guess.
    pub fn root(model: &Model, grid: &Grid, patterns: Patterns) -> Self {
        let cells: Vec<u16> =
            (0..model.most.len()).map(|row| grid.cells(row, model.most[row])).collect();
        let guess = |part| if part == 0 { 0 } else { halved(GUESSED_PARTS / f32::from(part)) };
        let runs = GUESSED_RUNS * cells.len() as f64;
        let multipliers = [0, 1].map(|which| {
            let (spare, step) = (model.allowances[which], model.of_room[which]);
            let is_graded = step > 0.0 && spare > runs * step && !patterns.are_cheapest();
            if is_graded { (GUESSED_MULTIPLIER * runs / spare) as f32 } else { 0.0 }
        });
        Self {
            to_width: cells.iter().flat_map(|&last| (0..=last).map(guess)).collect(),
            left: model.most.clone(),
            used: Used { spare: model.allowances, surplus: 0.0, handicap: 0.0 },
            runs: None,
            hash: 0,
            ln_z: 0.0,
            cells,
            multipliers,
            patterns,
        }
    }

    /// Moves the state from a grid of `old_grain` to `grid`. Its messages then need to settle.
    pub fn regrid(&mut self, old_grain: i64, grid: &Grid) {
        let (scale, old) =
            (grid.grain as f32 / old_grain as f32, std::mem::take(&mut self.to_width));
        let mut first = 0;
        for (row, last) in self.cells.iter_mut().enumerate() {
            let message = &old[first..=first + usize::from(*last)];
            (first, *last) = (first + message.len(), grid.cells(row, self.left[row]));
            self.to_width.push(0);
            self.to_width.extend((1..=*last).map(|part| {
                let cell = (f32::from(part) * scale).round().max(1.0) as usize;
                halved(restored(message[cell.min(message.len() - 1)]) * scale)
            }));
        }
        if let Patterns::Smooth(tilts) = &mut self.patterns {
            let counts = (tilts.len() as f32 / scale) as usize;
            let nearest =
                |count: usize| tilts[((count as f32 * scale) as usize).min(tilts.len() - 1)];
            *tilts = (0..counts).map(nearest).collect();
        }
    }

    /// What is used once `run` is cut too, unless that is more than there is.
    pub fn used_after(&self, model: &Model, run: &Run) -> Option<Used> {
        let (rules, costs, mut used) = (&model.problem.rules, model.costs(&run.pattern), self.used);
        for (row, reels) in rules.entries(&run.pattern) {
            let left =
                Some(self.left[row] - run.count * reels).filter(|&left| left >= Reels::ZERO)?;
            used.surplus += model.surplus(row, left) - model.surplus(row, self.left[row]);
        }
        used.spare = [0, 1].map(|which| used.spare[which] - run.count.float() * costs[which]);
        used.spare[PAPER] -= used.surplus - self.used.surplus;
        used.handicap += if run.count == Lots::ONE { model.single_handicap } else { 0.0 };
        // A pattern may come twice, and the two runs then become one.
        let twins = self.steps().filter(|step| step.run.pattern == run.pattern);
        let most = rules.max_count - model.problem.floor(&run.pattern) - run.count;
        let could_pass = model.most[run.pattern[0].index()] / 1 > most;
        let is_too_long = could_pass && twins.map(|step| step.run.count).sum::<Lots>() > most;
        (used.spare.iter().all(|&spare| spare >= 0.0) && !is_too_long).then_some(used)
    }

    /// The locked runs, and then its own from the first.
    pub fn plan(&self, model: &Model) -> Vec<Run> {
        let own: Vec<&Step> = self.steps().collect();
        model.problem.locked.iter().chain(own.iter().rev().map(|step| &step.run)).cloned().collect()
    }

    fn steps(&self) -> impl Iterator<Item = &Step> {
        successors(self.runs.as_deref(), |step| step.earlier.as_deref())
    }

    pub fn bytes(&self) -> usize {
        let patterns = match &self.patterns {
            Patterns::Listed(_, usable) => usable.len(),
            Patterns::Smooth(tilts) => 8 * tilts.len(),
        };
        400 + 2 * self.to_width.len() + 10 * self.left.len() + patterns
    }
}
