//! RabbitMQ, as the worker and the commands all use it.

mod backoff;
mod cluster;
pub mod control;
mod dead;
mod dialer;
pub mod envelope;
mod error;
mod link;
mod outbox;
mod screen;
mod socket;
mod tls;
mod topology;

pub use backoff::Backoff;
pub use cluster::Cluster;
pub use dead::DeadQueue;
pub use dialer::Dialer;
pub use error::BrokerError;
pub use link::Link;
pub use outbox::{Letter, Outbox, Refusal, is_direct_reply};
pub use topology::{Depths, Queue, ReplyQueue};
