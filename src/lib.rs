//! Reduces the patterns and knife changes of a paper cutting plan.

mod lp;
mod model;
mod pipeline;
mod reduce;

pub use model::{Control, Objective, StopReason};
