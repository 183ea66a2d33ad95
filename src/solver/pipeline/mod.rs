//! A whole job: its groups, the time that they share, and the paper that they share.

mod cutting_order;
mod group;
mod more_paper;
mod steps;
#[cfg(test)]
mod tests;
mod turns;

pub use steps::Solver;
