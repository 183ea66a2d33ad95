//! A result for people to read.

mod csv;
mod html;
mod palette;
mod picture;
mod safe;
#[cfg(test)]
mod tests;
mod text;
mod words;

pub use safe::Plain;
pub use text::summary;

use crate::model::{Job, Plan};
use crate::wire::result::Reduction;
use crate::wire::{JobMessage, ResultMessage};

/// A job and the plan that answers it.
pub struct Report<'a> {
    job: &'a Job,
    result: &'a ResultMessage,
    reduction: &'a Reduction,
    plan: Plan,
}

impl<'a> Report<'a> {
    /// None for a result with no plan. The result must have passed the checker for this job.
    pub fn new(job: &'a JobMessage, result: &'a ResultMessage) -> Option<Self> {
        let reduction = result.reduction.as_ref()?;
        Some(Self { job: &job.job, result, reduction, plan: reduction.solution(&job.job).plan })
    }

    pub fn text(&self) -> String {
        text::Sheet(self).to_string()
    }

    pub fn csv(&self) -> String {
        csv::Table(self).to_string()
    }

    pub fn svg(&self) -> String {
        picture::Picture::new(self).to_string()
    }

    pub fn html(&self) -> String {
        html::Page(self).to_string()
    }
}
