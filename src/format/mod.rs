//! Bytes in and bytes out: the two messages, the files that mills keep, and the reports.

mod decode;
mod job;
mod json;
mod result;

#[cfg(feature = "cli")]
pub mod report;

pub use job::JobMessage;
#[cfg(feature = "cli")]
pub use job::{Overrides, read_json};
pub use result::{Notice, ResultError, ResultMessage, Status};

/// The version of both messages.
const SCHEMA_VERSION: u64 = 1;
