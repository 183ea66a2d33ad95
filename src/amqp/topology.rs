//! The four queues and their arguments.
//!
//! The arguments can never change: a broker refuses a declaration that differs from the queue.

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
        if matches!(self, Self::Results | Self::Dead) {
            return keeping_arguments();
        }
        let mut arguments = quorum_arguments(DELIVERY_LIMIT);
        for (name, value) in [
            ("x-dead-letter-exchange", ""),
            ("x-dead-letter-routing-key", &queues.dead),
            ("x-dead-letter-strategy", "at-least-once"),
            ("x-overflow", "reject-publish"),
        ] {
            arguments.insert(name.into(), AMQPValue::LongString(value.into()));
        }
        arguments
    }
}

/// The arguments of a queue that never gives up on a message.
pub fn keeping_arguments() -> FieldTable {
    quorum_arguments(NO_DELIVERY_LIMIT)
}

fn quorum_arguments(delivery_limit: u32) -> FieldTable {
    let mut arguments = FieldTable::default();
    arguments.insert("x-queue-type".into(), AMQPValue::LongString("quorum".into()));
    arguments.insert("x-delivery-limit".into(), AMQPValue::LongLongInt(delivery_limit.into()));
    arguments
}

impl Link {
    /// Declares one of the four queues, or in passive mode looks for it, and gives its depth.
    pub async fn declare(&self, queue: Queue, queues: &Queues) -> Result<u32, BrokerError> {
        let options =
            QueueDeclareOptions { passive: queues.passive, ..QueueDeclareOptions::durable() };
        let _alone = self.declaring.lock().await;
        let declared =
            self.declare_as(queue.name(queues), options, queue.arguments(queues)).await?;
        Ok(declared.message_count())
    }

    pub async fn declare_all(&self, queues: &Queues) -> Result<Depths, BrokerError> {
        let mut depths = Depths::default();
        // The dead queue comes first, since the job queues point at it.
        for queue in Queue::ALL.into_iter().rev() {
            depths[queue as usize] = self.declare(queue, queues).await?;
        }
        Ok(depths)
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
    pub async fn declare_as(
        &self,
        name: &str,
        options: QueueDeclareOptions,
        arguments: FieldTable,
    ) -> Result<lapin::Queue, BrokerError> {
        let channel = self.channel().await?;
        self.answer(channel.queue_declare(name.into(), options, arguments)).await
    }
}
