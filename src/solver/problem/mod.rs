//! One group of a job in the solver's own terms: what is legal, and what is better.

mod limits;
mod pattern;
mod rules;
mod score;
mod units;

pub use limits::{Limits, Problem};
pub use pattern::{JumboId, Pattern, Run, WidthId, merged};
pub use rules::{Demand, Fill, Rules, within_result_limits};
pub use score::{Score, Tally};
pub use units::{Lots, Paper, Reels, Size, gcd};
