//! How one file writes its numbers.
//!
//! `1,380` has two readings. Every cell that can only be read one way is a vote, and so is every
//! cell that the jumbo width settles. A doubtful cell follows a flag, or else a unanimous vote.

use super::flaw::Flaw;
use super::number::{self, ONE, Readings};
use super::role;
use crate::import::Hints;
use crate::model::{TotalWidth, Width, WidthError, limits};
use crate::wire::json::exact;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// Which side of the `x` is the width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeat {
    WidthFirst,
    CountFirst,
}

impl DecimalMark {
    pub const ALL: [Self; 2] = [Self::Point, Self::Comma];

    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }
}

impl Repeat {
    pub const ALL: [Self; 2] = [Self::WidthFirst, Self::CountFirst];

    pub fn name(self) -> &'static str {
        match self {
            Self::WidthFirst => "width-first",
            Self::CountFirst => "count-first",
        }
    }
}

pub struct Notation {
    pub jumbo_width: Option<Width>,
    pub mark: Poll<DecimalMark>,
    pub repeat: Poll<Repeat>,
    unit: Option<&'static str>,
}

pub struct Poll<T> {
    pub flag: Option<T>,
    votes: Vec<T>,
    /// What the votes came to when the table was last read through.
    outcome: Option<T>,
    is_closed: bool,
    was_asked: bool,
}

impl<T: Copy + PartialEq> Poll<T> {
    fn new(flag: Option<T>) -> Self {
        Self { flag, votes: Vec::new(), outcome: None, is_closed: false, was_asked: false }
    }

    pub fn vote(&mut self, choice: T) {
        if !self.has_vote_for(choice) {
            self.votes.push(choice);
        }
    }

    pub fn has_vote_for(&self, choice: T) -> bool {
        self.votes.contains(&choice)
    }

    pub fn ask(&mut self) -> Option<T> {
        self.was_asked = true;
        self.flag.or(self.outcome)
    }

    /// Counts the votes, and says whether a cell that asked might now get another answer. Votes
    /// are only ever added, so this soon says no.
    fn settle(&mut self) -> bool {
        let outcome = self.votes.first().copied().filter(|_| self.votes.len() == 1);
        let is_news = outcome != self.outcome || !self.is_closed && self.votes.len() > 1;
        (self.outcome, self.is_closed) = (outcome, self.votes.len() > 1);
        is_news && self.was_asked && self.flag.is_none()
    }
}

/// Whether a reel fits the jumbo, and no more than the most reels a pattern would fill it.
pub fn is_plausible(millionths: i128, jumbo_width: Width) -> bool {
    let jumbo = i128::from(jumbo_width.millionths());
    millionths <= jumbo && millionths.saturating_mul(limits::REELS_A_PATTERN as i128) >= jumbo
}

impl Notation {
    pub fn new(hints: &Hints, is_comma_separated: bool) -> Self {
        let mut mark = Poll::new(hints.decimal_mark);
        // Where the comma is the decimal mark, spreadsheets separate cells with something else.
        if is_comma_separated {
            mark.vote(DecimalMark::Point);
        }
        let unit = hints.overrides.unit.as_deref().and_then(|unit| number::split_unit(unit).1);
        Self { jumbo_width: None, mark, repeat: Poll::new(hints.repeat), unit }
    }

