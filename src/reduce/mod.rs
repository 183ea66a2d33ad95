//! Fewer patterns for the same reels: one method a file.

mod pattern;
mod problem;
mod score;

pub use pattern::{Pattern, Row, WidthId, merged};
pub use problem::{Demand, Lots, Problem, Rules, Size, gcd};
pub use score::Score;
