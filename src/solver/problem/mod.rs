//! A job in the solver's own terms.

mod limits;
mod pattern;
mod rules;
mod score;

pub use limits::{Demand, Problem};
pub use pattern::{Pattern, Row, WidthId, merged};
pub use rules::{Lots, Rules, Size, gcd};
pub use score::{Score, Tally};
