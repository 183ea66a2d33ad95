//! The faults of one job, gathered so that all can be reported together.

use std::fmt::{self, Display};

use crate::model::{Code, Fault, limits};

/// Up to [`limits::FAULTS`] faults. Text is only formatted while there is room for it.
#[derive(Debug, Default)]
pub struct Faults {
    found: Vec<Fault>,
    /// How many of the first faults stand for a value that could not be read.
    unread: usize,
}

impl Faults {
    pub fn add(&mut self, code: Code, path: impl Display, message: impl Display) {
        if self.found.len() >= limits::FAULTS {
            return;
        }
        let path = path.to_string();
        if !self.found[..self.unread].iter().any(|fault| covers(&fault.path, &path)) {
            self.found.push(Fault::new(code, path, message.to_string()));
        }
    }

    #[cfg(feature = "cli")]
    pub fn push(&mut self, fault: Fault) {
        self.add(fault.code, fault.path, fault.message);
    }

    /// Reports a limit of the contract by its name and value.
    pub fn limit(&mut self, path: impl Display, found: impl Display, most: impl Display, of: &str) {
        let remedy = "split the job, or correct the figure";
        let message = format_args!("{found} is above the limit of {most} {of}; {remedy}");
        self.add(Code::LimitExceeded, path, message);
    }

    /// A reader leaves a blank where it could not read a value. From here on, faults at or below
    /// those places are dropped, since they would be faults of the blank.
    pub fn finish_reading(&mut self) {
        self.unread = self.found.len();
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    pub fn into_vec(self) -> Vec<Fault> {
        self.found
    }
}

fn covers(outer: &str, inner: &str) -> bool {
    inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
}

/// A user's text inside a message, cut short so that a result stays small.
pub struct Excerpt<'a>(pub &'a str);

impl Display for Excerpt<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(40) {
            Some((end, _)) => write!(formatter, "{}...", &self.0[..end]),
            None => formatter.write_str(self.0),
        }
    }
}
