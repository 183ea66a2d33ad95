//! A file of any supported format, told apart by its content.

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::hints::Hints;
use super::lines::{is_json_lines, lines, may_hold_several, names_jumbos};
use super::text::unit::Unit;
use super::{prx, table};
use crate::model::{Code, Fault, limits};
use crate::validate::Excerpt;
use crate::wire::job::{self, Draft, Origin};
use crate::wire::{JobMessage, ResultMessage, decode};

/// A job, or the result that rejects it.
pub type Parsed = Result<JobMessage, Box<ResultMessage>>;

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
    Table(Cow<'a, str>),
    /// A table that is not Unicode, and its text as windows-1252.
    GuessedTable(&'a [u8], Cow<'a, str>),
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
        Box::new(self.accounts().map(|(parsed, _)| parsed))
    }

    /// Each job, with how each column was read if it is a table's.
    pub fn accounts(&self) -> Box<dyn Iterator<Item = (Parsed, Vec<String>)> + '_> {
        let Content::Lines(text) = &self.content else {
            return Box::new(std::iter::once_with(|| {
                let mut account = Vec::new();
                let draft = self.draft(&mut account).unwrap_or_else(|fault| {
                    let mut draft = Draft::default();
                    draft.faults.push(fault);
                    draft
                });
                (self.finish(draft, self.stem), account)
            }));
        };
        let overrides = self.hints.overrides(None);
        Box::new(lines(text).map(move |(number, line)| {
            let id = format!("{}-{number}", self.stem.unwrap_or("line"));
            let draft = job::read_json(line.as_bytes(), &overrides);
            (self.finish(Draft { origin: Origin::Line(number), ..draft }, Some(&id)), Vec::new())
        }))
    }

    /// Widths on flags are converted to the unit of the file, or else give it theirs.
    fn finish(&self, mut draft: Draft, id: Option<&str>) -> Parsed {
        let label = self.hints.overrides.unit.as_ref().or(draft.labels.unit.as_ref());
        let unit = label.and_then(|label| Unit::named(label)).filter(|unit| unit.is_of_widths());
        match (label, unit, self.hints.unit()) {
            (Some(label), None, Some(flag)) => {
                let (label, flag) = (Excerpt(label), flag.name);
                let message = format_args!(
                    "`{label}` is no unit that {flag} can be converted to; give the flags \
                        without one"
                );
                draft.faults.add(Code::UnknownValue, "unit", message);
            }
            (None, _, Some(flag)) => draft.labels.unit = Some(flag.name.into()),
            _ => {}
        }
        draft.finish(id, &self.hints.overrides(unit))
    }

    fn draft(&self, account: &mut Vec<String>) -> Result<Draft, Fault> {
        let json = |bytes| Ok(job::read_json(bytes, &self.hints.overrides(None)));
        match &self.content {
            Content::Json(bytes) => json(bytes),
            Content::RecodedJson(text) => json(text.as_bytes()),
            Content::Lines(text) => json(text.as_bytes()),
            Content::Prx(text) => Ok(prx::read(text)),
            Content::Table(text) => table::from_text(text, self.hints, account),
            Content::GuessedTable(bytes, text) => guessed(bytes, text, self.hints, account),
            Content::Workbook(bytes) => table::from_workbook(bytes, self.hints, account),
            Content::Unsupported(what) => {
                let message = format!(
                    "the file is {what}; give JSON, JSON Lines, CSV, TSV, xlsx, xls, ods or PRX"
                );
                Err(Fault::new(Code::UnknownFormat, "", message))
            }
        }
    }
}

/// A header that is only understood as Chinese shows that code page.
fn guessed(
    bytes: &[u8],
    text: &str,
    hints: &Hints,
    account: &mut Vec<String>,
) -> Result<Draft, Fault> {
    let mut chinese = encoding_rs::GBK.decode_without_bom_handling_and_without_replacement(bytes);
    let (mut draft, encoding) = match table::from_text(text, hints, account) {
        Ok(draft) => (draft, "windows-1252"),
        Err(fault) => {
            let draft =
                chinese.take().and_then(|text| table::from_text(&text, hints, account).ok());
            (draft.ok_or(fault)?, "gbk")
        }
    };
    let ids = draft.job.orders.iter().filter_map(|order| Some(&order.id.as_ref()?.0));
    let groups = draft.job.groups.iter().filter_map(|group| Some(&group.id.as_ref()?.0));
    if let Some(label) = ids.chain(groups).chain(&draft.labels.unit).find(|label| !label.is_ascii())
    {
        let message = format!(
            "the file is not valid UTF-8, so text such as `{}` is a guess from {encoding}; \
             if that is wrong, give --encoding",
            Excerpt(label)
        );
        draft.warnings.push(Fault::new(Code::EncodingGuessed, "", message));
    }
    Ok(draft)
}

impl<'a> Content<'a> {
    fn of(bytes: &'a [u8], encoding: Option<&'static Encoding>) -> Self {
        let too_large = bytes.len() > limits::MESSAGE_BYTES;
        match bytes {
            _ if too_large && !may_hold_several(bytes) => return Self::Json(bytes),
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => return Self::Workbook(bytes),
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
        } else if is_markup(start) {
            Self::Unsupported(
                "HTML or XML, whatever its name says, which a spreadsheet can save as xlsx",
            )
        } else if !is_json(start) {
            if encoding_is_guessed { Self::GuessedTable(bytes, text) } else { Self::Table(text) }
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

fn is_json(start: &str) -> bool {
    let opening = &start[..start.floor_char_boundary(4096)];
    let is_list = start.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('{'));
    start.starts_with('{') || is_list || names_jumbos(opening)
}

fn is_markup(start: &str) -> bool {
    let opening = start[..start.floor_char_boundary(16)].to_lowercase();
    ["<html", "<!doctype", "<table", "<?xml", "<meta", "<head", "mime-version"]
        .iter()
        .any(|tag| opening.starts_with(tag))
}
