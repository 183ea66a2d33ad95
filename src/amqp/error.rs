//! What can go wrong with the broker, each with its remedy.

use std::io;
use std::num::NonZeroUsize;

use lapin::ErrorKind;
use lapin::protocol::{AMQPErrorKind, AMQPHardError, AMQPSoftError};

use crate::settings::{SettingsError, Span};

#[derive(Debug, thiserror::Error)]
pub enum BrokerError {
    #[error(transparent)]
    Settings(#[from] SettingsError),
    #[error("the broker refused the credentials; check the user and password in amqp.url ({0})")]
    Credentials(String),
    #[error("the broker refused access; check the vhost and the user's permissions ({0})")]
    Permission(String),
    #[error("TLS failed; check the host name, amqp.ca_file and the client certificate ({0})")]
    Tls(String),
    #[error(
        "a queue was declared with other arguments; delete it once it is empty, or set \
         queues.passive = true to use it as it is ({0})"
    )]
    QueueMismatch(String),
    #[error(
        "a queue does not exist; with queues.passive set, an administrator must declare it ({0})"
    )]
    QueueMissing(String),
    #[error(
        "the broker sent a message that the client library cannot parse; remove it with the \
         management UI or another client"
    )]
    Unparsable,
    #[error("the broker allows only {0} consumers a channel, so more channels will be used")]
    ConsumerLimit(NonZeroUsize),
    #[error(
        "the broker did not answer within {0}; see amqp.timeout, and whether most of its nodes are up"
    )]
    Timeout(Span),
    #[error("the broker took back a job that was in hand")]
    DeliveryLost,
    #[error("the connection to the broker failed: {0}")]
    Connection(lapin::Error),
}

impl BrokerError {
    /// The stable name of the kind, for the log.
    pub fn cause(&self) -> &'static str {
        match self {
            Self::Settings(_) => "settings",
            Self::Credentials(_) => "credentials",
            Self::Permission(_) => "permission",
            Self::Tls(_) => "tls",
            Self::QueueMismatch(_) => "queue_mismatch",
            Self::QueueMissing(_) => "queue_missing",
            Self::Unparsable => "unparsable",
            Self::ConsumerLimit(_) => "consumer_limit",
            Self::Timeout(_) => "timeout",
            Self::DeliveryLost => "delivery_lost",
            Self::Connection(_) => "connection",
        }
    }

    /// Whether trying again may help with no one mending anything.
    pub fn is_passing(&self) -> bool {
        matches!(
            self,
            Self::ConsumerLimit(_) | Self::Timeout(_) | Self::DeliveryLost | Self::Connection(_)
        )
    }

    /// Whether the broker will not do what was asked, such as reading a queue as a stream.
    pub fn is_unsupported(&self) -> bool {
        let Self::Connection(error) = self else { return false };
        matches!(error.kind(), ErrorKind::ProtocolError(refusal)
            if *refusal.kind() == AMQPErrorKind::Soft(AMQPSoftError::PRECONDITIONFAILED)
                && !refusal.get_message().as_str().contains("replica"))
    }

    /// The broker closes the channel of a publisher whose message is above its limit.
    pub(super) fn is_message_too_large(&self) -> bool {
        let Self::Connection(error) = self else { return false };
        matches!(error.kind(), ErrorKind::ProtocolError(refusal)
            if refusal.get_message().as_str().contains("is larger than"))
    }
}

impl From<lapin::Error> for BrokerError {
    fn from(error: lapin::Error) -> Self {
        use AMQPErrorKind::{Hard, Soft};
        match error.kind() {
            ErrorKind::ProtocolError(refusal) => {
                let text = refusal.get_message().to_string();
                match refusal.kind() {
                    Hard(AMQPHardError::NOTALLOWED) if let Some(most) = consumer_limit(&text) => {
                        Self::ConsumerLimit(most)
                    }
                    Soft(AMQPSoftError::ACCESSREFUSED) if text.contains("Login") => {
                        Self::Credentials(text)
                    }
                    Soft(AMQPSoftError::ACCESSREFUSED) | Hard(AMQPHardError::NOTALLOWED) => {
                        Self::Permission(text)
                    }
                    Soft(AMQPSoftError::PRECONDITIONFAILED) if text.contains("inequivalent") => {
                        Self::QueueMismatch(text)
                    }
                    Soft(AMQPSoftError::NOTFOUND) if !is_merely_down(&text) => {
                        Self::QueueMissing(text)
                    }
                    _ => Self::Connection(error),
                }
            }
            ErrorKind::ParsingError(_) => Self::Unparsable,
            // This is how rustls reports a certificate that either side refused.
            ErrorKind::IOError(cause) if cause.kind() == io::ErrorKind::InvalidData => {
                Self::Tls(cause.to_string())
            }
            _ => Self::Connection(error),
        }
    }
}

impl From<io::Error> for BrokerError {
    fn from(error: io::Error) -> Self {
        lapin::Error::from(error).into()
    }
}

/// RabbitMQ says "not found" of a queue that is there too, while it is starting or out of reach.
fn is_merely_down(refusal: &str) -> bool {
    ["down or inaccessible", "has crashed", "stopped by supervisor", "due to timeout"]
        .iter()
        .any(|words| refusal.contains(words))
}

/// From RabbitMQ's "reached maximum (10) of consumers per channel".
fn consumer_limit(refusal: &str) -> Option<NonZeroUsize> {
    let (before, _) = refusal.split_once(") of consumers per channel")?;
    before.rsplit_once('(')?.1.parse().ok()
}

#[cfg(test)]
mod tests {
    use lapin::protocol::AMQPError;

    use super::*;

    fn cause(kind: impl Into<AMQPErrorKind>, text: &str) -> &'static str {
        let refusal = ErrorKind::ProtocolError(AMQPError::new(kind.into(), text.into()));
        BrokerError::from(lapin::Error::from(refusal)).cause()
    }

    #[test]
    fn refusals_of_one_code_are_told_apart_by_their_words() {
        let down = "home node 'a@b' of durable queue 'q' in vhost '/' is down or inaccessible";
        assert_eq!(cause(AMQPSoftError::NOTFOUND, down), "connection");
        assert_eq!(cause(AMQPSoftError::NOTFOUND, "no queue 'q' in vhost '/'"), "queue_missing");
        let limit = "reached maximum (10) of consumers per channel";
        assert_eq!(cause(AMQPHardError::NOTALLOWED, limit), "consumer_limit");
        assert_eq!(cause(AMQPHardError::NOTALLOWED, "vhost (10) not found"), "permission");
    }
}
