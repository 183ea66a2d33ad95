//! Bytes in and bytes out: the two messages, the files that mills keep, and the reports.

pub mod decode;
mod job;
mod json;
mod result;
#[cfg(test)]
mod tests;

#[cfg(feature = "cli")]
pub mod input;
#[cfg(feature = "cli")]
pub mod report;
#[cfg(feature = "cli")]
pub mod schema;

pub use job::JobMessage;
#[cfg(feature = "cli")]
pub use job::Overrides;
pub use result::{Notice, Rejected, ResultError, ResultMessage, Status};

/// The version of both messages.
const SCHEMA_VERSION: u64 = 1;
