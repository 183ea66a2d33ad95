//! Exact numbers that are not widths.

use std::fmt;
use std::str::FromStr;

use super::width::{self, TotalWidth, WidthError};

/// A cost, a weight, a length or a per cent, with up to six decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decimal(i128);

/// Why a text is not a [`Decimal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecimalError {
    /// It is no number.
    #[error("is not a number; write one such as 6700 or 0.25")]
    Malformed,
    /// It is below 0 or above 10^12.
    #[error("is out of range; give 0 to 1000000000000")]
    OutOfRange,
    /// It has more than six decimals.
    #[error("needs more than six decimals; round it")]
    TooPrecise,
}

impl Decimal {
    /// Nought.
    pub const ZERO: Self = Self(0);
    pub(crate) const MOST: Self = Self::from_units(1_000_000_000_000);

    /// A whole number.
    pub const fn from_units(units: i64) -> Self {
        Self(units as i128 * 1_000_000)
    }

    /// So many millionths.
    pub const fn from_millionths(millionths: i128) -> Self {
        Self(millionths)
    }

    /// The number times a million.
    pub const fn millionths(self) -> i128 {
        self.0
    }
}

impl FromStr for Decimal {
    type Err = DecimalError;

    fn from_str(text: &str) -> Result<Self, DecimalError> {
        match width::millionths(text, Self::MOST.0 as i64) {
            Ok(millionths) => Ok(Self(millionths.into())),
            Err(WidthError::Malformed) => Err(DecimalError::Malformed),
            Err(WidthError::TooPrecise) => Err(DecimalError::TooPrecise),
            Err(WidthError::Negative | WidthError::TooLarge) => Err(DecimalError::OutOfRange),
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        TotalWidth::from_millionths(self.0).fmt(formatter)
    }
}
