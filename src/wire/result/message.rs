//! A result message, with or without a plan.

use super::notice::Notice;
use super::reduction::Reduction;
use super::write::milliseconds;
use crate::model::{Control, Failure, Fault, Job, Solution, StopReason, limits};
use crate::wire::labels::Labels;

/// The answer to a job: a checked plan, or the reasons why there is none.
#[derive(Clone, Debug)]
pub struct ResultMessage {
    pub(crate) labels: Labels,
    pub(super) status: Status,
    /// There is one exactly when the status is `ok`.
    pub(crate) reduction: Option<Reduction>,
    pub(super) warnings: Vec<Notice>,
    pub(super) errors: Vec<Notice>,
    pub(crate) elapsed_ms: f64,
    pub(super) paused_ms: Option<f64>,
    pub(crate) version: String,
}

/// How a job ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// There is a plan.
    Ok,
    /// The job is at fault.
    Rejected,
    /// slitwise is at fault.
    Failed,
}

/// Why a job was not accepted.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the job is rejected: {}", .0.errors.iter().map(Notice::to_string).collect::<Vec<_>>().join("; "))]
pub struct Rejected(pub(crate) Box<ResultMessage>);

impl Rejected {
    /// The `rejected` result, which lists the job's faults.
    pub fn into_result(self) -> ResultMessage {
        *self.0
    }
}

impl ResultMessage {
    /// Whether there is a plan, and if not, whose fault that is.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The id of the job that this answers.
    pub fn job_id(&self) -> Option<&str> {
        self.labels.id.as_deref()
    }

    /// Why the work ended, when there is a plan.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.reduction.as_ref()?.stop_reason()
    }

    /// Why there is no plan.
    pub fn errors(&self) -> &[Notice] {
        &self.errors
    }

    /// What the job's sender should know, plan or no plan.
    pub fn warnings(&self) -> &[Notice] {
        &self.warnings
    }

    pub(crate) fn with_plan(labels: &Labels, job: &Job, mut solution: Solution) -> Self {
        let warnings = notices(std::mem::take(&mut solution.warnings));
        let reduction = Some(Reduction::new(job, solution));
        Self { reduction, warnings, ..Self::bare(labels, Status::Ok) }
    }

    pub(crate) fn without_plan(labels: &Labels, failure: Failure, warnings: &[Fault]) -> Self {
        let (status, faults) = match failure {
            Failure::Rejected(faults) => (Status::Rejected, faults),
            Failure::Failed(faults) => (Status::Failed, faults),
        };
        let (errors, warnings) = (notices(faults), notices(warnings.to_vec()));
        Self { errors, warnings, ..Self::bare(labels, status) }
    }

    /// Fills in the times, once the result is otherwise finished.
    pub(crate) fn stamp(&mut self, control: &Control) {
        self.elapsed_ms = milliseconds(control.elapsed());
        self.paused_ms = Some(milliseconds(control.paused())).filter(|&paused| paused > 0.0);
    }

    fn bare(labels: &Labels, status: Status) -> Self {
        Self {
            labels: labels.clone(),
            status,
            reduction: None,
            warnings: Vec::new(),
            errors: Vec::new(),
            elapsed_ms: 0.0,
            paused_ms: None,
            version: env!("CARGO_PKG_VERSION").into(),
        }
    }
}

#[cfg(feature = "worker")]
impl ResultMessage {
    /// A `failed` result that is small whatever the job was: no metadata, and a long id cut short.
    pub(crate) fn failed(job_id: Option<&str>, fault: Fault) -> Self {
        let id = job_id.map(|id| id[..id.floor_char_boundary(1024)].to_owned());
        Self::without_plan(&Labels { id, ..Labels::default() }, Failure::Failed(vec![fault]), &[])
    }

    pub(crate) fn before(&self) -> Option<super::reduction::Totals> {
        Some(self.reduction.as_ref()?.before)
    }

    pub(crate) fn after(&self) -> Option<super::reduction::Totals> {
        Some(self.reduction.as_ref()?.after)
    }
}

impl Status {
    pub(crate) const ALL: [Self; 3] = [Self::Ok, Self::Rejected, Self::Failed];

    /// The status as a message spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Rejected => "rejected",
            Self::Failed => "failed",
        }
    }
}

fn notices(faults: Vec<Fault>) -> Vec<Notice> {
    faults.into_iter().take(limits::FAULTS).map(Notice::of).collect()
}
