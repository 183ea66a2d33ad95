//! Builds the whole plan anew, run by run, keeping the states with the most short completions.
//!
//! `docs/beam.md` derives the method, with the symbols named as they are here.

mod aim;
mod candidates;
mod cuts;
mod expand;
mod flips;
mod grid;
mod level;
mod list;
mod listed;
mod long_runs;
mod messages;
mod model;
mod pass;
mod passes;
mod propose;
mod refine;
mod relist;
mod smooth;
mod state;
mod tableau;
#[cfg(test)]
mod tests;
mod vector;

pub use list::Coverage;
pub use pass::Ending;
pub use passes::{Beam, Form};
