//! Widths, decimals and counts as JSON numbers, with no float in between.

use std::io;

use serde::de::Error as _;
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::ser::Formatter;
use serde_json::value::RawValue;

use crate::model::{Count, Decimal, Quantity, TotalWidth, Width, WidthError};

const SCALE: u64 = Width::from_units(1).millionths() as u64;

/// Reads a width as `str::parse` does, with a short cut for plain decimals.
pub fn width(text: &str) -> Result<Width, WidthError> {
    match plain(text.as_bytes()) {
        Some((width, length)) if length == text.len() => Ok(width),
        _ => text.parse(),
    }
}

/// The width that `bytes` start with, and its length, if it is a whole JSON number of up to six
/// digits on each side of the point.
#[inline]
pub fn plain(bytes: &[u8]) -> Option<(Width, usize)> {
    const SHIFTS: [i64; 7] = [1_000_000, 100_000, 10_000, 1_000, 100, 10, 1];
    let digits = |start: usize, mut value: i64| {
        let mut at = start;
        while let Some(digit @ b'0'..=b'9') = bytes.get(at) {
            value = value.wrapping_mul(10).wrapping_add((digit - b'0').into());
            at += 1;
        }
        (1..=6).contains(&(at - start)).then_some((value, at))
    };
    let (units, point) = digits(0, 0).filter(|&(_, length)| length == 1 || bytes[0] != b'0')?;
    let has_point = bytes.get(point) == Some(&b'.');
    let (value, end) = if has_point { digits(point + 1, units)? } else { (units, point) };
    let width = Width::from_millionths(value * SHIFTS[(end - point).saturating_sub(1)]);
    (!matches!(bytes.get(end), Some(b'e' | b'E'))).then_some((width, end))
}

/// A JSON number times `10^decimals`, when that is whole: `12`, `12.0` and `1.2e1` are all 12.
/// It saturates, so a number too large for any use is still seen to be too large.
pub fn scaled(number: &str, decimals: u32) -> Option<i128> {
    let (sign, number) = number.strip_prefix('-').map_or((1, number), |rest| (-1, rest));
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (units, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = || units.bytes().chain(fraction.bytes());
    if units.is_empty() || !digits().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let zeros = digits().rev().take_while(|&digit| digit == b'0').count();
    let significant = digits().take(units.len() + fraction.len() - zeros);
    let value = significant.fold(0_i128, |value, digit| {
        value.saturating_mul(10).saturating_add((digit - b'0').into())
    });
    if value == 0 {
        return Some(0);
    }
    let shift = i64::from(exponent.parse::<i32>().ok()?) + i64::from(decimals) + zeros as i64;
    let shift = u32::try_from(shift - fraction.len() as i64).ok()?;
    Some(sign * value.saturating_mul(10_i128.saturating_pow(shift)))
}

/// Writes JSON in which every `i128` is a number of millionths. A result holds up to 200,000
/// widths, and serde's own way to write an exact decimal allocates and parses each one again.
pub struct Millionths;

impl Formatter for Millionths {
    fn write_i128<W: ?Sized + io::Write>(&mut self, writer: &mut W, value: i128) -> io::Result<()> {
        let Ok(size) = u64::try_from(value) else {
            return write!(writer, "{}", TotalWidth::from_millionths(value));
        };
        let mut digits = itoa::Buffer::new();
        writer.write_all(digits.format(size / SCALE).as_bytes())?;
        if size.is_multiple_of(SCALE) {
            return Ok(());
        }
        // A leading 1 keeps the fraction's leading zeros, and then makes way for the point.
        let mut fraction = [0; 7];
        fraction.copy_from_slice(digits.format((SCALE + size % SCALE) as u32).as_bytes());
        fraction[0] = b'.';
        let zeros = fraction.iter().rev().take_while(|&&digit| digit == b'0').count();
        writer.write_all(&fraction[..fraction.len() - zeros])
    }
}

/// A width, for [`Millionths`] alone to write.
pub fn one<S: Serializer>(width: &Width, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_i128(width.millionths().into())
}

/// A list of widths, for [`Millionths`] alone to write.
pub fn list<S: Serializer>(widths: &[Width], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(widths.iter().map(|width| i128::from(width.millionths())))
}

impl Serialize for Width {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        TotalWidth::from_millionths(self.millionths().into()).serialize(serializer)
    }
}

impl Serialize for TotalWidth {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.to_string()).map_err(S::Error::custom)?.serialize(serializer)
    }
}

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        TotalWidth::from_millionths(self.millionths()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number = scaled(<&RawValue>::deserialize(deserializer)?.get(), 6).filter(|&it| it >= 0);
        number.map(Self::from_millionths).ok_or_else(|| D::Error::custom("expected a decimal"))
    }
}

impl<'de> Deserialize<'de> for Width {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = <&RawValue>::deserialize(deserializer)?.get().trim_matches('"');
        width(text).map_err(|error| D::Error::custom(format_args!("a value {error}")))
    }
}

impl<'de> Deserialize<'de> for TotalWidth {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // No plan within the limits comes near this, and sums with it cannot overflow.
        const MOST: i128 = 10_i128.pow(30);
        let number = <&RawValue>::deserialize(deserializer)?.get();
        let total = scaled(number, 6).filter(|total| (-MOST..MOST).contains(total));
        total.map(Self::from_millionths).ok_or_else(|| D::Error::custom("expected a total width"))
    }
}

macro_rules! whole_number {
    ($name:ident) => {
        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_u64(self.0)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                u64::deserialize(deserializer).map(Self)
            }
        }
    };
}

whole_number!(Count);
whole_number!(Quantity);
