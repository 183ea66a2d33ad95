//! What paper and set-ups cost, exactly.

use std::ops::Mul;

use super::count::additive;
use super::{Count, Decimal, Job, JumboIndex};

/// An exact cost on one job's scale. [`Job::price`] gives it as a number.
///
/// A jumbo's default cost is a fraction with the widest jumbo's width below the line, so the scale
/// is millionths times that width in millionths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cost(pub(crate) i128);

additive!(Cost);

impl Mul<Count> for Cost {
    type Output = Self;
    fn mul(self, count: Count) -> Self {
        Self(self.0.saturating_mul(count.0.into()))
    }
}

impl Job {
    /// A cost in the job's own currency, rounded to six decimals.
    pub fn price(&self, cost: Cost) -> Decimal {
        let scale = i128::from(self.widest().millionths()).max(1);
        Decimal::from_millionths((cost.0 + scale / 2) / scale)
    }

    pub(crate) fn jumbo_cost(&self, jumbo: JumboIndex) -> Cost {
        let jumbo = self.jumbo(jumbo);
        let by_width = self.options.costs.jumbo.millionths() * i128::from(jumbo.width.millionths());
        jumbo.cost.map_or(Cost(by_width), |price| self.cost_of(price))
    }

    pub(crate) fn pattern_cost(&self) -> Cost {
        self.cost_of(self.options.costs.pattern.unwrap_or_default())
    }

    pub(crate) fn knife_change_cost(&self) -> Cost {
        self.cost_of(self.options.costs.knife_change.unwrap_or_default())
    }

    pub(crate) fn cost_of(&self, price: Decimal) -> Cost {
        Cost(price.millionths().saturating_mul(self.widest().millionths().into()))
    }
}
