//! The order of the runs, and of the reels in each, that moves the fewest knives.

mod affinity;
mod align;
mod anneal;
mod exact;
mod follow;
mod line;
mod snapshot;
mod start;
mod stops;
mod walk;

#[cfg(test)]
mod tests;

pub use anneal::{Cooling, enough};
pub use line::{Line, Slot};
pub use snapshot::Snapshot;
pub use walk::Walk;

use crate::model::{Machine, Plan};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::sequence::TICKS_FOR_CERTAINTY;

/// Never worse than the order given, which is kept unless another is better. Groups, which must
/// be in order, stay so.
pub fn sequence(plan: Plan, machine: &Machine, seed: u64, budget: &mut Budget) -> Plan {
    let reels: usize = plan.runs.iter().map(|run| run.reels.len()).sum();
    let no_choice = plan.runs.len() < 2 && machine.knife_positions.is_empty();
    if no_choice || reels == 0 || !budget.spend(15 * reels as Ticks) {
        return plan;
    }
    let mut line = Line::new(&plan, machine);
    let mut best = Snapshot::of(&line);
    let enough = enough(&plan);
    let allowance = enough.max(TICKS_FOR_CERTAINTY).min(budget.left() / 2);
    if exact::solve(&mut line, allowance, budget) {
        best.take_if_better(&line);
    } else {
        start::sort(&mut line, budget);
        best.take_if_better(&line);
        let mut walk = Walk::new(line, plan.runs.len(), seed, budget);
        budget.with_cap(enough, |budget| anneal::anneal(&mut walk, reels, &mut best, budget));
    }
    best.plan(machine, |slot| plan.runs.get(slot.run()).cloned())
}
