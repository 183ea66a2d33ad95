//! A result on standard output, in the format that was asked for.

use std::io::{self, IsTerminal, Write};

use super::{Error, Plain, summary};
use crate::report::Report;
use crate::wire::{JobMessage, ResultMessage};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Before and after, then the cutting sheet
    Text,
    /// The result message, one a line
    Json,
    /// The plan, as a table that `reduce` reads back
    Csv,
    /// A printable page with the picture and the cutting sheet
    Html,
    /// A picture of before and after
    Svg,
}

pub struct Output {
    format: Format,
    is_first: bool,
}

impl Format {
    pub fn usual() -> Self {
        if io::stdout().is_terminal() { Self::Text } else { Self::Json }
    }
}

impl Output {
    pub fn new(format: Format) -> Self {
        Self { format, is_first: true }
    }

    /// Refuses several jobs, before any is solved, if the format is a document of one.
    pub fn expect_several(&self) -> Result<(), Error> {
        if matches!(self.format, Format::Text | Format::Json) {
            return Ok(());
        }
        let message = "csv, html and svg each show one job, and there are several; \
            give one at a time, or use --format text or json";
        Err(Error::Usage(message.into()))
    }

    /// A rejected job has no `job`.
    pub fn write(&mut self, job: Option<&JobMessage>, result: &ResultMessage) -> Result<(), Error> {
        let report = || Report::new(job?, result);
        let gap = if std::mem::take(&mut self.is_first) { "" } else { "\n" };
        let document = match self.format {
            Format::Json => return print(&(result.to_json() + "\n")),
            Format::Text => {
                let text = report().map_or_else(|| summary(result), |report| report.text());
                return print(&format!("{gap}{text}"));
            }
            Format::Csv => Report::csv,
            Format::Html => Report::html,
            Format::Svg => Report::svg,
        };
        // A document goes to a file, so whatever needs a look goes where it will be seen.
        let Some(report) = report() else {
            note(&summary(result));
            return Ok(());
        };
        for warning in result.warnings() {
            note(&format!("warning: {}\n", Plain(warning)));
        }
        print(&document(&report))
    }
}

pub fn print(text: &str) -> Result<(), Error> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).map_err(Error::Write)
}

/// Writes to standard error. If that is closed there is nobody to tell.
pub fn note(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
