//! A file of any supported format, told apart by its content.

mod prx;
mod table;
#[cfg(test)]
pub mod tests;

use std::borrow::Cow;

use encoding_rs::Encoding;

pub use table::{DecimalMark, Repeat, is_plausible};

use crate::model::{Code, limits};
use crate::wire::job::{self, Draft, Origin, Overrides};
use crate::wire::json::Cursor;
use crate::wire::{JobMessage, ResultMessage, decode};

/// A job, or the result that rejects it.
pub type Parsed = Result<JobMessage, Box<ResultMessage>>;

/// What a file cannot always say for itself.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub overrides: Overrides,
    pub encoding: Option<&'static Encoding>,
    pub decimal_mark: Option<DecimalMark>,
    pub repeat: Option<Repeat>,
    pub sheet: Option<String>,
}

/// A file whose format is known, and whose jobs are read one at a time.
pub struct Source<'a> {
    content: Content<'a>,
    stem: Option<&'a str>,
    hints: &'a Hints,
}

enum Content<'a> {
    /// A JSON job, or bytes that its reader will refuse with the right words.
    Json(&'a [u8]),
    RecodedJson(String),
    Lines(Cow<'a, str>),
    Prx(Cow<'a, str>),
    Table {
        text: Cow<'a, str>,
        encoding_is_guessed: bool,
    },
    Workbook(&'a [u8]),
    Unsupported(&'static str),
}

impl<'a> Source<'a> {
    /// `stem` names the jobs that have no id.
    pub fn new(bytes: &'a [u8], stem: Option<&'a str>, hints: &'a Hints) -> Self {
        Self { content: Content::of(bytes, hints.encoding), stem, hints }
    }

    pub fn holds_several(&self) -> bool {
        matches!(self.content, Content::Lines(_))
    }

    pub fn jobs(&self) -> Box<dyn Iterator<Item = Parsed> + '_> {
        let overrides = &self.hints.overrides;
        let Content::Lines(text) = &self.content else {
            return Box::new(std::iter::once_with(|| self.draft().finish(self.stem, overrides)));
        };
        Box::new(lines(text).map(|(number, line)| {
            let id = format!("{}-{number}", self.stem.unwrap_or("line"));
            let draft = job::read_json(line.as_bytes(), overrides);
            Draft { origin: Origin::Line(number), ..draft }.finish(Some(&id), overrides)
        }))
    }

    fn draft(&self) -> Draft {
        let overrides = &self.hints.overrides;
        match &self.content {
            Content::Json(bytes) => job::read_json(bytes, overrides),
            Content::RecodedJson(text) => job::read_json(text.as_bytes(), overrides),
            Content::Lines(text) => job::read_json(text.as_bytes(), overrides),
            Content::Prx(text) => prx::read(text),
            Content::Table { text, encoding_is_guessed } => {
                table::from_text(text, *encoding_is_guessed, self.hints)
            }
            Content::Workbook(bytes) => table::from_workbook(bytes, self.hints),
            Content::Unsupported(what) => Draft::refused(
                Code::UnknownFormat,
                format_args!("the file is {what}; give JSON, JSON Lines, CSV, TSV, xlsx or PRX"),
            ),
        }
    }
}

impl<'a> Content<'a> {
    fn of(bytes: &'a [u8], encoding: Option<&'static Encoding>) -> Self {
        let too_large = bytes.len() > limits::MESSAGE_BYTES;
        match bytes {
            _ if too_large && !may_hold_several(bytes) => return Self::Json(bytes),
            [b'P', b'K', 3, 4, ..] => return Self::Workbook(bytes),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                return Self::Unsupported("an old xls workbook, or one with a password");
            }
            [b'%', b'P', b'D', b'F', ..] => return Self::Unsupported("a PDF"),
            _ => {}
        }
        let (text, encoding_is_guessed) = match encoding {
            Some(encoding) => (encoding.decode(bytes).0, false),
            None => match decode::unicode(bytes) {
                Ok(text) => (text, false),
                Err(_) => (decode::guess(bytes).into(), true),
            },
        };
        let start = text.trim_start();
        if start.is_empty() {
            Self::Unsupported("empty")
        } else if start.starts_with("PRX0") {
            Self::Prx(text)
        } else if !is_json(start) {
            Self::Table { text, encoding_is_guessed }
        } else if encoding_is_guessed {
            Self::Json(bytes)
        } else if is_json_lines(start) {
            Self::Lines(text)
        } else if encoding.is_some() {
            Self::RecodedJson(text.into_owned())
        } else {
            Self::Json(bytes)
        }
    }
}

/// Whether a file that starts like this can be JSON Lines, the one format with no limit of size.
pub fn may_hold_several(start: &[u8]) -> bool {
    start.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'{')
}

/// The lines that are not blank, each with its number.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    // Files that were joined together have a byte-order mark at the start of each.
    let lines =
        text.split(line_end(text)).map(|line| line.trim_start_matches('\u{feff}').trim_end());
    (1..).zip(lines).filter(|(_, line)| !line.is_empty())
}

fn is_json(start: &str) -> bool {
    let opening = &start[..start.floor_char_boundary(4096)];
    let is_list = start.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('{'));
    start.starts_with('{') || is_list || opening.contains("\"jumbo_width\":")
}

/// One broken line must not hide the jobs on the others. A single job that is spread over lines
/// has no whole object on its first line, and no whole job on its last.
pub fn is_json_lines(text: &str) -> bool {
    let is_object = |line: &str| {
        let mut cursor = Cursor::new(line);
        line.trim_start().starts_with('{') && cursor.raw().is_ok() && cursor.end().is_ok()
    };
    let (text, end) = (text.trim(), line_end(text));
    let Some(((first, _), (_, last))) = text.split_once(end).zip(text.rsplit_once(end)) else {
        return false;
    };
    is_object(first) || is_object(last) && last.contains("\"jumbo_width\"")
}

fn line_end(text: &str) -> char {
    if text.trim_end().contains('\n') { '\n' } else { '\r' }
}
