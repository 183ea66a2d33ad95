//! Linear programmes over patterns.

mod knapsack;
mod pool;
mod prices;
pub mod simplex;

pub use knapsack::Knapsack;
pub use pool::{Choice, Menu};
pub use prices::{MOST_WIDTHS, Prices};
