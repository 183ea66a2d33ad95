//! Publishing, where only the broker's confirm counts as success.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use amq_protocol::frame::{AMQPContentHeader, AMQPFrame, gen_frame};
use lapin::options::{BasicPublishOptions, ConfirmSelectOptions};
use lapin::types::is_sendable_short_string;
use lapin::{BasicProperties, Channel, Confirmation};

use super::{BrokerError, Link};

const BASIC_CLASS: u16 = 60;

pub struct Letter<'a> {
    pub properties: BasicProperties,
    pub body: &'a [u8],
}

/// Why a working broker did not take a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("the queue does not exist")]
    NoQueue,
    #[error("the queue refused the message; it may be at its length limit, or have no leader")]
    Nacked,
    #[error(
        "the message is above the broker's max_message_size, or its properties or its queue's name cannot be sent"
    )]
    Unsendable,
}

/// Confirming channels, one for each publish that is under way.
pub struct Outbox {
    link: Arc<Link>,
    idle: Mutex<Vec<Channel>>,
}

/// Whether `reply_to` names a client's channel, and not a queue.
pub fn is_direct_reply(reply_to: &str) -> bool {
    reply_to.starts_with("amq.rabbitmq.reply-to.") && is_sendable_short_string(reply_to)
}

impl Outbox {
    pub fn new(link: Arc<Link>) -> Self {
        Self { link, idle: Mutex::default() }
    }

    /// Publishes through the default exchange, and waits for the confirm.
    pub async fn publish(
        &self,
        queue: &str,
        letter: &Letter<'_>,
    ) -> Result<Result<(), Refusal>, BrokerError> {
        Ok(self.publish_each(queue, std::slice::from_ref(letter)).await?.into_iter().collect())
    }

    /// Gives the outcome of each letter.
    pub async fn publish_each(
        &self,
        queue: &str,
        letters: &[Letter<'_>],
    ) -> Result<Vec<Result<(), Refusal>>, BrokerError> {
        let all = |refusal| Ok(vec![Err(refusal); letters.len()]);
        if !is_sendable_short_string(queue)
            || !letters.iter().all(|letter| self.fits_a_frame(&letter.properties))
        {
            return all(Refusal::Unsendable);
        }
        let channel = self.open_channel().await?;
        let outcomes = match self.send(&channel, queue, letters).await {
            Err(error) if error.is_message_too_large() => return all(Refusal::Unsendable),
            outcomes => outcomes?,
        };
        self.idle().push(channel);
        // lapin pins a returned message on whichever confirm comes next.
        if outcomes.contains(&Err(Refusal::NoQueue)) { all(Refusal::NoQueue) } else { Ok(outcomes) }
    }

    async fn send(
        &self,
        channel: &Channel,
        queue: &str,
        letters: &[Letter<'_>],
    ) -> Result<Vec<Result<(), Refusal>>, BrokerError> {
        // Before RabbitMQ 4.2 a mandatory direct reply is always returned, and from then on never.
        let options = BasicPublishOptions { mandatory: !is_direct_reply(queue), immediate: false };
        let (mut confirms, mut outcomes) = (Vec::new(), Vec::new());
        for Letter { properties, body } in letters {
            let sending =
                channel.basic_publish("".into(), queue.into(), options, body, properties.clone());
            confirms.push(self.link.answer(sending).await?);
        }
        for confirm in confirms {
            let outcome = match self.link.answer(confirm).await? {
                Confirmation::Ack(None) => Ok(()),
                Confirmation::Ack(Some(_)) => Err(Refusal::NoQueue),
                Confirmation::Nack(_) | Confirmation::NotRequested => Err(Refusal::Nacked),
            };
            outcomes.push(outcome.inspect(|()| self.link.has_served()));
        }
        Ok(outcomes)
    }

    async fn open_channel(&self) -> Result<Channel, BrokerError> {
        let idle = self.idle().pop();
        if let Some(channel) = idle.filter(|channel| channel.status().connected()) {
            return Ok(channel);
        }
        let channel = self.link.channel().await?;
        self.link.answer(channel.confirm_select(ConfirmSelectOptions::default())).await?;
        Ok(channel)
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Channel>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Properties come partly from outside, and lapin ends the connection on any it cannot write.
    fn fits_a_frame(&self, properties: &BasicProperties) -> bool {
        let header = AMQPContentHeader {
            class_id: BASIC_CLASS,
            body_size: 0,
            properties: properties.clone(),
        };
        let written = gen_frame(&AMQPFrame::Header(1, header))(Vec::new().into());
        written.is_ok_and(|frame| frame.position <= self.link.frame_max())
    }
}
