//! Plans, reduces and sequences a valid job.

mod lp;
pub mod pipeline;
mod plan;
pub mod reduce;
pub mod sequence;
