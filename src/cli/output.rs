//! A result, in the format that was asked for.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::destination::Destination;
pub use super::destination::print;
use super::exit::Error;
use crate::report::{self, Plain, Report, summary};
use crate::wire::{JobMessage, ResultMessage};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Before and after, then the cutting sheet
    Text,
    /// The result message, one a line
    Json,
    /// The plan, as a table that `reduce` reads back
    Csv,
    /// A workbook of the cutting sheet, the orders and the summary, which `reduce` reads back
    Xlsx,
    /// A printable page with the savings, the cutting sheet and the picture
    Html,
    /// A printable page with the cutting sheet alone
    Sheet,
    /// A picture of before and after
    Svg,
}

impl Format {
    /// The first is the one that a new file gets.
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Text => &["txt"],
            Self::Json => &["json", "jsonl", "ndjson"],
            Self::Csv => &["csv"],
            Self::Xlsx => &["xlsx"],
            Self::Html | Self::Sheet => &["html", "htm"],
            Self::Svg => &["svg"],
        }
    }

    fn of(path: &Path) -> Result<Self, Error> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut formats = Self::value_variants().iter().copied();
        formats.find(|format| format.extensions().contains(&extension.as_str())).ok_or_else(|| {
            let remedy = match extension.as_str() {
                "pdf" => "write .html, and print that to PDF from a browser",
                _ => "end it with .txt, .json, .csv, .xlsx, .html or .svg, or give --format",
            };
            Error::Usage(format!("{} names no format; {remedy}", path.display()))
        })
    }
}

pub struct Output {
    format: Format,
    destination: Destination,
    is_first: bool,
}

impl Output {
    /// `usual` is the format where nothing names one and no terminal shows it.
    pub fn new(
        format: Option<Format>,
        usual: Format,
        path: Option<&Path>,
        inputs: &[PathBuf],
    ) -> Result<Self, Error> {
        let destination = Destination::of(path);
        let is_shown = matches!(destination, Destination::Stdout) && io::stdout().is_terminal();
        let format = match (format, &destination) {
            (Some(Format::Xlsx), _) if is_shown => {
                return Err(Error::Usage("a terminal cannot show xlsx; give -o FILE".into()));
            }
            (Some(format), _) => format,
            (None, Destination::File { path, .. }) => Format::of(path)?,
            (None, _) if is_shown => Format::Text,
            (None, _) => usual,
        };
        destination.prepare(inputs)?;
        Ok(Self { format, destination, is_first: true })
    }

    /// Refuses several jobs, before any is solved, if they would share a document of one.
    pub fn expect_several(&self) -> Result<(), Error> {
        if matches!(self.format, Format::Text | Format::Json) || self.is_folder() {
            return Ok(());
        }
        let message = "this format shows one job, and there are several; \
            give -o FOLDER/ with --format for a file each, or use --format text or json";
        Err(Error::Usage(message.into()))
    }

    /// A rejected job has no `job`.
    pub fn write(&mut self, job: Option<&JobMessage>, result: &ResultMessage) -> Result<(), Error> {
        let report = || Report::new(job?, result);
        let gap = if std::mem::take(&mut self.is_first) || self.is_folder() { "" } else { "\n" };
        let bytes = match self.format {
            Format::Json => Some((result.to_json() + "\n").into_bytes()),
            Format::Text => {
                let text = report().map_or_else(|| summary(result), |it| report::text(&it));
                Some(format!("{gap}{text}").into_bytes())
            }
            Format::Csv => report().map(|it| report::csv(&it).into_bytes()),
            Format::Html => report().map(|it| report::html(&it).into_bytes()),
            Format::Sheet => report().map(|it| report::sheet(&it).into_bytes()),
            Format::Svg => report().map(|it| report::svg(&it).into_bytes()),
            Format::Xlsx => (report().map(|it| report::xlsx(&it)).transpose())
                .map_err(|error| Error::Write(io::Error::other(error)))?,
        };
        // What goes to a file is not seen, so whatever needs a look goes to standard error.
        if bytes.is_none() || !matches!(self.destination, Destination::Stdout) {
            note(&summary(result));
        } else if !matches!(self.format, Format::Text | Format::Json) {
            result.warnings().iter().for_each(|it| note(&format!("warning: {}\n", Plain(it))));
        }
        let Some(bytes) = bytes else { return Ok(()) };
        self.destination.write(result.job_id(), self.format.extensions()[0], &bytes)
    }

    fn is_folder(&self) -> bool {
        matches!(self.destination, Destination::Folder { .. })
    }
}

/// Writes to standard error. If that is closed there is nobody to tell.
pub fn note(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
