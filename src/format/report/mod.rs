//! A result for people to read.

mod safe;
mod text;

pub use safe::Plain;
pub use text::summary;
