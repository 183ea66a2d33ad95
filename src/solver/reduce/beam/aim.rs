//! Finds the weight of a run at which the beam should search.

use std::mem::replace;

use super::expand::Expander;
use super::state::State;
use crate::solver::budget::Budget;
use crate::solver::effort::beam::AIMING_STEPS;

/// `ln_lambda` lies from so far below `-ln_choices` to this, on the scale of the grid.
const LAMBDAS: (f32, f32) = (8.0, -2.0);
/// `ln_lambda` moves by a share of the entropy to spare: at first, and at most.
const SHARES: [f32; 2] = [0.8, 3.0];
/// That share is multiplied by the first after a step that went too far, and else by the second.
const ADAPTING: [f32; 2] = [0.5, 1.4];
/// The longest step up, and down.
const LONGEST_STEPS: [f32; 2] = [1.2, 3.0];
/// The messages are calm once the expected runs move by less than the first share, and at rest
/// below the second.
const CALM: [f32; 2] = [0.12, 0.03];
/// An entropy within this meets the aim.
const NEAR: f32 = 0.12;
/// One beyond this spoils a pass, however short of time it is.
pub const FAR: f32 = 2.5;

/// Lowers the weight of a run until the completions that dominate the estimate of `state` are only
/// just likely to exist: until their `entropy` a run is as given. Aiming lower bets on luck, and the
/// beam dies; aiming higher wastes it on plans that are longer than need be.
///
/// `runs` are those expected before, or 0 if the messages have never settled. It hurries once the
/// budget's progress passes `until`. Gives the runs now expected, unless it has never had any.
pub fn aim(
    expander: &mut Expander,
    state: &mut State,
    (entropy, mut runs): (f32, f32),
    until: f64,
    budget: &mut Budget,
) -> Option<f32> {
    let ln_grain = (expander.grid.grain as f32).ln();
    let lowest = -LAMBDAS.0 - expander.model.ln_choices - 2.0 * ln_grain;
    let [for_calm, for_a_hurry, most_steps] = AIMING_STEPS;
    let least_steps = if runs == 0.0 { for_calm } else { 1 };
    let (mut share, mut last_to_spare, mut settled_at) = (SHARES[0], 0.0, expander.ln_lambda);
    for step in 1..=most_steps {
        let mut next = state.clone();
        let expected = expander.settle(&mut next, runs > 0.0, budget);
        if budget.is_over() || !next.ln_z.is_finite() {
            break;
        }
        let to_spare = expander.entropy(&next, &expected) - entropy;
        let change = (replace(&mut runs, expected.runs) / runs - 1.0).abs();
        (*state, settled_at) = (next, expander.ln_lambda);
        let is_rough = step < least_steps || step < for_a_hurry && to_spare.abs() > FAR;
        if to_spare.abs() < NEAR && change < CALM[1] || budget.progress() > until && !is_rough {
            break;
        }
        if change < CALM[0] {
            // Where the runs are sensitive to the weight, full steps would swing to and fro.
            if last_to_spare != 0.0 {
                share *= ADAPTING[usize::from(to_spare * last_to_spare > 0.0)];
            }
            (share, last_to_spare) = (share.min(SHARES[1]), to_spare);
            let fall = (share * to_spare).clamp(-LONGEST_STEPS[0], LONGEST_STEPS[1]);
            expander.ln_lambda = (settled_at - fall).clamp(lowest, LAMBDAS.1);
            if expander.ln_lambda == settled_at {
                break;
            }
        }
    }
    expander.ln_lambda = settled_at;
    (runs > 0.0).then_some(runs)
}
