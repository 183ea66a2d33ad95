//! Results come to a queue of this batch's own, so no one else's are ever taken. With `--out` that
//! queue is durable, and keeps the results that arrive while nobody is there to collect them.

use std::sync::Arc;

use futures_lite::StreamExt;
use lapin::Channel;
use lapin::message::Delivery;
use lapin::options::{BasicGetOptions, QueueDeclareOptions, QueueDeleteOptions};
use lapin::types::{AMQPValue, FieldTable};

use super::{Exchange, Open};
use crate::amqp::{BrokerError, Link, envelope, keeping_arguments};
use crate::cli::Error;
use crate::cli::submit::batch::Key;
use crate::settings::is_queue_name;
use crate::wire::ResultMessage;

/// The broker deletes a batch's queue once nobody has looked at it for this long.
const REPLY_QUEUE_EXPIRES_MS: i64 = 30 * 24 * 60 * 60 * 1_000;

/// A queue whose results go when its connection does.
pub(super) struct Fleeting {
    pub link: Arc<Link>,
    pub queue: String,
    pub consuming: Channel,
}

impl Exchange<'_> {
    pub(super) async fn reply_queue(&mut self, link: &Link) -> Result<String, Error> {
        let prefix = &self.settings.queues.reply_prefix;
        let name = format!("{prefix}{}", envelope::fresh_id());
        let Some(folder) = &mut self.folder else {
            link.declare_as(&name, QueueDeclareOptions::exclusive(), FieldTable::default()).await?;
            return Ok(name);
        };
        // The journal is a file that anyone may have edited, and its queue is emptied and deleted.
        let is_ours = |name: &&str| name.starts_with(prefix) && is_queue_name(name);
        if let Some(earlier) = folder.reply_queue().filter(is_ours)
            && link.look_for(earlier).await?.is_some()
        {
            return Ok(earlier.into());
        }
        folder.note_reply_queue(&name)?;
        let mut arguments = keeping_arguments();
        arguments.insert("x-expires".into(), AMQPValue::LongLongInt(REPLY_QUEUE_EXPIRES_MS));
        link.declare_as(&name, QueueDeclareOptions::durable(), arguments).await?;
        Ok(name)
    }

    pub(super) async fn collect(
        &mut self,
        link: &Link,
        channel: &Channel,
        reply_queue: &str,
    ) -> Result<(), Error> {
        let mut results = link.consume(channel, reply_queue).await?;
        while !self.open.is_empty() {
            let delivery = results.next().await.ok_or(BrokerError::DeliveryLost)?;
            let delivery = delivery.map_err(BrokerError::from)?;
            self.receive(&delivery)?;
            link.ack(&delivery).await?;
        }
        self.fleeting = None;
        let deleting = channel.queue_delete(reply_queue.into(), QueueDeleteOptions::default());
        link.answer(deleting).await?;
        Ok(())
    }

    /// After [`Self::run`] was cut short, takes the results that would go with the connection.
    /// Their queue is deleted only when empty, so each later one goes to the result queue.
    pub async fn wind_up(&mut self) -> Result<(), Error> {
        let Some(Fleeting { link, queue, consuming }) = self.fleeting.take() else { return Ok(()) };
        link.answer(consuming.close(lapin::protocol::constants::REPLY_SUCCESS, "".into())).await?;
        loop {
            let (channel, name) = (link.channel().await?, || queue.as_str().into());
            let options = BasicGetOptions { no_ack: true };
            while let Some(got) = link.answer(channel.basic_get(name(), options)).await? {
                self.receive(&got.delivery)?;
            }
            let options = QueueDeleteOptions { if_empty: true, ..QueueDeleteOptions::default() };
            if link.answer(channel.queue_delete(name(), options)).await.is_ok() {
                return Ok(());
            }
        }
    }

    fn receive(&mut self, delivery: &Delivery) -> Result<(), Error> {
        let key = envelope::text(delivery.properties.correlation_id()).unwrap_or_default();
        let key = Key(key.into());
        let Some(Open { entry, .. }) = self.open.remove(&key) else {
            // A repeat, or the answer to a job that has changed or been taken out since.
            return self.folder.as_mut().map_or(Ok(()), |folder| folder.note_dropped(key));
        };
        let result = ResultMessage::from_json(&delivery.data).map_err(|error| {
            Error::Unfinished(format!("the result of {} is unreadable: {error}", entry.name))
        })?;
        self.keep(&entry, &result, &delivery.data)
    }
}
