//! RabbitMQ, as the worker and the commands all use it.

mod backoff;
mod endpoint;
pub mod envelope;
mod error;
mod link;
mod outbox;
mod screen;
mod topology;

pub use backoff::Backoff;
pub use endpoint::Endpoint;
pub use error::BrokerError;
pub use link::Link;
pub use outbox::{Letter, Outbox, Refusal, is_direct_reply};
pub use topology::{Depths, Queue, keeping_arguments};
