//! The faults of one job, gathered so that all can be reported together.

use std::fmt::{self, Display};

use crate::model::{Code, Decimal, Fault, Width, limits};

/// Up to [`limits::FAULTS`] faults. Text is only formatted while there is room for it.
#[derive(Debug, Default)]
pub struct Faults {
    found: Vec<Fault>,
    /// The places of values that could not be read.
    unread: Vec<String>,
}

impl Faults {
    pub fn add(&mut self, code: Code, path: impl Display, message: impl Display) {
        if self.is_full() {
            return;
        }
        let path = path.to_string();
        if !self.unread.iter().any(|unread| covers(unread, &path)) {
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

    pub fn missing(&mut self, path: impl Display) {
        self.add(Code::MissingKey, path, "is required; add it");
    }

    /// Says whether `value` is from 0 to `most`, and reports it if not.
    pub fn at_most<T>(&mut self, path: impl Display, value: T, most: T) -> bool
    where
        T: Display + PartialOrd + Default,
    {
        let within = T::default() <= value && value <= most;
        if !within {
            self.add(Code::OutOfRange, path, format_args!("is {value}; give 0 to {most}"));
        }
        within
    }

    /// Says whether `value` is above 0 and at most `most`, and reports it if not.
    pub fn positive(&mut self, path: impl Display, value: Decimal, most: Decimal) -> bool {
        let within = Decimal::ZERO < value && value <= most;
        if !within {
            let message = format_args!("is {value}; give more than 0, and at most {most}");
            self.add(Code::OutOfRange, path, message);
        }
        within
    }

    /// Says whether a reel or a jumbo can be this wide, and reports it if not.
    pub fn width(&mut self, path: impl Display, width: Width, remedy: &str) -> bool {
        if width <= Width::ZERO {
            self.add(Code::OutOfRange, path, format_args!("is {width}; {remedy}"));
        } else if width > Width::MOST {
            self.limit(path, width, Width::MOST, "units a width");
        }
        Width::ZERO < width && width <= Width::MOST
    }

    /// A reader leaves a blank where it could not read a value. From here on, faults at or below
    /// those places are dropped, since they would be faults of the blank.
    pub fn finish_reading(&mut self) {
        self.unread.extend(self.found.iter().map(|fault| fault.path.clone()));
    }

    /// Drops faults at or below `path`, which is blank because of a fault elsewhere.
    pub fn excuse(&mut self, path: &str) {
        self.unread.push(path.into());
    }

    /// Whether something at or below `path` could not be read, so that its absence proves nothing.
    pub fn is_unread(&self, path: impl Display) -> bool {
        let path = path.to_string();
        self.unread.iter().any(|unread| covers(&path, unread))
    }

    pub fn is_full(&self) -> bool {
        self.found.len() >= limits::FAULTS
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
