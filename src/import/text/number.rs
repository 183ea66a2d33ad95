//! The ways in which the text of a cell can be a number, before any context is known.

use std::borrow::Cow;

use super::flaw::Flaw;
use super::unit;
use crate::model::{Width, WidthError};
use crate::wire::json::exact;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// Values in millionths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Readings {
    /// `1380`, `1 380` or `43 1/8`.
    Plain(i128),
    /// `860.5` or `1.380,5`, which show their decimal mark.
    Marked(DecimalMark, i128),
    /// `1,380`.
    Either { point: i128, comma: i128 },
}

pub const ONE: i128 = Width::from_units(1).millionths() as i128;

const FRACTIONS: &str = "½1/2 ¼1/4 ¾3/4 ⅛1/8 ⅜3/8 ⅝5/8 ⅞7/8";
/// Every no-break space becomes this. It only ever marks thousands, or stands before a unit.
pub const HARD_SPACE: char = '\u{a0}';

/// Typographic and full-width characters as their plain equals.
pub fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut plain = String::new();
    for character in text.chars() {
        let fraction = || FRACTIONS.split(' ').find_map(|both| both.strip_prefix(character));
        if let Some(fraction) = fraction() {
            plain.extend([" ", fraction]);
            continue;
        }
        plain.push(match character {
            '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(character) - 0xfee0) as u8),
            '\u{202f}' | '\u{2009}' | '\u{2007}' => HARD_SPACE,
            '×' => 'x',
            '’' => '\'',
            '″' | '”' => '"',
            '–' | '—' | '−' => '-',
            '⁄' => '/',
            other => other,
        });
    }
    plain.into()
}

pub fn is_number(text: &str) -> bool {
    !text.starts_with(char::is_alphabetic) && values(text).is_some()
}

/// Both values that the text may have, in millionths, whatever its unit.
pub fn values(text: &str) -> Option<[i128; 2]> {
    readings(unit::split(&plain(text)).0).ok().map(Readings::all)
}

/// `3/8`, but not the two reels `1380/2150`.
pub fn is_fraction(text: &str) -> bool {
    let parts = text
        .split_once('/')
        .and_then(|(a, b)| Some((a.parse::<u8>().ok()?, b.parse::<u8>().ok()?)));
    parts.is_some_and(|(above, below)| {
        above < below && below.is_power_of_two() && (above % 2 == 1 || below <= 16)
    })
}

/// A short cut for what most cells hold: `1380` or `860.5`.
pub fn usual(text: &str) -> Option<Readings> {
    let (width, _) = exact::plain(text.as_bytes()).filter(|&(_, length)| length == text.len())?;
    let value = width.millionths().into();
    match text.bytes().position(|byte| byte == b'.') {
        None => Some(Readings::Plain(value)),
        Some(point) if text.len() - point == 4 => None,
        Some(_) => Some(Readings::Marked(DecimalMark::Point, value)),
    }
}

pub fn readings(text: &str) -> Result<Readings, Flaw> {
    if let Some(readings) = usual(text) {
        return Ok(readings);
    }
    if text.contains('/') {
        let text = text.replace(['-', HARD_SPACE], " ");
        if text.starts_with(' ') || !is_fraction(text.rsplit(' ').next().unwrap_or_default()) {
            return Err(Flaw::NotANumber);
        }
        return Ok(Readings::Plain(text.parse::<Width>()?.millionths().into()));
    }
    let value = |digits: String| exact::scaled(&digits, 6).ok_or(WidthError::TooPrecise);
    let point = canonical(text, '.', ',').map(value).transpose()?;
    let comma = canonical(text, ',', '.').map(value).transpose()?;
    match (point, comma) {
        (Some(point), Some(comma)) if point == comma => Ok(Readings::Plain(point)),
        (Some(point), Some(comma)) => Ok(Readings::Either { point, comma }),
        (Some(value), None) => Ok(Readings::Marked(DecimalMark::Point, value)),
        (None, Some(value)) => Ok(Readings::Marked(DecimalMark::Comma, value)),
        (None, None) => Err(Flaw::NotANumber),
    }
}

/// The text as a JSON number, if it is sound with these marks for decimals and thousands.
fn canonical(text: &str, decimal: char, thousands: char) -> Option<String> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (sign, text) = text.strip_prefix('-').map_or(("", text), |rest| ("-", rest));
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, _)) if mantissa.contains(thousands) => return None,
        Some((mantissa, exponent)) => (mantissa, exponent.parse::<i8>().ok()?),
        None => (text, 0),
    };
    let (units, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let groups: Vec<&str> = units.split([thousands, ' ', HARD_SPACE, '\'']).collect();
    let well_grouped = groups.len() == 1
        || (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
    let units = groups.concat();
    let sound = well_grouped && is_digits(&units) && is_digits(fraction);
    (sound && units.len() + fraction.len() > 0)
        .then(|| format!("{sign}0{units}.{fraction}e{exponent}"))
}

impl Readings {
    pub fn all(self) -> [i128; 2] {
        match self {
            Self::Plain(value) | Self::Marked(_, value) => [value; 2],
            Self::Either { point, comma } => [point, comma],
        }
    }
}
