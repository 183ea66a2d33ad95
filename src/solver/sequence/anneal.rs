//! The search for plans too large to sequence exactly.

use super::snapshot::Snapshot;
use super::walk::Walk;
use crate::model::{Budget, Ticks};

const STEPS_A_TEMPERATURE: usize = 64;
/// With less work than this for each reel, a melted order would not set again in time.
const TICKS_TO_MELT_A_REEL: f64 = 30_000.0;

/// A geometric fall of temperature over a budget.
#[derive(Clone, Copy)]
pub struct Cooling {
    pub hot: f64,
    pub cold: f64,
}

impl Cooling {
    /// Lowers the temperatures if the budget is short for a plan of so many reels.
    pub fn within(self, reels: usize, budget: &Budget) -> Self {
        let plenty = (budget.left() as f64 / (reels as f64 * TICKS_TO_MELT_A_REEL)).min(1.0);
        let scale = 0.4 + 0.6 * plenty.sqrt();
        Self { hot: self.hot * scale, cold: self.cold * scale }
    }

    pub fn temperature(&self, budget: &Budget) -> f64 {
        self.hot * (self.cold / self.hot).powf(budget.progress())
    }
}

/// The work beyond which a plan of so many reels seldom gains another knife.
pub fn enough(reels: usize) -> Ticks {
    let reels = reels as Ticks;
    (250 * reels * reels).min(20_000_000) * reels
}

/// Uses the whole budget, and leaves the best order met in `best`.
pub fn anneal(walk: &mut Walk, reels: usize, best: &mut Snapshot, budget: &mut Budget) {
    // Longer runs share more knives, so a move has more to lose.
    let length = (reels as f64 / walk.line.runs() as f64).clamp(4.0, 14.0);
    let cooling = Cooling { hot: 0.06 + 0.037 * length, cold: 0.075 + 0.009 * length };
    let cooling = cooling.within(reels, budget);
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
