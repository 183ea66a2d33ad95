//! Simulated annealing over interchanges of reels between runs.

mod adjust;
mod interchange;
mod state;

use fastrand::Rng;
use state::State;

use super::best::Best;
use crate::model::Budget;

/// Starting temperatures: one that loosens the plan, and one that melts it.
pub const WARM: f32 = 0.17;
pub const HOT: f32 = 0.24;
const COLD: f32 = 0.08;
const MOVES_A_TEMPERATURE: usize = 64;

/// Cools from `heat` over the whole budget, starting at the best plan.
pub fn anneal(best: &mut Best, heat: f32, random: &mut Rng, budget: &mut Budget) {
    let problem = best.problem;
    let ticks_an_offer = best.ticks_an_offer();
    if best.is_proven() || !budget.spend(5_000 + 4 * ticks_an_offer) {
        return;
    }
    let mut state = State::new(problem, &best.rows, random.fork());
    let adjust_every = if problem.has_bands() {
        8
    } else if problem.jumbos_can_change() {
        MOVES_A_TEMPERATURE
    } else {
        usize::MAX
    };
    let mut next_offer = 0;
    while budget.spend(50) && !best.is_proven() {
        let progress = budget.progress() as f32;
        let temperature = heat + (COLD - heat) * progress;
        for turn in 1..=MOVES_A_TEMPERATURE {
            let tolerance = temperature * exponential(state.random.u32(1..));
            let (moved, ticks) = if turn % adjust_every == 0 {
                (adjust::adjust(&mut state, tolerance), 150)
            } else {
                interchange::interchange(&mut state, tolerance)
            };
            budget.spend(ticks);
            if moved
                && budget.spent() >= next_offer
                && problem.score_of(&state.tally, state.slots.len()) < best.score
            {
                best.offer(state.rows());
                budget.spend(ticks_an_offer);
                // A large plan improves faster than it can be copied.
                next_offer =
                    budget.spent() + if state.slots.len() > 200 { 8 * ticks_an_offer } else { 0 };
            }
        }
    }
    debug_assert_eq!(state.tally, problem.tally(&state.rows().collect::<Vec<_>>()));
    best.offer(state.rows());
}

/// An exponentially distributed number, near enough, from the bits of a float.
#[inline]
fn exponential(uniform: u32) -> f32 {
    (159.0 - (uniform as f32).to_bits() as f32 / (1 << 23) as f32) * std::f32::consts::LN_2
}
