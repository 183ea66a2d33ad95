//! Typed values out of JSON. A bad one is noted as a fault and read as absent, so that the rest
//! of the job is still looked at; only broken syntax ends the reading.

use std::borrow::Cow;
use std::fmt::{self, Display};

use super::cursor::{Cursor, Kind, SyntaxError};
use super::exact;
use crate::model::{Code, Decimal, DecimalError, Width, WidthError};
use crate::validate::{Excerpt, Faults};

pub type Read<T> = Result<T, SyntaxError>;

/// Where a value stands. It is spelt out only for a fault.
#[derive(Clone, Copy)]
pub enum Path<'a> {
    Root,
    Key(&'a Path<'a>, &'a str),
    Index(&'a Path<'a>, usize),
}

impl Display for Path<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Root => Ok(()),
            Self::Key(Self::Root, key) => Excerpt(key).fmt(formatter),
            Self::Key(outer, key) => write!(formatter, "{outer}.{}", Excerpt(key)),
            Self::Index(outer, index) => write!(formatter, "{outer}[{index}]"),
        }
    }
}

/// The most items that a list may have, and what they are.
pub type Limit = Option<(usize, &'static str)>;

pub struct Values<'a> {
    pub cursor: Cursor<'a>,
    pub faults: Faults,
    /// The objects, with their keys, in which a misplaced key may belong.
    pub homes: &'a [(&'a str, &'a [&'a str])],
    /// Whether any width was a fraction.
    pub fractions: bool,
}

impl<'a> Values<'a> {
    /// Hands each known key whose value is not `null` to `member`, which must read the value.
    pub fn object(
        &mut self,
        path: &Path,
        keys: &[&'static str],
        required: &[bool],
        mut member: impl FnMut(&mut Self, &'static str, &Path) -> Read<()>,
    ) -> Read<bool> {
        if !self.is(Kind::Object, path, "an object, in { }")? {
            return Ok(false);
        }
        let (mut seen, mut given) = (0_u32, 0_u32);
        let mut more = self.cursor.enter(b'}');
        while more {
            let key = self.cursor.key()?;
            let path = Path::Key(path, &key);
            match keys.iter().position(|&known| known == key) {
                None => {
                    let home = self.homes.iter().find(|(_, keys)| keys.contains(&&*key));
                    let (home, hint) = (home.map(|(home, _)| home), Hint(&key, keys));
                    let remedy = fmt::from_fn(|formatter| match home {
                        Some(home) => write!(formatter, "move it into `{home}`"),
                        None => write!(formatter, "leave it out"),
                    });
                    let message = format_args!("is not a known key; {remedy}{hint}");
                    self.faults.add(Code::UnknownKey, path, message);
                    self.cursor.raw()?;
                }
                Some(place) if seen & 1 << place != 0 => {
                    self.faults.add(Code::DuplicateKey, path, "is given twice; keep one");
                    self.cursor.raw()?;
                }
                Some(place) => {
                    seen |= 1 << place;
                    if self.cursor.kind()? == Kind::Null {
                        self.cursor.raw()?;
                    } else {
                        given |= 1 << place;
                        member(self, keys[place], &path)?;
                    }
                }
            }
            more = self.cursor.more(b'}')?;
        }
        for place in (0..keys.len()).filter(|&place| required[place] && given & 1 << place == 0) {
            self.faults.missing(Path::Key(path, keys[place]));
        }
        Ok(true)
    }

    /// Hands each item within the limit to `item`, and says whether that was the whole of a list.
    pub fn list(
        &mut self,
        path: &Path,
        limit: Limit,
        mut item: impl FnMut(&mut Self, &Path) -> Read<()>,
    ) -> Read<bool> {
        if !self.is(Kind::List, path, "a list, in [ ]")? {
            return Ok(false);
        }
        let (most, of) = limit.unwrap_or((usize::MAX, ""));
        let (mut length, mut more) = (0, self.cursor.enter(b']'));
        while more {
            if length < most {
                item(self, &Path::Index(path, length))?;
            } else {
                self.cursor.raw()?;
            }
            length += 1;
            more = self.cursor.more(b']')?;
        }
        if length > most {
            self.faults.limit(path, length, most, of);
        }
        Ok(length <= most)
    }

    pub fn text(&mut self, path: &Path) -> Read<Option<Cow<'a, str>>> {
        self.is(Kind::Text, path, "text, in quotes")?.then(|| self.cursor.string()).transpose()
    }

    pub fn flag(&mut self, path: &Path) -> Read<Option<bool>> {
        let is_flag = self.is(Kind::Boolean, path, "true or false")?;
        is_flag.then(|| self.cursor.raw().map(|word| word == "true")).transpose()
    }

    pub fn whole(&mut self, path: &Path) -> Read<Option<u64>> {
        if !self.is(Kind::Number, path, "a whole number, without quotes")? {
            return Ok(None);
        }
        let number = self.cursor.raw()?;
        if let Ok(whole) = number.parse() {
            return Ok(Some(whole));
        }
        let (code, remedy) = match exact::scaled(number, 0).map(|n| (n, u64::try_from(n))) {
            Some((_, Ok(whole))) => return Ok(Some(whole)),
            Some((..0, _)) => (Code::OutOfRange, "it cannot be negative"),
            Some(_) => (Code::OutOfRange, "give a smaller number"),
            None => (Code::WrongType, "give a whole number"),
        };
        self.faults.add(code, path, format_args!("is {}; {remedy}", Excerpt(number)));
        Ok(None)
    }

    #[inline]
    pub fn width(&mut self, path: &Path) -> Read<Option<Width>> {
        self.cursor.plain_width().map_or_else(|| self.any_width(path), |width| Ok(Some(width)))
    }

    fn any_width(&mut self, path: &Path) -> Read<Option<Width>> {
        let text = self.exact(path, "a width, such as 1380 or \"43 1/8\"")?;
        self.fractions |= text.as_ref().is_some_and(|text| text.contains('/'));
        Ok(text.and_then(|text| self.noted(exact::width(&text), &text, path, width_code)))
    }

    pub fn decimal(&mut self, path: &Path) -> Read<Option<Decimal>> {
        let code = |error| match error {
            DecimalError::OutOfRange => Code::OutOfRange,
            _ => Code::WrongType,
        };
        let text = self.exact(path, "a number, such as 6700 or 0.25")?;
        Ok(text.and_then(|text| self.noted(text.parse(), &text, path, code)))
    }

    /// The text of a number, which may be in quotes.
    fn exact(&mut self, path: &Path, wanted: &str) -> Read<Option<Cow<'a, str>>> {
        if self.cursor.kind()? == Kind::Text {
            return self.cursor.string().map(Some);
        }
        self.is(Kind::Number, path, wanted)?.then(|| self.cursor.raw().map(Cow::from)).transpose()
    }

