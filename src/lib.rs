//! Reduces the patterns and knife changes of a paper cutting plan.

mod knives;
mod lp;
mod model;
mod orders;
mod pipeline;
mod reduce;
#[cfg(test)]
mod testing;

pub use model::{Control, Objective, StopReason};
