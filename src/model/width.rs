//! Exact widths, held in millionths of the job's unit.

use std::fmt;
use std::ops::Mul;
use std::str::FromStr;

use super::count::{Count, Quantity, additive};

const DECIMALS: u32 = 6;
const SCALE: i64 = 10_i64.pow(DECIMALS);

/// A distance across the jumbo: a reel, a kerf, a trim or a knife position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Width(i64);

/// Widths summed over many jumbos, which needs 128 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TotalWidth(i128);

/// Why a text is not a width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WidthError {
    /// It is no number.
    #[error("is not a width; write a number such as 1380, 15.375 or \"43 1/8\"")]
    Malformed,
    /// It is below 0.
    #[error("is negative; widths are measured from the near edge")]
    Negative,
    /// It has more than six decimals.
    #[error("needs more than six decimals; round it, or use a smaller unit")]
    TooPrecise,
    /// It is above a million units.
    #[error("is above the limit of 1000000 units a width; use a larger unit")]
    TooLarge,
}

impl Width {
    /// No width at all.
    pub const ZERO: Self = Self(0);
    /// The widest that a job may state.
    pub const MOST: Self = Self::from_units(1_000_000);

    /// So many millionths of the job's unit.
    pub const fn from_millionths(millionths: i64) -> Self {
        Self(millionths)
    }

    /// So many whole units. A text such as `43 1/8` is read with [`str::parse`].
    pub const fn from_units(units: i64) -> Self {
        Self(units.saturating_mul(SCALE))
    }

    /// In millionths of the job's unit.
    pub const fn millionths(self) -> i64 {
        self.0
    }
}

impl TotalWidth {
    /// So many millionths of the job's unit.
    pub const fn from_millionths(millionths: i128) -> Self {
        Self(millionths)
    }

    /// In millionths of the job's unit.
    pub const fn millionths(self) -> i128 {
        self.0
    }
}

/// Reads a decimal (`15.375`, `1.38e3`) or a fraction (`3/8`, `43 1/8`) without a float.
impl FromStr for Width {
    type Err = WidthError;

    fn from_str(text: &str) -> Result<Self, WidthError> {
        millionths(text, Self::MOST.0).map(Self)
    }
}

pub(super) fn millionths(text: &str, most: i64) -> Result<i64, WidthError> {
    let text = text.trim();
    let (negative, text) = text.strip_prefix('-').map_or((false, text), |rest| (true, rest));
    let millionths = match text.split_once('/') {
        Some((front, denominator)) => fraction(front, denominator)?,
        None => decimal(text)?,
    };
    if negative && millionths > 0 {
        return Err(WidthError::Negative);
    }
    i64::try_from(millionths).ok().filter(|&n| n <= most).ok_or(WidthError::TooLarge)
}

fn all_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn whole(text: &str) -> Result<u128, WidthError> {
    if !all_digits(text) {
        return Err(WidthError::Malformed);
    }
    text.parse::<u64>().map(u128::from).map_err(|_| WidthError::TooLarge)
}

fn fraction(front: &str, denominator: &str) -> Result<u128, WidthError> {
    let (units, numerator) = front.rsplit_once(char::is_whitespace).unwrap_or(("0", front));
    let (units, numerator) = (whole(units.trim_end())?, whole(numerator)? * SCALE as u128);
    match whole(denominator)? {
        0 => Err(WidthError::Malformed),
        denominator if numerator % denominator != 0 => Err(WidthError::TooPrecise),
        denominator => Ok(units * SCALE as u128 + numerator / denominator),
    }
}

fn decimal(text: &str) -> Result<u128, WidthError> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (units, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [units, decimals].concat();
    if !all_digits(&digits) || !all_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent)) {
        return Err(WidthError::Malformed);
    }
    let significant = digits.trim_end_matches('0');
    if significant.is_empty() {
        return Ok(0);
    }
    let far = if exponent.starts_with('-') { i32::MIN } else { i32::MAX };
    let shift = i64::from(exponent.parse().unwrap_or(far))
        + i64::from(DECIMALS)
        + (digits.len() - significant.len()) as i64
        - decimals.len() as i64;
    match shift {
        ..0 => Err(WidthError::TooPrecise),
        0..=18 => Ok(whole(significant)? * 10_u128.pow(shift as u32)),
        _ => Err(WidthError::TooLarge),
    }
}

/// The shortest exact decimal, which is also a JSON number.
impl fmt::Display for TotalWidth {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let (size, scale) = (self.0.unsigned_abs(), SCALE as u128);
        let text = format!("{sign}{}.{:06}", size / scale, size % scale);
        formatter.pad(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl fmt::Display for Width {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        TotalWidth(self.0.into()).fmt(formatter)
    }
}

additive!(Width);
additive!(TotalWidth);

impl Mul<Count> for Width {
    type Output = TotalWidth;
    fn mul(self, count: Count) -> TotalWidth {
        TotalWidth(i128::from(self.0) * i128::from(count.0))
    }
}

impl Mul<Quantity> for Width {
    type Output = TotalWidth;
    fn mul(self, quantity: Quantity) -> TotalWidth {
        TotalWidth(i128::from(self.0) * i128::from(quantity.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_are_read_and_written_exactly() {
        for (text, written) in [
            ("1380", "1380"),
            ("15.375", "15.375"),
            ("43 1/8", "43.125"),
            ("3/8", "0.375"),
            ("1.38e3", "1380"),
            ("1E-6", "0.000001"),
            ("1.10000000000000000000000000", "1.1"),
            ("1000000", "1000000"),
            ("-0", "0"),
        ] {
            assert_eq!(text.parse::<Width>().unwrap().to_string(), written);
        }
    }

    #[test]
    fn each_bad_width_gets_its_own_error() {
        for (text, error) in [
            ("", WidthError::Malformed),
            ("1,380", WidthError::Malformed),
            ("1/0", WidthError::Malformed),
            ("-5", WidthError::Negative),
            ("1/3", WidthError::TooPrecise),
            ("0.0000001", WidthError::TooPrecise),
            ("1000000.000001", WidthError::TooLarge),
            ("1e99999999999", WidthError::TooLarge),
        ] {
            assert_eq!(text.parse::<Width>(), Err(error), "{text}");
        }
    }
}
