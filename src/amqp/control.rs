//! The control stream. Every worker reads all of it, what came before its start included.

use lapin::options::QueueDeclareOptions;
use lapin::types::{AMQPValue, FieldTable};
use lapin::{Channel, Consumer};
use serde::{Deserialize, Serialize};

use super::{BrokerError, Letter, Link, Outbox, Refusal, envelope};
use crate::settings::Queues;

/// Longer than a job waits in a queue.
const KEPT_FOR: &str = "7D";
/// Some 50,000 messages, which a worker reads in a second or two.
const KEPT_BYTES: i64 = 8 << 20;
/// The broker drops only whole segments.
const SEGMENT_BYTES: i64 = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Message {
    pub message_id: String,
    pub action: Action,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    Cancel,
    Finish,
    /// From a worker that lost a job with its connection and lived. The id is the job's
    /// fingerprint, followed by digits of its own.
    Survived,
    /// From a worker, which on reading it back knows that it has read all that came before.
    Mark,
}

#[derive(Debug, thiserror::Error)]
pub enum Unavailable {
    #[error("queues.control is empty, or names one of the four queues")]
    TurnedOff,
    #[error("there is no stream {0}; with queues.passive set, an administrator must declare it")]
    Missing(String),
    #[error("the control stream took no message: {0}")]
    Refused(#[from] Refusal),
    #[error(transparent)]
    Broker(#[from] BrokerError),
}

/// The stream's name, once it is there. One that exists is used whatever its arguments.
pub async fn find<'a>(link: &Link, queues: &'a Queues) -> Result<&'a str, Unavailable> {
    let name = queues.control().ok_or(Unavailable::TurnedOff)?;
    if link.look_for(name).await?.is_some() {
        return Ok(name);
    }
    if queues.passive {
        return Err(Unavailable::Missing(name.into()));
    }
    let mut arguments = FieldTable::default();
    for (argument, value) in [
        ("x-queue-type", AMQPValue::LongString("stream".into())),
        ("x-max-age", AMQPValue::LongString(KEPT_FOR.into())),
        ("x-max-length-bytes", AMQPValue::LongLongInt(KEPT_BYTES)),
        ("x-stream-max-segment-size-bytes", AMQPValue::LongLongInt(SEGMENT_BYTES)),
    ] {
        arguments.insert(argument.into(), value);
    }
    link.declare_as(name, QueueDeclareOptions::durable(), arguments).await?;
    Ok(name)
}

pub async fn send(outbox: &Outbox, stream: &str, messages: &[Message]) -> Result<(), Unavailable> {
    let bodies: Vec<_> = messages.iter().filter_map(|all| serde_json::to_vec(all).ok()).collect();
    let letters: Vec<_> = bodies
        .iter()
        .map(|body| Letter { properties: envelope::persistent_json(), body })
        .collect();
    Ok(outbox.publish_each(stream, &letters).await?.into_iter().collect::<Result<(), _>>()?)
}

/// Reads from the oldest message on.
pub async fn replay(link: &Link, channel: &Channel, stream: &str) -> Result<Consumer, BrokerError> {
    let mut arguments = FieldTable::default();
    arguments.insert("x-stream-offset".into(), AMQPValue::LongString("first".into()));
    link.consume(channel, stream, arguments).await
}
