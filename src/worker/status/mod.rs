//! What the worker tells of itself: the `health` event, and the listener.

mod event;
mod http;
mod metrics;
mod readiness;

pub use event::report;
pub use http::serve;
