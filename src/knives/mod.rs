//! The order of the runs, and of the reels in each, that moves the fewest knives.

use crate::model::{Budget, Machine, Plan, Ticks};

/// Never worse than the order given.
pub fn sequence(plan: Plan, machine: &Machine, _seed: u64, budget: &mut Budget) -> Plan {
    if !budget.spend(plan.runs.iter().map(|run| 50 * run.reels.len() as Ticks).sum()) {
        return plan;
    }
    let changes = |plan: &Plan| plan.moved_knives(machine).flatten().filter(|&moved| moved).count();
    let mut sorted = plan.clone();
    sorted.runs.iter_mut().for_each(|run| run.reels = run.pattern());
    sorted.runs.sort_by(|a, b| a.reels.cmp(&b.reels));
    if changes(&sorted) < changes(&plan) { sorted } else { plan }
}
