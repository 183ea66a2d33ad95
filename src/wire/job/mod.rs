//! The job message.

mod draft;
pub(super) mod keys;
mod message;
mod names;
mod overrides;
mod read;
mod write;

pub use message::JobMessage;
#[cfg(feature = "cli")]
pub use {
    super::json::values::width_code,
    draft::{Draft, Origin},
    overrides::Overrides,
    read::from_bytes as read_json,
};
