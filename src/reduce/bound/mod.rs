//! Proven floors on the number of patterns.

mod packing;

pub use packing::by_packing;
