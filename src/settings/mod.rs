//! The settings of the worker and of the commands that talk to RabbitMQ.

mod error;
mod load;
mod sections;
mod span;

pub use error::{SettingsError, without_credentials};
pub use sections::{Amqp, DELIVERY_LIMIT, LogLevel, Queues, Settings, is_queue_name};
pub use span::Span;
