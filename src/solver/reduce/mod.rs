//! Fewer patterns for the same reels: one method a file or folder.

#[cfg(any(test, feature = "internals"))]
pub mod alone;
mod anneal;
mod beam;
mod best;
mod epochs;
mod knife_search;
mod lanes;
mod narrow;
pub mod paper;
mod portfolio;
mod prover;
mod redeal;
mod search;
#[cfg(test)]
mod tests;

pub use epochs::Ended;
pub use knife_search::steer;
pub use search::search;
