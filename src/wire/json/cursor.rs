//! A JSON reader that its caller steers, in one pass and with no tree.
//!
//! serde stops at the first fault and hands over numbers as floats. A job must be answered with
//! all of its faults, and a message of 8 MiB read well inside a time limit of milliseconds.

use std::borrow::Cow;

use super::exact;
use super::scan::{self, Stop};
use crate::model::{Width, limits};

#[derive(Debug, thiserror::Error)]
pub enum SyntaxError {
    #[error(
        "the job is not valid JSON: expected {expected} at line {line}, column {column}, \
         but found {found}; correct the text there"
    )]
    Unexpected { expected: &'static str, found: String, line: usize, column: usize },
    #[error("the job is above the limit of {} levels of nesting; flatten it", limits::NESTING)]
    TooDeep,
}

type Result<T> = std::result::Result<T, SyntaxError>;

/// What the next value is, judged by its first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Null,
    Boolean,
    Number,
    Text,
    List,
    Object,
}

pub struct Cursor<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, depth: 0 }
    }

    #[inline]
    pub fn kind(&mut self) -> Result<Kind> {
        match self.next_token() {
            Some(b'-' | b'0'..=b'9') => Ok(Kind::Number),
            Some(b'"') => Ok(Kind::Text),
            Some(b'[') => Ok(Kind::List),
            Some(b'{') => Ok(Kind::Object),
            Some(b't' | b'f') => Ok(Kind::Boolean),
            Some(b'n') => Ok(Kind::Null),
            _ => Err(self.error(Stop::Expected(scan::VALUE, self.at))),
        }
    }

    /// Passes over any value, and gives its text.
    #[inline]
    pub fn raw(&mut self) -> Result<&'a str> {
        self.next_token();
        self.advance(scan::value(self.text.as_bytes(), self.at, self.depth))
    }

    /// Takes the next value only if it is a plain decimal, as nearly every width is.
    #[inline]
    pub fn plain_width(&mut self) -> Option<Width> {
        self.next_token();
        let (width, length) = exact::plain(&self.text.as_bytes()[self.at..])?;
        self.at += length;
        Some(width)
    }

    #[inline]
    pub fn string(&mut self) -> Result<Cow<'a, str>> {
        self.next_token();
        let start = self.at;
        let quoted = self.advance(scan::string(self.text.as_bytes(), start))?;
        if !quoted.as_bytes().contains(&b'\\') {
            return Ok(quoted[1..quoted.len() - 1].into());
        }
        let unpaired = Stop::Expected("text with no half of a surrogate pair", start);
        serde_json::from_str(quoted).map(Cow::Owned).map_err(|_| self.error(unpaired))
    }

    /// Steps into the list or object that [`Self::kind`] has just seen, and says whether it has
    /// a first member. A job's own structure is far shallower than the limit.
    pub fn enter(&mut self, close: u8) -> bool {
        self.at += 1;
        let is_empty = self.next_token() == Some(close);
        self.at += usize::from(is_empty);
        self.depth += usize::from(!is_empty);
        !is_empty
    }

    /// After a member, says whether another follows.
    #[inline]
    pub fn more(&mut self, close: u8) -> Result<bool> {
        let step = scan::after_member(self.text.as_bytes(), self.at, close);
        let (at, more) = step.map_err(|stop| self.error(stop))?;
        self.at = at;
        self.depth -= usize::from(!more);
        Ok(more)
    }

    #[inline]
    pub fn key(&mut self) -> Result<Cow<'a, str>> {
        let key = self.string()?;
        self.advance(scan::colon(self.text.as_bytes(), self.at))?;
        Ok(key)
    }

    pub fn end(&mut self) -> Result<()> {
        match self.next_token() {
            None => Ok(()),
            Some(_) => Err(self.error(Stop::Expected("the end of the job", self.at))),
        }
    }

    #[inline]
    fn advance(&mut self, step: std::result::Result<usize, Stop>) -> Result<&'a str> {
        let end = step.map_err(|stop| self.error(stop))?;
        Ok(&self.text[std::mem::replace(&mut self.at, end)..end])
    }

    #[inline]
    fn next_token(&mut self) -> Option<u8> {
        self.at = scan::blanks(self.text.as_bytes(), self.at);
        self.text.as_bytes().get(self.at).copied()
    }

    #[cold]
    fn error(&self, stop: Stop) -> SyntaxError {
        let Stop::Expected(expected, at) = stop else { return SyntaxError::TooDeep };
        let (read, rest) = self.text.split_at(at);
        SyntaxError::Unexpected {
            expected,
            found: rest.chars().next().map_or("the end".into(), |found| format!("{found:?}")),
            line: read.bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: read.rsplit('\n').next().unwrap_or_default().chars().count() + 1,
        }
    }
}
