//! Publishing, where only the broker's confirm counts as success.

use std::sync::Arc;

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
    #[error("the queue refused the message; it may be at its length limit")]
    Nacked,
    #[error(
        "the message is above the broker's max_message_size, or its properties or its queue's name cannot be sent"
    )]
    Unsendable,
}

/// One confirming channel, opened again whenever the broker has closed it.
pub struct Outbox {
    link: Arc<Link>,
    channel: Option<Channel>,
}

/// Whether `reply_to` names a client's channel, and not a queue.
pub fn is_direct_reply(reply_to: &str) -> bool {
    reply_to.starts_with("amq.rabbitmq.reply-to.") && is_sendable_short_string(reply_to)
}

impl Outbox {
    pub fn new(link: Arc<Link>) -> Self {
        Self { link, channel: None }
    }

    /// Publishes through the default exchange, and waits for the confirms.
    ///
    /// lapin pins a returned message on whichever confirm comes next, so `letters` succeed or are
    /// refused as one.
    pub async fn publish(
        &mut self,
        queue: &str,
        letters: &[Letter<'_>],
    ) -> Result<Result<(), Refusal>, BrokerError> {
        if !is_sendable_short_string(queue)
            || !letters.iter().all(|letter| self.fits_a_frame(&letter.properties))
        {
            return Ok(Err(Refusal::Unsendable));
        }
        let channel = self.open_channel().await?;
        // Before RabbitMQ 4.2 a mandatory direct reply is always returned, and from then on never.
        let options = BasicPublishOptions { mandatory: !is_direct_reply(queue), immediate: false };
        match self.send(&channel, queue, options, letters).await {
            Err(error) if error.is_message_too_large() => Ok(Err(Refusal::Unsendable)),
            Err(error) => Err(error),
            Ok(outcome) => {
                self.channel = Some(channel);
                Ok(outcome)
            }
        }
    }

    async fn send(
        &self,
        channel: &Channel,
        queue: &str,
        options: BasicPublishOptions,
        letters: &[Letter<'_>],
    ) -> Result<Result<(), Refusal>, BrokerError> {
        let mut confirms = Vec::with_capacity(letters.len());
        for Letter { properties, body } in letters {
            let sending =
                channel.basic_publish("".into(), queue.into(), options, body, properties.clone());
            confirms.push(self.link.answer(sending).await?);
        }
        let mut outcome = Ok(());
        for confirm in confirms {
            match self.link.answer(confirm).await? {
                Confirmation::Ack(None) => {}
                Confirmation::Ack(Some(_)) => outcome = Err(Refusal::NoQueue),
                Confirmation::Nack(_) | Confirmation::NotRequested => {
                    outcome = Err(Refusal::Nacked)
                }
            }
        }
        Ok(outcome)
    }

    async fn open_channel(&mut self) -> Result<Channel, BrokerError> {
        if let Some(channel) = self.channel.take().filter(|channel| channel.status().connected()) {
            return Ok(channel);
        }
        let channel = self.link.channel().await?;
        self.link.answer(channel.confirm_select(ConfirmSelectOptions::default())).await?;
        Ok(channel)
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
