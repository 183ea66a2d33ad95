//! From orders to a plan on the least paper.

mod attempts;
mod book;
mod dive;
mod draft;
mod exhaustive;
mod faults;
mod first_fit;
mod orders;
mod planner;
mod programme;
mod progress;
mod residues;
mod rounding;
mod surplus;

#[cfg(test)]
mod tests;

pub use faults::none_in_time;
pub use orders::{complete, from_orders, repair};
