//! One consumer, which the broker gives one job at a time.

use std::sync::Arc;
use std::time::Duration;

use futures_lite::StreamExt;
use lapin::message::Delivery;
use lapin::options::BasicCancelOptions;
use lapin::{Channel, Consumer};

use super::broker::{BrokerError, Queue};
use super::health::Counted;
use super::session::Session;

/// The broker cancels a queue's consumers before it has finished deleting the queue.
const DELETION_TIME: Duration = Duration::from_millis(250);

pub struct Subscription {
    session: Arc<Session>,
    queue: Queue,
    /// Outlives each consumer, because a job is settled on the channel that delivered it.
    channel: Channel,
    consumer: Option<(Consumer, Option<Counted>)>,
}

impl Subscription {
    pub async fn new(session: &Arc<Session>, queue: Queue) -> Result<Self, BrokerError> {
        let channel = session.consuming.consuming_channel(1).await?;
        Ok(Self { session: session.clone(), queue, channel, consumer: None })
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
    pub async fn mend_queue(&self) -> Result<(), BrokerError> {
        let queues = &self.session.worker.settings.queues;
        tracing::warn!(event = "consumer_cancelled", queue = self.queue.name(queues));
        tokio::time::sleep(DELETION_TIME).await;
        self.session.consuming.declare(self.queue, queues).await.map(drop)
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
