//! The job message.

mod draft;
mod overrides;
pub(crate) mod read;
mod values;
mod write;

use std::time::Duration;

pub use draft::Draft;
pub use overrides::Overrides;
#[cfg(feature = "cli")]
pub use {draft::Origin, read::from_bytes as read_json, values::width_code};

use super::json::Metadata;
use super::{Rejected, ResultMessage};
#[cfg(feature = "cli")]
use crate::model::Failure;
use crate::model::{Control, Fault, Job};
use crate::solver::pipeline;
use crate::validate;

/// A valid job, ready to be solved or published.
#[derive(Clone, Debug)]
pub struct JobMessage {
    pub(crate) labels: Labels,
    pub(crate) job: Job,
    warnings: Vec<Fault>,
    #[cfg(feature = "cli")]
    has_own_id: bool,
}

/// What a job carries only so that its result can hand it back.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    pub id: Option<String>,
    pub unit: Option<String>,
    pub metadata: Option<Metadata>,
}

impl JobMessage {
    /// Reads and validates one job, in UTF-8 or UTF-16. `fallback_id` names a job that has no
    /// `job_id`.
    ///
    /// # Errors
    ///
    /// When the job has faults.
    pub fn from_json(bytes: &[u8], fallback_id: Option<&str>) -> Result<Self, Rejected> {
        let overrides = Overrides::default();
        read::from_bytes(bytes, &overrides).finish(fallback_id, &overrides).map_err(Rejected)
    }

    /// The job's `job_id`, or else the fallback that it was read with.
    pub fn id(&self) -> Option<&str> {
        self.labels.id.as_deref()
    }

    /// How long the job may take, counted from when its [`Control`] is made.
    pub fn time_limit(&self) -> Duration {
        self.job.options.time_limit
    }

    /// Replaces the time limit. Anything above the longest that a job may state counts as that.
    pub fn set_time_limit(&mut self, limit: Duration) {
        self.job.options.time_limit = limit.min(Duration::from_millis(validate::TIME_LIMIT_MS));
    }

    /// The job as one line of JSON, which [`Self::from_json`] reads back.
    pub fn to_json(&self) -> String {
        write::line(self)
    }

    /// Reduces, sequences and checks the plan. Blocks until the result is ready.
    pub fn solve(&self, control: &Control) -> ResultMessage {
        let mut result = match pipeline::run(&self.job, control) {
            Ok(mut solution) => {
                solution.orders = self.job.share_out(&solution.plan);
                solution.warnings.splice(..0, validate::about_production(&self.job));
                ResultMessage::checked(self, solution)
            }
            Err(failure) => ResultMessage::without_plan(&self.labels, failure),
        };
        result.warn_first(&self.warnings);
        result.stamp(control);
        result
    }

    /// The `job_id` that the job itself states. Its result may have had any other fallback.
    #[cfg(feature = "cli")]
    pub(crate) fn own_id(&self) -> Option<&str> {
        self.id().filter(|_| self.has_own_id)
    }

    /// What its reader had to say of the job. The JSON form has no place for these.
    #[cfg(feature = "worker")]
    pub(crate) fn warnings(&self) -> &[Fault] {
        &self.warnings
    }

    /// Adds a warning to this job's result.
    #[cfg(feature = "worker")]
    pub(crate) fn warn(&mut self, warning: Fault) {
        self.warnings.push(warning);
    }

    /// The `rejected` result of a valid job that came in a bad message.
    #[cfg(feature = "worker")]
    pub(crate) fn rejected(&self, fault: Fault) -> ResultMessage {
        ResultMessage::without_plan(&self.labels, Failure::Rejected(vec![fault]))
    }

    /// The `failed` result of this job, with its id and metadata.
    #[cfg(feature = "cli")]
    pub(crate) fn failed(&self, fault: Fault) -> ResultMessage {
        let mut result = ResultMessage::without_plan(&self.labels, Failure::Failed(vec![fault]));
        result.warn_first(&self.warnings);
        result
    }
}
