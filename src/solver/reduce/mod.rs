//! Fewer patterns for the same reels: one method a file or folder.

#[cfg(any(test, feature = "internals"))]
pub mod alone;
mod anneal;
mod beam;
mod best;
mod epochs;
mod greedy;
mod knife_search;
mod lanes;
mod moves;
mod narrow;
pub mod paper;
mod portfolio;
mod redeal;
mod search;
#[cfg(test)]
mod tests;

pub use knife_search::fewer_knife_changes;
pub use search::{search, search_on};
