//! Widths and counts as JSON numbers, with no float in between.

use serde::de::Error as _;
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

use crate::model::{Count, Quantity, TotalWidth, Width, WidthError};

const SCALE: u64 = Width::from_units(1).millionths() as u64;

/// Reads a width as `str::parse` does, with a short cut for plain decimals.
pub fn width(text: &str) -> Result<Width, WidthError> {
    let (units, decimals) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let decimals = if decimals.is_empty() { Some("") } else { decimals.strip_prefix('.') };
    match decimals.filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit())) {
        Some(decimals) if (1..=6).contains(&units.len()) && decimals.len() <= 6 => {
            let digits = units.bytes().chain(decimals.bytes());
            let number = digits.fold(0, |number, digit| number * 10 + i64::from(digit - b'0'));
            Ok(Width::from_millionths(number * 10_i64.pow(6 - decimals.len() as u32)))
        }
        _ => text.parse(),
    }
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

/// Writes a list of widths as one piece of text, which spares an allocation for each.
pub fn list<S: Serializer>(widths: &[Width], serializer: S) -> Result<S::Ok, S::Error> {
    let mut text = String::with_capacity(2 + 8 * widths.len());
    let mut digits = itoa::Buffer::new();
    text.push('[');
    for width in widths {
        let size = width.millionths().unsigned_abs();
        if text.len() > 1 {
            text.push(',');
        }
        if width.millionths() < 0 {
            text.push('-');
        }
        text.push_str(digits.format(size / SCALE));
        if !size.is_multiple_of(SCALE) {
            // The leading 1 keeps the fraction's leading zeros.
            text.push('.');
            text.push_str(digits.format(SCALE + size % SCALE)[1..].trim_end_matches('0'));
        }
    }
    text.push(']');
    verbatim(text, serializer)
}

fn verbatim<S: Serializer>(json: String, serializer: S) -> Result<S::Ok, S::Error> {
    RawValue::from_string(json).map_err(S::Error::custom)?.serialize(serializer)
}

impl Serialize for Width {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        TotalWidth::from_millionths(self.millionths().into()).serialize(serializer)
    }
}

impl Serialize for TotalWidth {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match u64::try_from(self.millionths()) {
            Ok(size) if size.is_multiple_of(SCALE) => serializer.serialize_u64(size / SCALE),
            _ => verbatim(self.to_string(), serializer),
        }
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
        let total = scaled(number, 6).filter(|total| (0..MOST).contains(total));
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
