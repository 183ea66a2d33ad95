//! What the pipeline gives back.

use std::time::Duration;

use super::{Count, Fault, Figures, Plan, Quantity, Stage};

#[derive(Clone, Debug)]
pub struct Solution {
    pub plan: Plan,
    pub before: Figures,
    pub after: Figures,
    pub lower_bound: usize,
    /// Only for a job of orders alone.
    pub jumbo_lower_bound: Option<Count>,
    pub stop_reason: StopReason,
    pub stages: Vec<StageReport>,
    /// Each order's share of the production, in the job's order.
    pub produced: Vec<Quantity>,
    pub warnings: Vec<Fault>,
}

/// Why there is no plan.
#[derive(Clone, Debug)]
pub enum Failure {
    /// The job is at fault.
    Rejected(Vec<Fault>),
    /// We are at fault.
    Failed(Vec<Fault>),
}

#[derive(Clone, Copy, Debug)]
pub struct StageReport {
    pub stage: Stage,
    pub patterns: usize,
    pub elapsed: Duration,
}

/// Why the work on a job ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The objective is patterns, and the lower bound is met.
    ProvenOptimal,
    /// More time is unlikely to help.
    Converged,
    /// The time limit was reached.
    TimeLimit,
    /// The work limit was reached.
    WorkLimit,
    /// The job was told to stop.
    Interrupted,
}

impl StopReason {
    pub(crate) const ALL: [Self; 5] =
        [Self::ProvenOptimal, Self::Converged, Self::TimeLimit, Self::WorkLimit, Self::Interrupted];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::ProvenOptimal => "proven_optimal",
            Self::Converged => "converged",
            Self::TimeLimit => "time_limit",
            Self::WorkLimit => "work_limit",
            Self::Interrupted => "interrupted",
        }
    }
}
