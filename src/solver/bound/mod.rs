//! Proven floors on the number of patterns.

mod exact;
mod farkas;
mod floors;
mod packing;
mod partitions;
mod parts;
mod prover;
#[cfg(test)]
mod tests;
mod vanderbeck;

pub use packing::by_packing;
pub use prover::Prover;
