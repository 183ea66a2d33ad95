//! One consumer, which the broker gives one job at a time.

use std::sync::Arc;
use std::time::Duration;

use futures_lite::StreamExt;
use lapin::message::Delivery;
use lapin::options::BasicCancelOptions;
use lapin::types::FieldTable;
use lapin::{Channel, Consumer};
use tokio::time::sleep;

use super::health::Counted;
use super::session::Session;
use super::state::Worker;
use crate::amqp::{BrokerError, Queue};

/// The broker cancels a queue's consumers before it has finished deleting the queue, and shows a
/// queue that another worker is declaring before it has started.
const SETTLING_TIME: Duration = Duration::from_millis(250);
/// How often to look for a queue that an administrator must declare.
const LOOK_AGAIN_AFTER: Duration = Duration::from_secs(1);

pub struct Subscription {
    worker: Arc<Worker>,
    session: Arc<Session>,
    queue: Queue,
    /// Shared with the queue's other consumers.
    channel: Channel,
    consumer: Option<(Consumer, Option<Counted>)>,
    /// Whether the queue was gone at the last look, and only an administrator can declare it.
    is_missing: bool,
}

impl Subscription {
    pub fn new(
        worker: &Arc<Worker>,
        session: &Arc<Session>,
        channel: &Channel,
        queue: Queue,
    ) -> Self {
        let (worker, session, channel) = (worker.clone(), session.clone(), channel.clone());
        Self { worker, session, queue, channel, consumer: None, is_missing: false }
    }

    pub fn is_open(&self) -> bool {
        self.consumer.is_some()
    }

    fn queue_name(&self) -> &str {
        self.queue.name(&self.worker.settings.queues)
    }

    pub async fn open(&mut self) -> Result<(), BrokerError> {
        let link = &self.session.consuming;
        let consumer =
            link.consume(&self.channel, self.queue_name(), FieldTable::default()).await?;
        let counted =
            (self.queue == Queue::Jobs).then(|| Counted::new(&self.worker.health.consumers));
        self.consumer = Some((consumer, counted));
        Ok(())
    }

    /// Opens it if the queue is there. Consuming from one that is not would close the channel.
    pub async fn reopen(&mut self) -> Result<(), BrokerError> {
        self.declare().await?;
        if self.is_missing {
            sleep(LOOK_AGAIN_AFTER).await;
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

    /// After a cancel by the broker.
    ///
    /// If the queue is still there, this is the consumer timeout of RabbitMQ 4.3, which has taken
    /// the job back. A late ack would revive the consumer unseen, so the channel must go.
    pub async fn mend(&mut self) -> Result<(), BrokerError> {
        tracing::warn!(event = "consumer_cancelled", queue = self.queue_name());
        sleep(SETTLING_TIME).await;
        if self.session.consuming.look_for(self.queue_name()).await?.is_some() {
            return Err(BrokerError::DeliveryLost);
        }
        // The queue's other consumers must look before this one declares.
        sleep(SETTLING_TIME).await;
        self.declare().await?;
        sleep(SETTLING_TIME).await;
        Ok(())
    }

    async fn declare(&mut self) -> Result<(), BrokerError> {
        let was_missing = std::mem::take(&mut self.is_missing);
        match self.session.consuming.declare(self.queue, &self.worker.settings.queues).await {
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
