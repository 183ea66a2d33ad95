//! One consumer, which the broker gives one job at a time.

use std::sync::Arc;
use std::time::Duration;

use futures_lite::StreamExt;
use lapin::message::Delivery;
use lapin::options::BasicCancelOptions;
use lapin::{Channel, Consumer};

use super::health::Counted;
use super::session::Session;
use crate::amqp::{BrokerError, Queue};

/// The broker cancels a queue's consumers before it has finished deleting the queue, and shows a
/// queue that another worker is declaring before it has started.
const SETTLING_TIME: Duration = Duration::from_millis(250);
/// How often to look for a queue that an administrator must declare.
const LOOK_AGAIN_AFTER: Duration = Duration::from_secs(1);

pub struct Subscription {
    session: Arc<Session>,
    queue: Queue,
    /// The session's, on which every job is delivered and settled.
    channel: Channel,
    consumer: Option<(Consumer, Option<Counted>)>,
    /// Whether the queue was gone at the last look, and only an administrator can declare it.
    is_missing: bool,
}

impl Subscription {
    pub fn new(session: &Arc<Session>, channel: &Channel, queue: Queue) -> Self {
        let (session, channel) = (session.clone(), channel.clone());
        Self { session, queue, channel, consumer: None, is_missing: false }
    }

    pub fn is_open(&self) -> bool {
        self.consumer.is_some()
    }

    pub async fn open(&mut self) -> Result<(), BrokerError> {
        let Session { worker, consuming, .. } = &*self.session;
        let name = self.queue.name(&worker.settings.queues);
        let consumer = consuming.consume(&self.channel, name).await?;
        let counted = (self.queue == Queue::Jobs).then(|| worker.health.consuming());
        self.consumer = Some((consumer, counted));
        Ok(())
    }

    /// Opens it if the queue is there. Consuming from one that is not would close the channel, and
    /// cost every job in hand an attempt.
    pub async fn reopen(&mut self) -> Result<(), BrokerError> {
        self.declare().await?;
        if self.is_missing {
            tokio::time::sleep(LOOK_AGAIN_AFTER).await;
            return Ok(());
        }
        self.open().await
    }

    /// The next delivery, or none if the broker has cancelled the consumer. Waits for ever while
    /// closed. Safe to drop unfinished.
    pub async fn next(&mut self) -> Result<Option<Delivery>, BrokerError> {
        let Some((consumer, _)) = &mut self.consumer else { return std::future::pending().await };
        let delivery = consumer.next().await.transpose()?;
        if delivery.is_none() {
            self.consumer = None;
        }
        Ok(delivery)
    }

    /// After a cancel by the broker, whose usual cause is that the queue was deleted.
    pub async fn mend_queue(&mut self) -> Result<(), BrokerError> {
        let queues = &self.session.worker.settings.queues;
        tracing::warn!(event = "consumer_cancelled", queue = self.queue.name(queues));
        tokio::time::sleep(SETTLING_TIME).await;
        self.declare().await?;
        tokio::time::sleep(SETTLING_TIME).await;
        Ok(())
    }

    async fn declare(&mut self) -> Result<(), BrokerError> {
        let Session { worker, consuming, .. } = &*self.session;
        let was_missing = std::mem::take(&mut self.is_missing);
        match consuming.declare(self.queue, &worker.settings.queues).await {
            Err(error @ BrokerError::QueueMissing(_)) => {
                if !was_missing {
                    tracing::error!(event = "queues_unread", cause = error.cause(), %error);
                }
                self.is_missing = true;
                Ok(())
            }
            declared => declared.map(drop),
        }
    }

    /// Stops deliveries, and gives the one that was already on its way, if any.
    pub async fn close(&mut self) -> Result<Option<Delivery>, BrokerError> {
        let Some((mut consumer, _)) = self.consumer.take() else { return Ok(None) };
        let link = &self.session.consuming;
        link.answer(self.channel.basic_cancel(consumer.tag(), BasicCancelOptions::default()))
            .await?;
        link.answer(async { consumer.next().await.transpose() }).await
    }
}
