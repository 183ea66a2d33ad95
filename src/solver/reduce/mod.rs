//! Fewer patterns for the same reels: one method a file.

pub mod bound;
mod menu;
pub mod paper;
mod pattern;
mod problem;
mod rules;
mod score;
mod search;
mod steer;

pub use menu::{Knapsack, MOST_WIDTHS};
pub use pattern::{Pattern, Row, WidthId, merged};
pub use problem::{Demand, Problem};
pub use rules::{Lots, Rules, Size, gcd};
pub use score::{Score, Tally};
#[cfg(feature = "internals")]
pub use search::alone::Method;
pub use search::{Ended, search};
pub use steer::steer;
