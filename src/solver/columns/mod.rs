//! Linear programmes over patterns: one column generator, and what is built on it.

mod augmented;
mod climb;
mod fillings;
mod generator;
mod knapsack;
mod pool;
mod prices;
mod pricing;
mod relaxation;
mod rows;
mod simplex;

pub use augmented::Augmented;
pub use generator::{Generator, Solved};
pub use knapsack::Knapsack;
pub use pool::{Column, Pool, least_loss};
pub use prices::{Prices, least_worth};
pub use pricing::{Pricing, Wanted};
pub use relaxation::{NOISE, Relaxation};
pub use simplex::{Outcome, Simplex};
