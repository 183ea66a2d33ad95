//! Results come to a durable queue of this batch's own, so no one else's are ever taken, and none
//! goes astray while the broker restarts. With `--out` the queue outlasts the run.

use std::sync::Arc;
use std::time::Instant;

use futures_lite::StreamExt;
use lapin::options::{BasicGetOptions, QueueDeleteOptions};
use lapin::types::FieldTable;
use lapin::{Channel, Consumer};

use super::open::Open;
use crate::amqp::{BrokerError, Link, ReplyQueue, envelope};
use crate::cli::Error;
use crate::settings::Queues;

/// Results fetched before they are saved.
const PREFETCH: u16 = 64;
/// RabbitMQ 3.10 never recovers a queue that was new when it was killed. So a run with no folder
/// turns to another queue once it has failed to read its own this often in a row.
const FAILURES_BORNE: u32 = 3;

#[derive(Default)]
pub struct Replies {
    /// Of a run with no folder. A folder keeps its own.
    name: Option<String>,
    /// A declaration that timed out may yet succeed, so the next is of the same name.
    undeclared: Option<String>,
    failures: u32,
    unattended_since: Option<Instant>,
    reading: Option<(Arc<Link>, Channel, Consumer)>,
}

impl Replies {
    /// Starts to read the queue, and gives its name. `open` learns if jobs must be sent again.
    pub async fn open(
        &mut self,
        link: &Arc<Link>,
        queues: &Queues,
        open: &mut Open,
    ) -> Result<String, Error> {
        let name = self.find(link, queues, open).await?;
        self.failures += 1;
        let channel = link.consuming_channel(PREFETCH).await?;
        let results = link.consume(&channel, &name, FieldTable::default()).await?;
        (self.failures, self.reading) = (0, Some((link.clone(), channel, results)));
        // Half, since the connection was dead for a while before that showed.
        let is_long = |since: Instant| since.elapsed() > ReplyQueue::COLLECT_WITHIN / 2;
        if self.unattended_since.take().is_some_and(is_long) {
            open.send_again();
        }
        Ok(name)
    }

    async fn find(
        &mut self,
        link: &Link,
        queues: &Queues,
        open: &mut Open,
    ) -> Result<String, Error> {
        let earlier = match &open.folder {
            Some(folder) => folder.reply_queue(),
            None => self.name.as_deref().filter(|_| self.failures < FAILURES_BORNE),
        };
        // The journal is a file that anyone may have edited, and its queue is emptied and deleted.
        if let Some(earlier) = earlier.filter(|name| queues.is_for_replies(name))
            && link.look_for(earlier).await?.is_some()
        {
            return Ok(earlier.into());
        }
        let fresh = || format!("{}{}", queues.reply_prefix, envelope::fresh_id());
        let name = self.undeclared.get_or_insert_with(fresh).clone();
        if let Some(folder) = &mut open.folder {
            folder.note_reply_queue(&name)?;
            link.declare_replies(&name, ReplyQueue::Resumable, queues).await?;
        } else {
            link.declare_replies(&name, ReplyQueue::Attended, queues).await?;
            (self.name, self.failures) = (Some(name.clone()), 0);
            open.send_again();
        }
        self.undeclared = None;
        Ok(name)
    }

    pub fn note_lost(&mut self) {
        self.reading = None;
        self.unattended_since.get_or_insert_with(Instant::now);
    }

    /// Takes results until every job has one, and then deletes the queue.
    pub async fn collect(&mut self, name: &str, open: &mut Open) -> Result<(), Error> {
        let Some((link, channel, results)) = &mut self.reading else { return Ok(()) };
        while !open.jobs.is_empty() {
            let delivery = results.next().await.ok_or(BrokerError::DeliveryLost)?;
            let delivery = delivery.map_err(BrokerError::from)?;
            open.receive(&delivery)?;
            link.ack(&delivery.acker).await?;
        }
        link.answer(channel.queue_delete(name.into(), QueueDeleteOptions::default())).await?;
        self.name = None;
        Ok(())
    }

    /// After a run with no folder was cut short, takes the results that have come and deletes the
    /// queue, so that each later one goes to the result queue.
    pub async fn wind_up(&mut self, open: &mut Open) -> Result<(), Error> {
        let (Some(name), Some((link, channel, _))) = (&self.name, &self.reading) else {
            return Ok(());
        };
        link.answer(channel.close(lapin::protocol::constants::REPLY_SUCCESS, "".into())).await?;
        // A quorum queue cannot be deleted only if empty. A consumer with no limit keeps it so, and
        // is sent all that the queue takes before it goes.
        let channel = link.consuming_channel(u16::MAX).await?;
        let options = BasicGetOptions { no_ack: true };
        while let Some(got) = link.answer(channel.basic_get(name.as_str().into(), options)).await? {
            open.receive(&got.delivery)?;
        }
        let mut last = link.consume(&channel, name, FieldTable::default()).await?;
        link.answer(channel.queue_delete(name.as_str().into(), QueueDeleteOptions::default()))
            .await?;
        while let Some(Ok(delivery)) = last.next().await {
            open.receive(&delivery)?;
        }
        Ok(())
    }
}
