//! Changes the patterns together with their sequence, for fewer knife changes.

use crate::knives;
use crate::model::{Budget, Plan};
use crate::reduce::Problem;

/// Takes a legal, sequenced plan and gives one whose score is no worse.
pub fn steer(problem: &Problem, plan: Plan, seed: u64, budget: &mut Budget) -> Plan {
    knives::sequence(plan, &problem.machine, seed, budget)
}