    fn noted<T, E: Copy + Display>(
        &mut self,
        parsed: Result<T, E>,
        text: &str,
        path: &Path,
        code: fn(E) -> Code,
    ) -> Option<T> {
        let text = Excerpt(text);
        let note =
            |error: &E| self.faults.add(code(*error), path, format_args!("`{text}` {error}"));
        parsed.inspect_err(note).ok()
    }

    /// One of `all`, by its name.
    pub fn choice<T: Copy, const N: usize>(
        &mut self,
        path: &Path,
        all: [T; N],
        name: fn(T) -> &'static str,
    ) -> Read<Option<T>> {
        let Some(text) = self.text(path)? else { return Ok(None) };
        let names = all.map(name);
        let place = names.iter().position(|&name| name == text);
        if place.is_none() {
            let (hint, text) = (Hint(&text, &names), Excerpt(&text));
            let message = format_args!("`{text}` is not known; leave it out{hint}");
            self.faults.add(Code::UnknownValue, path, message);
        }
        Ok(place.map(|place| all[place]))
    }

    /// Whether the next value is of this kind. If not, it is noted and passed over.
    #[inline]
    fn is(&mut self, kind: Kind, path: &Path, wanted: &str) -> Read<bool> {
        if self.cursor.kind()? == kind {
            return Ok(true);
        }
        let found = Excerpt(self.cursor.raw()?);
        let subject = if matches!(path, Path::Root) { "the job " } else { "" };
        self.faults.add(
            Code::WrongType,
            path,
            format_args!("{subject}is `{found}`; give {wanted}"),
        );
        Ok(false)
    }
}

pub fn width_code(error: WidthError) -> Code {
    if error == WidthError::TooLarge { Code::LimitExceeded } else { Code::InvalidWidth }
}

/// The end of a remedy: the known name nearest to a mistyped one, and the first of them all.
pub struct Hint<'a>(pub &'a str, pub &'a [&'a str]);

impl Display for Hint<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LISTED: usize = 16;
        let typed = Excerpt(self.0).to_string().to_lowercase();
        let known: Vec<String> = self.1.iter().map(|name| Excerpt(name).to_string()).collect();
        let likeness =
            |name: &str| strsim::normalized_damerau_levenshtein(&typed, &name.to_lowercase());
        let names = known.iter().map(|name| (likeness(name), name));
        let Some((_, nearest)) = names.max_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(()) };
        let more = if known.len() > LISTED { ", ..." } else { "" };
        let known = known[..known.len().min(LISTED)].join(", ");
        write!(formatter, ", or did you mean `{nearest}`? Known here: {known}{more}")
    }
}
