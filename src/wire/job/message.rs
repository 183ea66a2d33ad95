//! A job message that has passed validation.

use std::time::Duration;

use crate::model::{Failure, Fault, Job, limits};
use crate::wire::labels::Labels;
use crate::wire::result::ResultMessage;

/// A valid job, ready to be solved or published.
#[derive(Clone, Debug)]
pub struct JobMessage {
    pub(crate) labels: Labels,
    pub(crate) job: Job,
    pub(crate) warnings: Vec<Fault>,
    #[cfg(feature = "cli")]
    pub(super) has_own_id: bool,
}

impl JobMessage {
    /// The job's `job_id`, or else the fallback that it was read with.
    pub fn id(&self) -> Option<&str> {
        self.labels.id.as_deref()
    }

    /// How long the job may take, counted from when it is solved.
    pub fn time_limit(&self) -> Duration {
        self.job.options.time_limit
    }

    /// Replaces the time limit. Anything above the longest that a job may state counts as that.
    pub fn set_time_limit(&mut self, limit: Duration) {
        self.job.options.time_limit = limit.min(Duration::from_millis(limits::TIME_LIMIT_MS));
    }

    /// The result of this job when it has no plan, with its id, metadata and warnings.
    pub(crate) fn unsolved(&self, failure: Failure) -> ResultMessage {
        ResultMessage::without_plan(&self.labels, failure, &self.warnings)
    }

    #[cfg(feature = "worker")]
    pub(crate) fn answer_by(&self) -> Option<std::time::SystemTime> {
        self.job.options.answer_by
    }

    /// The `job_id` that the job itself states. Its result may have had any other fallback.
    #[cfg(feature = "cli")]
    pub(crate) fn own_id(&self) -> Option<&str> {
        self.id().filter(|_| self.has_own_id)
    }

    /// What its reader had to say of the job. The JSON form has no place for these.
    #[cfg(feature = "cli")]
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
        self.unsolved(Failure::Rejected(vec![fault]))
    }

    /// The `failed` result of this job, with its id and metadata.
    #[cfg(feature = "cli")]
    pub(crate) fn failed(&self, fault: Fault) -> ResultMessage {
        self.unsolved(Failure::Failed(vec![fault]))
    }
}
