//! What a reel measures and weighs, and so how many reels an amount is.
//!
//! The sums are exact, since an amount often lies just on the edge of a band or of a half.

use std::f64::consts::PI;

use num_bigint::BigUint;

use super::{Amount, Asked, Band, Decimal, GroupIndex, Job, Order, Quantity, Unit, Width};

/// A fraction, with its factors left in.
struct Ratio(BigUint, BigUint);

impl Ratio {
    fn new(above: i128, below: i128) -> Self {
        Self(above.unsigned_abs().into(), below.unsigned_abs().into())
    }

    fn of(number: Decimal) -> Self {
        Self::new(number.millionths(), 1_000_000)
    }

    fn times(&self, other: &Self) -> Self {
        Self(&self.0 * &other.0, &self.1 * &other.1)
    }

    fn over(&self, other: &Self) -> Self {
        Self(&self.0 * &other.1, &self.1 * &other.0)
    }

    fn floor(&self) -> BigUint {
        &self.0 / &self.1
    }

    fn ceiling(&self) -> BigUint {
        (&self.0 + &self.1 - 1_u8) / &self.1
    }

    fn nearest(&self) -> BigUint {
        (&self.0 * 2_u8 + &self.1) / (&self.1 * 2_u8)
    }
}

/// These are for a job whose jumbos and groups are valid, and a width above 0.
impl Job {
    /// What so many reels weigh, if their group says.
    pub(crate) fn kilograms(
        &self,
        group: GroupIndex,
        width: Width,
        reels: Quantity,
    ) -> Option<Decimal> {
        let all = self.reel_weight(group, width)?.times(&Ratio::new(reels.0.into(), 1));
        let millionths = all.times(&Ratio::new(1_000_000, 1)).nearest();
        millionths.try_into().ok().map(Decimal::from_millionths)
    }

    /// An amount in whole reels, if its group says what a reel is; and whether it was rounded up,
    /// for want of a whole number within its tolerance.
    pub(crate) fn in_reels(&self, order: &Order, asked: Asked) -> Option<(Band, bool)> {
        let amount = match asked.amount {
            Amount::Reels(reels) => Ratio::new(reels.0.into(), 1),
            Amount::Metres(metres) => Ratio::of(metres).over(&self.reel_length(order.group)?),
            Amount::Kilograms(weight) => {
                Ratio::of(weight).over(&self.reel_weight(order.group, order.width)?)
            }
        };
        let whole = |reels: BigUint| Quantity(reels.try_into().unwrap_or(u64::MAX));
        let shifted = |percent: Option<Decimal>, sign: i128| {
            let all = Decimal::from_units(100).millionths();
            amount.times(&Ratio::new(all + sign * percent.unwrap_or_default().millionths(), all))
        };
        let min = whole(shifted(asked.tolerance.under_percent, -1).ceiling());
        let max = whole(shifted(asked.tolerance.over_percent, 1).floor());
        Some(match () {
            () if asked.is_optional => (Band { max, ..Band::default() }, false),
            () if min > max => (Band::exactly(whole(amount.ceiling())), true),
            () => (Band::new(min, whole(amount.nearest()).clamp(min, max), max), false),
        })
    }

    /// In metres.
    fn reel_length(&self, group: GroupIndex) -> Option<Ratio> {
        let group = &self.groups[group.0];
        group.reel_length_m.map(Ratio::of).or_else(|| {
            let (outer, core) = (group.diameter_mm?.millionths(), group.core_mm?.millionths());
            let face = Ratio::new(outer * outer - core * core, 4 * 10_i128.pow(12));
            // The float nearest to pi is a whole number of these parts.
            let parts = 1_i128 << 51;
            let pi = Ratio::new((PI * parts as f64) as i128, parts);
            Some(pi.times(&face).over(&Ratio::of(group.thickness_um?)))
        })
    }

    /// In kilograms.
    fn reel_weight(&self, index: GroupIndex, width: Width) -> Option<Ratio> {
        let (group, width) = (&self.groups[index.0], i128::from(width.millionths()));
        if let Some(weight) = group.jumbo_weight_kg {
            let share = Ratio::new(width, self.widest_for(index)?.millionths().into());
            return Some(Ratio::of(weight).times(&share));
        }
        let micrometres_a_unit = match self.unit? {
            Unit::Millimetre => 1_000,
            Unit::Centimetre => 10_000,
            Unit::Metre => 1_000_000,
            Unit::Inch => 25_400,
        };
        let metres = Ratio::new(width * micrometres_a_unit, 10_i128.pow(12));
        let grams = Ratio::of(group.grammage_gsm?).times(&metres).times(&self.reel_length(index)?);
        Some(grams.times(&Ratio::new(1, 1_000)))
    }
}
