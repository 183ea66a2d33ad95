//! The JSON messages, and their schemas. They describe data, and solve and check nothing.

pub mod decode;
pub mod job;
pub mod json;
mod labels;
mod machine;
mod object;
pub mod result;
#[cfg(feature = "cli")]
pub mod schema;
#[cfg(test)]
pub mod tests;

pub use job::JobMessage;
#[cfg(feature = "cli")]
pub use job::Overrides;
pub use labels::Metadata;
pub use result::{Notice, Rejected, ResultError, ResultMessage, Status};
