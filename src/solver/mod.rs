//! Plans, reduces and sequences a valid job. Each floor imports only from those below it here.

mod pipeline;

pub mod reduce;

mod bound;
mod plan;
pub mod sequence;

mod columns;

pub mod budget;
mod effort;
pub mod problem;

pub use pipeline::Solver;
