//! Units. Their spellings are in `words.txt`.

use super::vocabulary::Terms;

/// What a unit measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// A width.
    Across,
    /// The length of a web.
    Along,
    /// A thickness.
    Thin,
    Mass,
    Grammage,
    Percent,
    /// Reels or jumbos.
    Pieces,
    /// Pallets, square metres, or a word that is not known.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    pub name: &'static str,
    pub class: Class,
    /// In nanometres or micrograms.
    size: i128,
}

const fn unit(name: &'static str, class: Class, size: i128) -> Unit {
    Unit { name, class, size }
}

pub const MM: Unit = unit("mm", Class::Across, 1_000_000);
pub const INCH: Unit = unit("in", Class::Across, 25_400_000);
pub const METRE: Unit = unit("m", Class::Along, 1_000_000_000);
pub const MICRON: Unit = unit("um", Class::Thin, 1_000);
pub const KG: Unit = unit("kg", Class::Mass, 1_000_000_000);
/// A tonne, except where widths are in inches.
pub const TON: Unit = unit("ton", Class::Mass, 1_000_000_000_000);
pub const SHORT_TON: Unit = unit("short tons", Class::Mass, 907_184_740_000);
pub const GSM: Unit = unit("gsm", Class::Grammage, 1);
pub const PIECES: Unit = unit("reels", Class::Pieces, 1);
pub const OTHER: Unit = unit("other", Class::Other, 1);
#[rustfmt::skip]
const ALL: [Unit; 16] = [
    MM, unit("cm", Class::Across, 10_000_000), INCH,
    METRE, unit("km", Class::Along, 1_000_000_000_000),
    unit("ft", Class::Along, 304_800_000), unit("yd", Class::Along, 914_400_000),
    MICRON, unit("mil", Class::Thin, 25_400),
    KG, unit("t", Class::Mass, TON.size), TON, unit("lb", Class::Mass, 453_592_370),
    GSM, unit("%", Class::Percent, 1), OTHER,
];

impl Unit {
    pub fn of_term(term: &[&str]) -> Option<Self> {
        ALL.into_iter().find(|unit| term.contains(&unit.name))
    }

    /// The unit that is all that `text` says.
    pub fn named(text: &str) -> Option<Self> {
        let terms = Terms::of(if text == "''" { "in" } else { text });
        match terms.0.as_slice() {
            _ if terms.is("reel reels rolls pieces set sets jumbos", "") => Some(PIECES),
            [term] => Self::of_term(term),
            _ => None,
        }
    }

    pub fn is_of_widths(self) -> bool {
        self.class == Class::Across || self == METRE
    }

    /// Whether an order may be given in it, other than in reels.
    pub fn is_of_amounts(self) -> bool {
        matches!(self.class, Class::Mass | Class::Along | Class::Other)
    }

    /// `value` in the unit `to`, rounded down, if the two measure the same thing.
    pub fn convert(self, value: i128, to: Self) -> Option<i128> {
        let is_length = |class| matches!(class, Class::Across | Class::Along | Class::Thin);
        (self.class == to.class || is_length(self.class) && is_length(to.class))
            .then(|| value.saturating_mul(self.size) / to.size)
    }
}

/// A number less the unit after it, and that unit.
pub fn split(text: &str) -> (&str, Option<Unit>) {
    let start = text.find(|c: char| c.is_alphabetic() || "\"%([".contains(c));
    let Some(start) = start.or_else(|| text.find("''")) else { return (text.trim(), None) };
    let (number, unit) = text.split_at(start);
    Unit::named(unit).map_or((text.trim(), None), |unit| (number.trim(), Some(unit)))
}
