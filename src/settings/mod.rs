//! The settings of the worker and of the commands that talk to RabbitMQ.

mod error;
mod load;
mod sections;
mod span;

pub use error::{SettingsError, without_credentials};
#[cfg(test)]
pub use sections::Urls;
pub use sections::{Amqp, DELIVERY_LIMIT, LogLevel, Queues, Settings};
pub use span::Span;
