//! What a customer wants.

use super::{Decimal, GroupIndex, Quantity, Width};

/// The scheduler's own name for an order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OrderId(pub String);

/// Reels of one width and group.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Order {
    /// Handed back in the result.
    pub id: Option<OrderId>,
    /// Of each reel.
    pub width: Width,
    /// The group that its reels belong to.
    pub group: GroupIndex,
    /// A stock width, to be cut into the trim beyond its quantity, up to its most.
    pub filler: bool,
    /// In reels. Validation works it out from `asked`, where there is that.
    pub(crate) band: Band,
    pub(crate) asked: Option<Asked>,
}

/// An order as it was put, where that was not as a band of reels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Asked {
    pub amount: Amount,
    pub tolerance: Tolerance,
    /// None is needed, and `amount` is the most.
    pub is_optional: bool,
    /// Validation found no whole number of reels within the tolerance.
    pub rounded_up: bool,
}

/// How many reels are wanted, and how many would do: `min <= quantity <= max`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Band {
    /// The fewest.
    pub min: Quantity,
    /// The number wanted.
    pub quantity: Quantity,
    /// The most.
    pub max: Quantity,
}

/// How much is ordered, of all the reels together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Amount {
    /// So many reels.
    Reels(Quantity),
    /// A weight. The group says what a reel weighs.
    Kilograms(Decimal),
    /// A length. The group says how long a reel is.
    Metres(Decimal),
}

/// How far from its amount an order may be made. `None` is not at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tolerance {
    /// Below the amount.
    pub under_percent: Option<Decimal>,
    /// Above the amount.
    pub over_percent: Option<Decimal>,
}

impl Order {
    /// An order in whole reels, in the first group.
    pub fn new(width: Width, band: Band) -> Self {
        Self { id: None, width, group: GroupIndex(0), filler: false, band, asked: None }
    }

    /// An order by weight, by length or with a tolerance in per cent, in the first group.
    pub fn by_amount(width: Width, amount: Amount, tolerance: Tolerance) -> Self {
        let asked = Some(Asked { amount, tolerance, is_optional: false, rounded_up: false });
        // Until validation works it out, the band is one with no fault of its own.
        Self { asked, ..Self::new(width, Band::exactly(Quantity(1))) }
    }

    /// A filler of which none is needed, and at most `amount` may be made, in the first group.
    pub fn up_to(width: Width, amount: Amount) -> Self {
        let order = Self::by_amount(width, amount, Tolerance::default());
        let asked = order.asked.map(|asked| Asked { is_optional: true, ..asked });
        Self { asked, filler: true, ..order }
    }
}

impl Band {
    /// From `min` to `max`, and best `quantity`.
    pub fn new(min: Quantity, quantity: Quantity, max: Quantity) -> Self {
        Self { min, quantity, max }
    }

    /// No more and no less.
    pub fn exactly(quantity: Quantity) -> Self {
        Self::new(quantity, quantity, quantity)
    }
}

impl Tolerance {
    /// So much under or over.
    pub fn percent(percent: Decimal) -> Self {
        Self { under_percent: Some(percent), over_percent: Some(percent) }
    }
}
