//! The product on one page.

use crate::model::{Budget, Control, Failure, Figures, Job, Solution, StopReason};

/// Solves a valid job.
pub fn run(job: &Job, control: &Control) -> Result<Solution, Failure> {
    let budget = Budget::new(control, job.options.time_limit, job.options.work_limit);
    let plan = job.plan.merged();
    let made = plan.production();
    Ok(Solution {
        before: Figures::of(&job.plan, job.jumbo_width, &job.machine),
        after: Figures::of(&plan, job.jumbo_width, &job.machine),
        lower_bound: 1,
        jumbo_lower_bound: None,
        stop_reason: budget.stop_reason().unwrap_or(StopReason::Converged),
        stages: Vec::new(),
        produced: job
            .orders
            .iter()
            .map(|order| made.get(&order.width).copied().unwrap_or_default())
            .collect(),
        warnings: Vec::new(),
        plan,
    })
}