    pub fn unit(&self) -> Option<&'static str> {
        self.unit
    }

    /// Whether the table should be read again.
    pub fn settle(&mut self) -> bool {
        self.mark.settle() | self.repeat.settle()
    }

    /// With no jumbo width the job is refused anyway, and this only keeps its messages sensible.
    pub fn is_plausible(&self, millionths: i128) -> bool {
        self.jumbo_width.map_or(millionths >= 10 * ONE, |jumbo| is_plausible(millionths, jumbo))
    }

    pub fn reel(&mut self, text: &str, is_typed: bool) -> Result<Width, Flaw> {
        let readings = self.measure(text, is_typed)?;
        if let (Readings::Either { point, comma }, None) = (readings, self.mark.flag) {
            match [point, comma].map(|value| self.jumbo_width.is_some() && self.is_plausible(value))
            {
                [true, false] => self.mark.vote(DecimalMark::Point),
                [false, true] => self.mark.vote(DecimalMark::Comma),
                _ => return Err(either(point, comma)),
            }
        }
        width(self.choose(readings)?)
    }

    /// A width that is not a reel's, so that its size says nothing of how it is written.
    pub fn distance(&mut self, text: &str, is_typed: bool) -> Result<Width, Flaw> {
        let readings = self.measure(text, is_typed)?;
        width(self.choose(readings)?)
    }

    pub fn whole(&mut self, text: &str, is_typed: bool) -> Result<u64, Flaw> {
        if let Ok(whole) = text.parse() {
            return Ok(whole);
        }
        let text = number::plain(text);
        let digits = text.trim_end_matches(char::is_alphabetic);
        let word = &text[digits.len()..];
        if role::is_weight(word) {
            return Err(Flaw::NotReels);
        } else if !word.is_empty() && !role::is_pieces(word) && !role::among("x set sets", word) {
            return Err(Flaw::NotANumber);
        }
        let readings = read(digits.trim_start_matches(['x', 'X']).trim(), is_typed)?;
        match readings.all().map(|value| value % ONE == 0) {
            [true, false] => self.mark.vote(DecimalMark::Point),
            [false, true] => self.mark.vote(DecimalMark::Comma),
            _ => {}
        }
        let value = self.choose(readings)?;
        u64::try_from(value / ONE).ok().filter(|_| value % ONE == 0).ok_or(Flaw::NotWhole)
    }

    /// Notes the unit that `text` ends with, and gives the rest.
    pub fn note_unit<'t>(&mut self, text: &'t str) -> Result<&'t str, Flaw> {
        let (rest, Some(unit)) = number::split_unit(text) else { return Ok(text.trim()) };
        match *self.unit.get_or_insert(unit) {
            other if other != unit => Err(Flaw::MixedUnits(unit, other)),
            _ => Ok(rest),
        }
    }

    fn measure(&mut self, text: &str, is_typed: bool) -> Result<Readings, Flaw> {
        if let Some(readings) = number::usual(text).filter(|_| !is_typed) {
            return Ok(readings);
        }
        read(self.note_unit(&number::plain(text))?, is_typed)
    }

    fn choose(&mut self, readings: Readings) -> Result<i128, Flaw> {
        match readings {
            Readings::Plain(value) => Ok(value),
            Readings::Marked(mark, _) if self.mark.flag.is_some_and(|flag| flag != mark) => {
                Err(Flaw::OtherMark)
            }
            Readings::Marked(mark, value) => {
                self.mark.vote(mark);
                Ok(value)
            }
            Readings::Either { point, comma } => match self.mark.ask() {
                Some(DecimalMark::Point) => Ok(point),
                Some(DecimalMark::Comma) => Ok(comma),
                None => Err(either(point, comma)),
            },
        }
    }
}

fn read(text: &str, is_typed: bool) -> Result<Readings, Flaw> {
    if is_typed {
        return Ok(Readings::Plain(exact::scaled(text, 6).ok_or(WidthError::TooPrecise)?));
    }
    number::readings(text)
}

fn width(millionths: i128) -> Result<Width, Flaw> {
    match millionths {
        ..0 => Err(WidthError::Negative.into()),
        _ if millionths > i128::from(limits::UNITS_A_WIDTH) * ONE => {
            Err(WidthError::TooLarge.into())
        }
        _ => Ok(Width::from_millionths(millionths as i64)),
    }
}

fn either(point: i128, comma: i128) -> Flaw {
    Flaw::EitherMark(TotalWidth::from_millionths(point), TotalWidth::from_millionths(comma))
}
