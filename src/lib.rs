//! Reduces the patterns and knife changes of a paper cutting plan.

mod check;
mod format;
mod knives;
mod lp;
mod model;
mod orders;
mod pipeline;
mod reduce;
mod validate;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(test)]
mod testing;

pub use format::{JobMessage, ResultError, ResultMessage, Status};
pub use model::{Control, Objective, StopReason};
