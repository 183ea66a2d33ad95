//! A job as the solver sees it: the fixed input.

use std::collections::BTreeMap;

use super::{Machine, Options, Plan, Quantity, Width};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Job {
    pub jumbo_width: Width,
    /// The plan as written, repeats included. It has no runs in a job of orders alone.
    pub plan: Plan,
    /// Those runs of `plan` that are marked `locked`.
    pub locked: Plan,
    pub orders: Vec<Order>,
    pub machine: Machine,
    pub options: Options,
}

/// The scheduler's own name for an order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OrderId(pub String);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order {
    pub id: Option<OrderId>,
    pub width: Width,
    pub band: Band,
}

/// How many reels are wanted, and how many would do: `min <= quantity <= max`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Band {
    pub min: Quantity,
    pub quantity: Quantity,
    pub max: Quantity,
}

impl Band {
    pub fn exactly(quantity: Quantity) -> Self {
        Self { min: quantity, quantity, max: quantity }
    }
}

impl Job {
    /// The orders of each width, added up.
    pub fn ordered(&self) -> BTreeMap<Width, Band> {
        let mut bands = BTreeMap::<Width, Band>::new();
        for order in &self.orders {
            let band = bands.entry(order.width).or_default();
            band.min += order.band.min;
            band.quantity += order.band.quantity;
            band.max += order.band.max;
        }
        bands
    }

    /// What a reduction of `start` may make of each width: the same as `start` does, or anything
    /// in the ordered band, stretched to include `start`.
    pub fn allowed(&self, start: &Plan) -> BTreeMap<Width, Band> {
        let made = start.production();
        let mut bands = self.ordered();
        for (width, band) in &mut bands {
            let made = made.get(width).copied().unwrap_or_default();
            (band.min, band.max) = (band.min.min(made), band.max.max(made));
        }
        for (width, made) in made {
            bands.entry(width).or_insert(Band::exactly(made));
        }
        bands
    }
}
