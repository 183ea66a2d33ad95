//! A JSON reader that its caller steers, in one pass and with no tree.
//!
//! serde stops at the first fault and hands over numbers as floats. A job must be answered with
//! all of its faults, and a message of 8 MiB read well inside a time limit of milliseconds.

use std::borrow::Cow;

use crate::model::limits;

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
            _ => Err(self.expected("a value")),
        }
    }

    /// Passes over any value, and gives its text.
    #[inline]
    pub fn raw(&mut self) -> Result<&'a str> {
        self.next_token();
        let start = self.at;
        self.skip()?;
        Ok(&self.text[start..self.at])
    }

    pub fn string(&mut self) -> Result<Cow<'a, str>> {
        self.next_token();
        let start = self.at;
        if !self.skip_string()? {
            return Ok(self.text[start + 1..self.at - 1].into());
        }
        serde_json::from_str(&self.text[start..self.at]).map(Cow::Owned).map_err(|_| {
            self.at = start;
            self.expected("text with no half of a surrogate pair")
        })
    }

    /// Steps into the list or object that [`Self::kind`] has just seen, and says whether it has
    /// a first member.
    #[inline]
    pub fn enter(&mut self, close: u8) -> Result<bool> {
        if self.depth == limits::NESTING {
            return Err(SyntaxError::TooDeep);
        }
        self.at += 1;
        self.next_token();
        let has_member = !self.take(close);
        self.depth += usize::from(has_member);
        Ok(has_member)
    }

    /// After a member, says whether another follows.
    #[inline]
    pub fn more(&mut self, close: u8) -> Result<bool> {
        self.next_token();
        if self.take(b',') {
            Ok(true)
        } else if self.take(close) {
            self.depth -= 1;
            Ok(false)
        } else {
            Err(self.expected(if close == b']' { "`,` or `]`" } else { "`,` or `}`" }))
        }
    }

    pub fn key(&mut self) -> Result<Cow<'a, str>> {
        let key = self.string()?;
        self.colon()?;
        Ok(key)
    }

    pub fn end(&mut self) -> Result<()> {
        match self.next_token() {
            None => Ok(()),
            Some(_) => Err(self.expected("the end of the job")),
        }
    }

    #[inline]
    fn skip(&mut self) -> Result<()> {
        match self.kind()? {
            Kind::Number => self.skip_number(),
            Kind::Text => self.skip_string().map(drop),
            Kind::List => self.skip_members(b']'),
            Kind::Object => self.skip_members(b'}'),
            Kind::Null | Kind::Boolean => {
                let rest = &self.text[self.at..];
                let word = ["null", "true", "false"].into_iter().find(|&w| rest.starts_with(w));
                self.at += word.ok_or_else(|| self.expected("a value"))?.len();
                Ok(())
            }
        }
    }

    fn skip_members(&mut self, close: u8) -> Result<()> {
        let mut more = self.enter(close)?;
        while more {
            if close == b'}' {
                self.next_token();
                self.skip_string()?;
                self.colon()?;
            }
            self.skip()?;
            more = self.more(close)?;
        }
        Ok(())
    }

    #[inline]
    fn skip_number(&mut self) -> Result<()> {
        self.take(b'-');
        if !self.take(b'0') {
            self.digits()?;
        }
        if self.take(b'.') {
            self.digits()?;
        }
        if self.take(b'e') || self.take(b'E') {
            let _signed = self.take(b'+') || self.take(b'-');
            self.digits()?;
        }
        Ok(())
    }

    /// Says whether the string has an escape.
    #[inline]
    fn skip_string(&mut self) -> Result<bool> {
        if !self.take(b'"') {
            return Err(self.expected("a key in double quotes"));
        }
        let mut escaped = false;
        loop {
            self.pass(|byte| byte != b'"' && byte != b'\\' && byte >= b' ');
            self.at += match &self.text.as_bytes()[self.at..] {
                [b'"', ..] => {
                    self.at += 1;
                    return Ok(escaped);
                }
                [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
                [b'\\', b'u', a, b, c, d, ..]
                    if [a, b, c, d].iter().all(|h| h.is_ascii_hexdigit()) =>
                {
                    6
                }
                [b'\\', ..] => return Err(self.expected("an escape such as `\\\\` or `\\n`")),
                _ => return Err(self.expected("a closing `\"`")),
            };
            escaped = true;
        }
    }

    #[inline]
    fn colon(&mut self) -> Result<()> {
        self.next_token();
        if self.take(b':') { Ok(()) } else { Err(self.expected("`:`")) }
    }

    #[inline]
    fn digits(&mut self) -> Result<()> {
        let start = self.at;
        self.pass(|byte| byte.is_ascii_digit());
        if self.at > start { Ok(()) } else { Err(self.expected("a digit")) }
    }

    #[inline]
    fn next_token(&mut self) -> Option<u8> {
        self.pass(|byte| matches!(byte, b' ' | b'\n' | b'\r' | b'\t'));
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline]
    fn pass(&mut self, wanted: impl Fn(u8) -> bool) {
        let (bytes, mut at) = (self.text.as_bytes(), self.at);
        while at < bytes.len() && wanted(bytes[at]) {
            at += 1;
        }
        self.at = at;
    }

    #[inline]
    fn take(&mut self, byte: u8) -> bool {
        let found = self.text.as_bytes().get(self.at) == Some(&byte);
        self.at += usize::from(found);
        found
    }

    #[cold]
    fn expected(&self, expected: &'static str) -> SyntaxError {
        let (read, rest) = self.text.split_at(self.at);
        SyntaxError::Unexpected {
            expected,
            found: rest.chars().next().map_or("the end".into(), |found| format!("{found:?}")),
            line: read.bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: read.rsplit('\n').next().unwrap_or_default().chars().count() + 1,
        }
    }
}
