//! One round of the dead queue.
//!
//! A queue can be read only by taking its messages, and one that is requeued too often is deleted
//! by any delivery limit, which a policy can set unseen. So a job that is to stay is published
//! again, at the back, and a whole round leaves the queue in its order.

use std::sync::Arc;

use lapin::Channel;
use lapin::message::Delivery;
use lapin::options::BasicGetOptions;

use super::{BrokerError, Letter, Link, Outbox, Refusal, envelope};

pub struct DeadQueue {
    pub link: Arc<Link>,
    outbox: Outbox,
    channel: Channel,
    name: String,
    /// Taken, and not yet given out; the oldest is last.
    ahead: Vec<Delivery>,
    /// At the start. A job that dies meanwhile is not met.
    pub depth: u32,
    met: u32,
    may_publish: bool,
}

impl DeadQueue {
    /// None if there is no such queue.
    pub async fn open(link: Link, name: &str) -> Result<Option<Self>, BrokerError> {
        if link.look_for(name).await?.is_none() {
            return Ok(None);
        }
        let (channel, link) = (link.channel().await?, Arc::new(link));
        let (outbox, name, ahead) = (Outbox::new(link.clone()), name.to_owned(), Vec::new());
        let mut dead =
            Self { link, outbox, channel, name, ahead, depth: 0, met: 0, may_publish: true };
        // The broker gives a depth of 0 for a queue that it cannot reach, but fails a fetch.
        while let Some(delivery) = dead.fetch().await? {
            dead.ahead.insert(0, delivery);
            let behind = dead.link.look_for(&dead.name).await?.map_or(0, |all| all.message_count());
            dead.depth = behind + dead.ahead.len() as u32;
            if behind > 0 {
                break;
            }
        }
        Ok(Some(dead))
    }

    /// The caller is to [`keep`](Self::keep) it or [`move`](Self::move_to) it.
    pub async fn next(&mut self) -> Result<Option<Delivery>, BrokerError> {
        if self.met == self.depth {
            return Ok(None);
        }
        self.met += 1;
        match self.ahead.pop() {
            None => self.fetch().await,
            ahead => Ok(ahead),
        }
    }

    /// A job of which no copy can be published goes back by itself when the connection closes.
    pub async fn keep(&mut self, job: &Delivery) -> Result<(), BrokerError> {
        if !self.may_publish {
            return Ok(());
        }
        let properties = envelope::for_staying_dead(&job.properties);
        match self.move_to(&self.name, job, properties).await {
            Err(BrokerError::Permission(_)) => self.may_publish = false,
            moved => drop(moved?),
        }
        Ok(())
    }

    pub async fn move_to(
        &self,
        queue: &str,
        job: &Delivery,
        properties: lapin::BasicProperties,
    ) -> Result<Result<(), Refusal>, BrokerError> {
        let sent = self.outbox.publish(queue, &Letter { properties, body: &job.data }).await?;
        if sent.is_ok() {
            self.link.ack(&job.acker).await?;
        }
        Ok(sent)
    }

    async fn fetch(&self) -> Result<Option<Delivery>, BrokerError> {
        let fetching =
            self.channel.basic_get(self.name.as_str().into(), BasicGetOptions::default());
        let fetched = self.link.answer(fetching).await?;
        self.link.has_served();
        Ok(fetched.map(|message| message.delivery))
    }
}
