//! Typed values out of JSON. A bad one is noted as a fault and read as absent, so that the rest
//! of the job is still looked at; only broken syntax ends the reading.

use std::borrow::Cow;
use std::fmt::{self, Display};

use super::read::{MACHINE, OPTIONS};
use crate::model::{Code, Width, WidthError};
use crate::validate::{Excerpt, Faults};
use crate::wire::json::{Cursor, Kind, SyntaxError, exact};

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

/// The keys that an object may have.
pub struct Keys {
    pub known: &'static [&'static str],
    /// How many of the first are required.
    pub required: usize,
}

pub struct Values<'a> {
    pub cursor: Cursor<'a>,
    pub faults: Faults,
}

impl<'a> Values<'a> {
    /// Hands each known key whose value is not `null` to `member`, which must read the value.
    pub fn object(
        &mut self,
        path: &Path,
        keys: &Keys,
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
            match keys.known.iter().position(|&known| known == key) {
                None => {
                    let (home, hint) = (Home(&key), Hint(&key, keys.known));
                    let message = format_args!("is not a known key; {home}{hint}");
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
                        member(self, keys.known[place], &path)?;
                    }
                }
            }
            more = self.cursor.more(b'}')?;
        }
        for place in (0..keys.required).filter(|place| given & 1 << place == 0) {
            self.missing(&Path::Key(path, keys.known[place]));
        }
        Ok(true)
    }

    pub fn missing(&mut self, path: &Path) {
        self.faults.add(Code::MissingKey, path, "is required; add it");
    }

    /// Hands the first `most` items to `item`, and gives the length of the whole list.
    pub fn list(
        &mut self,
        path: &Path,
        most: usize,
        mut item: impl FnMut(&mut Self, &Path) -> Read<()>,
    ) -> Read<usize> {
        let mut length = 0;
        let mut more = self.is(Kind::List, path, "a list, in [ ]")? && self.cursor.enter(b']');
        while more {
            if length < most {
                item(self, &Path::Index(path, length))?;
            } else {
                self.cursor.raw()?;
            }
            length += 1;
            more = self.cursor.more(b']')?;
        }
        Ok(length)
    }

    pub fn text(&mut self, path: &Path) -> Read<Option<Cow<'a, str>>> {
        self.is(Kind::Text, path, "text, in quotes")?.then(|| self.cursor.string()).transpose()
    }

    pub fn flag(&mut self, path: &Path) -> Read<bool> {
        Ok(self.is(Kind::Boolean, path, "true or false")? && self.cursor.raw()? == "true")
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
        let text = if self.cursor.kind()? == Kind::Text {
            self.cursor.string()?
        } else if self.is(Kind::Number, path, "a width, such as 1380 or \"43 1/8\"")? {
            self.cursor.raw()?.into()
        } else {
            return Ok(None);
        };
        let noted = |error: &WidthError| {
            let message = format_args!("`{}` {error}", Excerpt(&text));
            self.faults.add(width_code(*error), path, message);
        };
        Ok(exact::width(&text).inspect_err(noted).ok())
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
            let message =
                format_args!("`{}` is not known; {}", Excerpt(&text), Hint(&text, &names));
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

/// Where a key belongs, if it is known in another object.
struct Home<'a>(&'a str);

impl Display for Home<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let homes = [("machine", MACHINE), ("options", OPTIONS)];
        let home = homes.iter().find(|(_, keys)| keys.known.contains(&self.0));
        home.map_or(Ok(()), |(home, _)| write!(formatter, "move it into `{home}`, or "))
    }
}

/// The known name nearest to a mistyped one, and then all of them.
struct Hint<'a>(&'a str, &'a [&'static str]);

impl Display for Hint<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(typed, known) = *self;
        let typed = Excerpt(typed).to_string().to_lowercase();
        let likeness = |name: &str| strsim::normalized_damerau_levenshtein(&typed, name);
        let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let nearest = nearest.copied().unwrap_or_default();
        write!(formatter, "did you mean `{nearest}`? Known here: {}", known.join(", "))
    }
}
