//! The JSON messages, and their schemas.

pub mod decode;
pub mod job;
pub mod json;
pub mod result;
#[cfg(feature = "cli")]
pub mod schema;
#[cfg(test)]
pub mod tests;

pub use job::JobMessage;
#[cfg(feature = "cli")]
pub use job::Overrides;
pub use result::{Notice, Rejected, ResultError, ResultMessage, Status};

/// The version of both messages.
const SCHEMA_VERSION: u64 = 1;
