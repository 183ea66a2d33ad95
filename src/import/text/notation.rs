//! How one file writes its numbers.
//!
//! `1,380` has two readings. Every cell that can only be read one way is a vote, and so is every
//! cell that the jumbo width settles. A doubtful cell follows a flag, or else a unanimous vote.

use super::flaw::Flaw;
use super::number::{self, DecimalMark, ONE, Readings};
use super::unit::{self, Class, Unit};
use crate::model::{TotalWidth, Width, WidthError, limits};
use crate::wire::json::exact;

/// Which side of the `x` is the width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Repeat {
    WidthFirst,
    CountFirst,
}

/// A width in millionths of its own unit, or with none of the table's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Distance(pub i128, pub Option<Unit>);

pub struct Notation {
    /// The widest.
    pub jumbo: Option<Distance>,
    pub mark: Poll<DecimalMark>,
    pub repeat: Poll<Repeat>,
    /// Of the reels.
    pub unit: Option<Unit>,
    pub has_fractions: bool,
}

pub struct Poll<T> {
    pub flag: Option<T>,
    pub votes: Vec<T>,
    /// What the votes came to when the table was last read through.
    outcome: Option<T>,
    is_closed: bool,
    was_asked: bool,
}

impl<T: Copy + PartialEq> Poll<T> {
    pub fn new(flag: Option<T>) -> Self {
        Self { flag, votes: Vec::new(), outcome: None, is_closed: false, was_asked: false }
    }

    pub fn vote(&mut self, choice: T) {
        if !self.votes.contains(&choice) {
            self.votes.push(choice);
        }
    }

    pub fn ask(&mut self) -> Option<T> {
        self.was_asked = true;
        self.flag.or(self.outcome)
    }

    /// Counts the votes, and says whether a cell that asked might now get another answer.
    pub fn settle(&mut self) -> bool {
        let outcome = self.votes.first().copied().filter(|_| self.votes.len() == 1);
        let is_news = outcome != self.outcome || !self.is_closed && self.votes.len() > 1;
        (self.outcome, self.is_closed) = (outcome, self.votes.len() > 1);
        is_news && self.was_asked && self.flag.is_none()
    }
}

impl Distance {
    pub fn millionths(self, of: Option<Unit>) -> i128 {
        self.1.zip(of).and_then(|(own, of)| own.convert(self.0, of)).unwrap_or(self.0)
    }
}

/// Whether a reel fits the jumbo, and no more than the most reels a pattern would fill it.
pub fn is_plausible(millionths: i128, jumbo: Width) -> bool {
    let jumbo = i128::from(jumbo.millionths());
    millionths <= jumbo && millionths.saturating_mul(limits::REELS_A_PATTERN as i128) >= jumbo
}

impl Notation {
    pub fn jumbo(&self) -> Option<i128> {
        self.jumbo.map(|jumbo| jumbo.millionths(self.unit))
    }

    /// With no jumbo width the job is refused anyway, and this only keeps its messages sensible.
    pub fn is_plausible(&self, millionths: i128) -> bool {
        let jumbo = self.jumbo().and_then(|jumbo| width(jumbo).ok());
        jumbo.map_or(millionths >= 10 * ONE, |jumbo| is_plausible(millionths, jumbo))
    }

    pub fn reel(&mut self, text: &str, is_typed: bool) -> Result<Width, Flaw> {
        let (readings, unit) = self.read(text, is_typed)?;
        self.note(unit)?;
        if let (Readings::Either { point, comma }, None) = (readings, self.mark.flag) {
            match [point, comma].map(|value| self.jumbo.is_some() && self.is_plausible(value)) {
                [true, false] => self.mark.vote(DecimalMark::Point),
                [false, true] => self.mark.vote(DecimalMark::Comma),
                _ => return Err(either(point, comma)),
            }
        }
        width(self.choose(readings)?)
    }

    pub fn whole(&mut self, text: &str, is_typed: bool) -> Result<u64, Flaw> {
        match self.read(text.trim_matches(['x', 'X', '×']).trim(), is_typed)? {
            (_, Some(unit)) if unit.class != Class::Pieces => Err(Flaw::NotWhole),
            (readings, _) => self.count(readings),
        }
    }

    pub fn count(&mut self, readings: Readings) -> Result<u64, Flaw> {
        let value = self.likely(readings, |value| value % ONE == 0)?;
        u64::try_from(value / ONE).ok().filter(|_| value % ONE == 0).ok_or(Flaw::NotWhole)
    }

    /// Chooses, after a vote for the one reading that passes `test`.
    pub fn likely(
        &mut self,
        readings: Readings,
        test: impl Fn(i128) -> bool,
    ) -> Result<i128, Flaw> {
        match readings.all().map(test) {
            [true, false] => self.mark.vote(DecimalMark::Point),
            [false, true] => self.mark.vote(DecimalMark::Comma),
            _ => {}
        }
        self.choose(readings)
    }

    /// Notes the unit of a reel's width.
    pub fn note(&mut self, unit: Option<Unit>) -> Result<(), Flaw> {
        let Some(unit) = unit else { return Ok(()) };
        if !unit.is_of_widths() {
            return Err(Flaw::NotANumber);
        }
        let other = *self.unit.get_or_insert(unit);
        if other == unit { Ok(()) } else { Err(Flaw::MixedUnits(unit.name, other.name)) }
    }

    pub fn read(&mut self, text: &str, is_typed: bool) -> Result<(Readings, Option<Unit>), Flaw> {
        if let Some(readings) = number::usual(text).filter(|_| !is_typed) {
            return Ok((readings, None));
        }
        let text = number::plain(text);
        let (digits, unit) = unit::split(&text);
        self.has_fractions |= digits.contains('/');
        let typed = || exact::scaled(digits, 6).map(Readings::Plain).ok_or(WidthError::TooPrecise);
        Ok((if is_typed { typed()? } else { number::readings(digits)? }, unit))
    }

    pub fn choose(&mut self, readings: Readings) -> Result<i128, Flaw> {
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

pub fn width(millionths: i128) -> Result<Width, Flaw> {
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
