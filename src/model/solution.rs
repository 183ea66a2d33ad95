//! What solving a job gives back.

use std::time::Duration;

use super::{Band, Cost, Count, Decimal, Fault, Figures, Plan, Quantity, Stage};

/// A checked plan, with its figures.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// In cutting order, no pattern twice.
    pub plan: Plan,
    /// Of the job's plan as written, and of the plan made here for any group of orders alone.
    pub before: Figures,
    /// Of `plan`.
    pub after: Figures,
    /// A proven floor on the number of patterns.
    pub lower_bound: usize,
    /// A proven floor on the jumbos, for a job of orders alone whose one jumbo has no id.
    pub jumbo_lower_bound: Option<Count>,
    /// A proven floor on the paper cost, for a job of orders alone whose jumbos have ids.
    pub paper_cost_lower_bound: Option<Cost>,
    /// One for each group of the job.
    pub groups: Vec<GroupReport>,
    /// What more paper would buy, in order of rising paper cost.
    pub alternatives: Vec<Plan>,
    /// Why the work ended.
    pub stop_reason: StopReason,
    /// The stages that ran.
    pub stages: Vec<StageReport>,
    /// One for each order of the job.
    pub orders: Vec<OrderReport>,
    /// What the job's sender should know.
    pub warnings: Vec<Fault>,
}

/// One group's part of a solution. Its knife changes are those of its runs in the whole line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GroupReport {
    /// Its part of [`Solution::before`].
    pub before: Figures,
    /// Its part of [`Solution::after`].
    pub after: Figures,
    /// A proven floor on its patterns.
    pub lower_bound: usize,
}

/// One order's share of the reels made.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OrderReport {
    /// What was ordered, in reels.
    pub band: Band,
    /// The reels that it gets.
    pub produced: Quantity,
    /// Their weight, where a reel's is known.
    pub produced_kg: Option<Decimal>,
    /// Where they are made: a place in the plan's runs, and the reels from that run.
    pub runs: Vec<(usize, Quantity)>,
}

/// Why there is no plan.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", self.faults().iter().map(Fault::to_string).collect::<Vec<_>>().join("; "))]
#[non_exhaustive]
pub enum Failure {
    /// The job is at fault.
    Rejected(Vec<Fault>),
    /// slitwise is at fault.
    Failed(Vec<Fault>),
}

impl Failure {
    /// Each cause, with its place and remedy.
    pub fn faults(&self) -> &[Fault] {
        let (Self::Rejected(faults) | Self::Failed(faults)) = self;
        faults
    }
}

/// How one stage went.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StageReport {
    /// Which.
    pub stage: Stage,
    /// When it ended.
    pub patterns: usize,
    /// Its time.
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
