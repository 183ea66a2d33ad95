//! A job as far as its reader got, whatever the format.

use std::fmt::Display;

use super::message::JobMessage;
use super::overrides::Overrides;
use crate::model::{Code, Failure, Fault, Group, GroupId, Job, Unit};
use crate::validate::{self, Faults};
use crate::wire::labels::Labels;
use crate::wire::result::ResultMessage;

/// A message can give the figures of a group only under some id.
const SOLE_GROUP: &str = "paper";

#[derive(Debug, Default)]
pub struct Draft {
    pub labels: Labels,
    /// With a blank for each value that is listed in `faults`.
    pub job: Job,
    pub faults: Faults,
    pub warnings: Vec<Fault>,
    pub origin: Origin,
    /// Whether `job` holds enough to be worth validating.
    pub is_whole: bool,
}

/// Where in its file a job stands, for the messages of its faults.
#[derive(Debug, Default)]
pub enum Origin {
    #[default]
    Whole,
    #[cfg(feature = "cli")]
    Line(usize),
    /// The row of each pattern, and of each order.
    #[cfg(feature = "cli")]
    Rows { patterns: Vec<u32>, orders: Vec<u32> },
}

impl Draft {
    /// A draft with one fault, of the job as a whole.
    pub fn refused(code: Code, message: impl Display) -> Self {
        let mut draft = Self::default();
        draft.faults.add(code, "", message);
        draft
    }

    pub fn finish(
        mut self,
        fallback_id: Option<&str>,
        overrides: &Overrides,
    ) -> Result<JobMessage, Box<ResultMessage>> {
        overrides.apply(&mut self.labels, &mut self.job, &mut self.faults);
        self.job.unit = self.labels.unit.as_deref().and_then(Unit::named);
        if let [group] = self.job.groups.as_mut_slice()
            && *group != Group::default()
        {
            group.id.get_or_insert_with(|| GroupId(SOLE_GROUP.into()));
        }
        #[cfg(feature = "cli")]
        let has_own_id = self.labels.id.is_some();
        self.labels.id = self.labels.id.or_else(|| fallback_id.map(String::from));
        if self.is_whole {
            validate::job(&mut self.job, &mut self.faults);
        }
        if self.faults.is_empty() {
            return Ok(JobMessage {
                labels: self.labels,
                job: self.job,
                warnings: self.warnings,
                #[cfg(feature = "cli")]
                has_own_id,
            });
        }
        let mut faults = self.faults.into_vec();
        for fault in &mut faults {
            let place = self.origin.of(fault);
            fault.message.extend(place);
        }
        let failure = Failure::Rejected(faults);
        Err(Box::new(ResultMessage::without_plan(&self.labels, failure, &self.warnings)))
    }
}

impl Origin {
    #[cfg_attr(not(feature = "cli"), expect(unused_variables))]
    fn of(&self, fault: &Fault) -> Option<String> {
        match self {
            Self::Whole => None,
            #[cfg(feature = "cli")]
            Self::Line(line) => Some(format!(" (line {line} of the file)")),
            #[cfg(feature = "cli")]
            Self::Rows { patterns, orders } => {
                let mut parts = fault.path.split(['[', ']']);
                let rows = match parts.next()? {
                    "patterns" => patterns,
                    "orders" => orders,
                    _ => return None,
                };
                let index: usize = parts.next()?.parse().ok()?;
                Some(format!(" (row {} of the table)", rows.get(index)?))
            }
        }
    }
}
