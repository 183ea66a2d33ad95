//! How many runs it takes, at the least, to finish a plan from any point.

use crate::solver::problem::Reels;

/// Covers the rounding in a sum of prices, each of which is far below a million.
const ROUNDING: f64 = 1e-3;

/// From prices for parts and for loss under which no run earns more than 1.
pub struct Floors {
    /// For each width, [`Parts::cheapest`](super::parts::Parts::cheapest).
    pub of_width: Vec<Vec<f64>>,
    /// The price of a unit of loss, which is not negative.
    pub of_loss: f64,
}

impl Floors {
    /// The runs needed with so much `left` of each width and so much `loss` to spare.
    pub fn runs(&self, left: impl Iterator<Item = Reels>, loss: f64) -> f64 {
        let parts = self.of_width.iter().zip(left).map(|(own, left)| own[left.0 as usize]);
        parts.sum::<f64>() - self.of_loss * loss - ROUNDING
    }

    /// What making `part` of a row adds to [`Self::runs`]. Rows of stock have no price.
    #[inline]
    pub fn change(&self, row: usize, left: Reels, part: Reels) -> f64 {
        let of_width = self.of_width.get(row);
        of_width.map_or(0.0, |own| own[(left - part).0 as usize] - own[left.0 as usize])
    }
}
