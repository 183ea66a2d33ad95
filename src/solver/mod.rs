//! Plans, reduces and sequences a valid job.

mod bound;
mod columns;
pub mod pipeline;
mod plan;
pub mod problem;
pub mod reduce;
pub mod sequence;
