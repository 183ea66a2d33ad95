//! The four queues, the reply queues of `submit`, and their arguments.
//!
//! The arguments can never change: a broker refuses a declaration that differs from the queue.

use std::time::Duration;

use lapin::options::QueueDeclareOptions;
use lapin::types::{AMQPValue, FieldTable};

use super::{BrokerError, Link};
use crate::settings::{DELIVERY_LIMIT, Queues};

/// RabbitMQ 4 would otherwise drop a result or a dead job at its 21st requeue.
const NO_DELIVERY_LIMIT: u32 = 1_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Queue {
    Jobs,
    Bulk,
    Results,
    Dead,
}

/// The messages ready in each queue, indexed by [`Queue`].
pub type Depths = [u32; 4];

impl Queue {
    pub const ALL: [Self; 4] = [Self::Jobs, Self::Bulk, Self::Results, Self::Dead];

    pub fn name(self, queues: &Queues) -> &str {
        match self {
            Self::Jobs => &queues.jobs,
            Self::Bulk => &queues.bulk,
            Self::Results => &queues.results,
            Self::Dead => &queues.dead,
        }
    }

    fn arguments(self, queues: &Queues) -> FieldTable {
        match self {
            Self::Results | Self::Dead => quorum_arguments(NO_DELIVERY_LIMIT),
            Self::Jobs | Self::Bulk => overflowing(quorum_arguments(DELIVERY_LIMIT), &queues.dead),
        }
    }
}

/// Where the results of one `submit --wait` come.
#[derive(Clone, Copy)]
pub enum ReplyQueue {
    /// Keeps them for a later run.
    Resumable,
    /// Passes on to the result queue what nobody collects, as when `submit` was killed.
    Attended,
}

impl ReplyQueue {
    /// How long a result waits in an attended queue.
    pub const COLLECT_WITHIN: Duration = Duration::from_secs(5 * 60);
    /// The broker deletes a reply queue once nobody has looked at it for this long.
    const EXPIRES: Duration = Duration::from_secs(30 * 24 * 60 * 60);

    fn arguments(self, queues: &Queues) -> FieldTable {
        let millis = |time: Duration| AMQPValue::LongLongInt(time.as_millis() as i64);
        let mut arguments = quorum_arguments(NO_DELIVERY_LIMIT);
        arguments.insert("x-expires".into(), millis(Self::EXPIRES));
        if matches!(self, Self::Resumable) {
            return arguments;
        }
        arguments.insert("x-message-ttl".into(), millis(Self::COLLECT_WITHIN));
        overflowing(arguments, &queues.results)
    }
}

/// Has the broker move to `queue` what it gives up on, and lose none of it.
fn overflowing(mut arguments: FieldTable, queue: &str) -> FieldTable {
    for (name, value) in [
        ("x-dead-letter-exchange", ""),
        ("x-dead-letter-routing-key", queue),
        ("x-dead-letter-strategy", "at-least-once"),
        ("x-overflow", "reject-publish"),
    ] {
        arguments.insert(name.into(), AMQPValue::LongString(value.into()));
    }
    arguments
}

fn quorum_arguments(delivery_limit: u32) -> FieldTable {
    let mut arguments = FieldTable::default();
    arguments.insert("x-queue-type".into(), AMQPValue::LongString("quorum".into()));
    arguments.insert("x-delivery-limit".into(), AMQPValue::LongLongInt(delivery_limit.into()));
    arguments
}

impl Link {
    /// Declares one of the four queues, or in passive mode looks for it.
    ///
    /// Its counts are both 0 when the broker cannot reach the queue's leader.
    pub async fn declare(
        &self,
        queue: Queue,
        queues: &Queues,
    ) -> Result<lapin::Queue, BrokerError> {
        let options =
            QueueDeclareOptions { passive: queues.passive, ..QueueDeclareOptions::durable() };
        let _alone = self.declaring.lock().await;
        self.declare_as(queue.name(queues), options, queue.arguments(queues)).await
    }

    /// Gives their depths, and whether the waiting queue shows a consumer.
    pub async fn declare_all(&self, queues: &Queues) -> Result<(Depths, bool), BrokerError> {
        let (mut depths, mut is_consumed) = (Depths::default(), false);
        // The dead queue comes first, since the job queues point at it.
        for queue in Queue::ALL.into_iter().rev() {
            let declared = self.declare(queue, queues).await?;
            depths[queue as usize] = declared.message_count();
            is_consumed |= queue == Queue::Jobs && declared.consumer_count() > 0;
        }
        Ok((depths, is_consumed))
    }

    pub async fn declare_replies(
        &self,
        name: &str,
        kind: ReplyQueue,
        queues: &Queues,
    ) -> Result<(), BrokerError> {
        let options = QueueDeclareOptions::durable();
        self.declare_as(name, options, kind.arguments(queues)).await.map(drop)
    }

    /// The queue of this name, if there is one.
    pub async fn look_for(&self, name: &str) -> Result<Option<lapin::Queue>, BrokerError> {
        let options = QueueDeclareOptions::default().passive();
        match self.declare_as(name, options, FieldTable::default()).await {
            Err(BrokerError::QueueMissing(_)) => Ok(None),
            found => found.map(Some),
        }
    }

    /// Each declaration has a channel to itself, because a refusal closes the channel.
    pub(super) async fn declare_as(
        &self,
        name: &str,
        options: QueueDeclareOptions,
        arguments: FieldTable,
    ) -> Result<lapin::Queue, BrokerError> {
        let channel = self.channel().await?;
        self.answer(channel.queue_declare(name.into(), options, arguments)).await
    }
}
