//! The result message.

mod reduction;
mod verify;
mod wire;

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use reduction::Reduction;
#[cfg(feature = "cli")]
pub use reduction::Totals;
pub use wire::ResultError;

use super::job::{JobMessage, Labels};
use crate::model::{Control, Failure, Fault, Solution, StopReason, limits};

/// The answer to a job: a checked plan, or the reasons why there is none.
#[derive(Clone, Debug)]
pub struct ResultMessage {
    pub(crate) labels: Labels,
    status: Status,
    /// There is one exactly when the status is `ok`.
    pub(crate) reduction: Option<Reduction>,
    warnings: Vec<Notice>,
    errors: Vec<Notice>,
    pub(crate) elapsed_ms: f64,
    paused_ms: Option<f64>,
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

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Notice {
    /// One of the stable codes in `docs/errors.md`. A later release may know more of them.
    pub code: String,
    /// Where, such as `patterns[3].reels`. Empty when it is the job as a whole.
    #[serde(default)]
    pub path: String,
    /// The cause and its remedy.
    pub message: String,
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
    /// Reads a result. Keys and codes that this release does not know are passed over.
    ///
    /// # Errors
    ///
    /// When the bytes are not a result message.
    pub fn from_json(bytes: &[u8]) -> Result<Self, ResultError> {
        wire::read(bytes)
    }

    /// The result as one line of JSON.
    pub fn to_json(&self) -> String {
        wire::write(self)
    }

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

    /// The result for `solution` if the checker passes it, and else a `failed` one.
    pub(crate) fn checked(job: &JobMessage, mut solution: Solution) -> Self {
        let warnings = notices(std::mem::take(&mut solution.warnings));
        let reduction = Some(Reduction::new(&job.job, solution));
        let result = Self { reduction, warnings, ..Self::bare(&job.labels, Status::Ok) };
        let mut faults = result.verify(job);
        if faults.is_empty() {
            return result;
        }
        for fault in &mut faults {
            fault.message += "; this is a fault in slitwise, so please report it with the job";
        }
        Self::without_plan(&job.labels, Failure::Failed(faults))
    }

    pub(crate) fn without_plan(labels: &Labels, failure: Failure) -> Self {
        let (status, faults) = match failure {
            Failure::Rejected(faults) => (Status::Rejected, faults),
            Failure::Failed(faults) => (Status::Failed, faults),
        };
        Self { errors: notices(faults), ..Self::bare(labels, status) }
    }

    pub(crate) fn warn_first(&mut self, warnings: &[Fault]) {
        self.warnings.splice(..0, notices(warnings.to_vec()));
        self.warnings.truncate(limits::FAULTS);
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
        Self::without_plan(&Labels { id, ..Labels::default() }, Failure::Failed(vec![fault]))
    }

    pub(crate) fn before(&self) -> Option<crate::model::Figures> {
        Some(self.reduction.as_ref()?.before.figures())
    }

    pub(crate) fn after(&self) -> Option<crate::model::Figures> {
        Some(self.reduction.as_ref()?.after.figures())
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

impl fmt::Display for Notice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colon = if self.path.is_empty() { "" } else { ": " };
        write!(formatter, "{}{colon}{} [{}]", self.path, self.message, self.code)
    }
}

fn notices(faults: Vec<Fault>) -> Vec<Notice> {
    let notice = |Fault { code, path, message }| Notice { code: code.name().into(), path, message };
    faults.into_iter().take(limits::FAULTS).map(notice).collect()
}

fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}
