//! The result message.

pub(super) mod envelope;
mod message;
mod notice;
mod read;
mod reduction;
mod write;

pub use envelope::ResultError;
pub use message::{Rejected, ResultMessage, Status};
pub use notice::Notice;
pub use reduction::Reduction;
#[cfg(feature = "cli")]
pub use reduction::Totals;
