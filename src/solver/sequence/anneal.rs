//! The search for plans too large to sequence exactly.

use super::snapshot::Snapshot;
use super::walk::Walk;
use crate::solver::budget::{Budget, Ticks};

use crate::model::Plan;
use crate::solver::effort::sequence::*;

/// A geometric fall of temperature over a budget.
#[derive(Clone, Copy)]
pub struct Cooling {
    hot: f64,
    cold: f64,
}

impl Cooling {
    /// From one temperature to another, both lower if the budget is short for so many reels.
    pub fn between([hot, cold]: [f64; 2], reels: usize, budget: &Budget) -> Self {
        let plenty = (budget.left() as f64 / (reels as f64 * TICKS_TO_MELT_A_REEL)).min(1.0);
        let scale = COOLEST + (1.0 - COOLEST) * plenty.sqrt();
        Self { hot: hot * scale, cold: cold * scale }
    }

    pub fn temperature(&self, budget: &Budget) -> f64 {
        self.hot * (self.cold / self.hot).powf(budget.progress())
    }
}

/// The work beyond which a plan seldom gains another knife.
pub fn enough(plan: &Plan) -> Ticks {
    let reels: Ticks = plan.runs.iter().map(|run| run.reels.len() as Ticks).sum();
    (ENOUGH_BY_SIZE * reels * reels).min(ENOUGH_FOR_A_REEL) * reels
}

/// Uses the whole budget, and leaves the best order met in `best`.
pub fn anneal(walk: &mut Walk, reels: usize, best: &mut Snapshot, budget: &mut Budget) {
    let length = (reels as f64 / walk.line.runs() as f64).clamp(RUN_LENGTHS[0], RUN_LENGTHS[1]);
    let cooling =
        Cooling::between(COOLING.map(|(least, by_reel)| least + by_reel * length), reels, budget);
    let mut copying = 0;
    'cooling: loop {
        let heat = (-cooling.temperature(budget).recip()).exp() as f32;
        for _ in 0..STEPS_A_TEMPERATURE {
            walk.step(heat);
            // A large plan improves at nearly every step, far too often to copy it each time.
            if copying <= budget.spent() / 8 && best.take_if_better(&walk.line) {
                copying += 2 * reels as Ticks;
            }
            if !budget.spend(walk.take_ticks()) {
                break 'cooling;
            }
        }
    }
    best.take_if_better(&walk.line);
}
