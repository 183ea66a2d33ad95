//! Jobs out and results in.
//!
//! Results come to a queue of this batch's own, so no one else's are ever taken. With `--out` that
//! queue is durable, and keeps the results that arrive while nobody is there to collect them.

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::Arc;

use futures_lite::StreamExt;
use lapin::Channel;
use lapin::message::Delivery;
use lapin::options::{BasicGetOptions, QueueDeclareOptions, QueueDeleteOptions};
use lapin::types::{AMQPValue, FieldTable};

use super::batch::{Batch, Entry, Key};
use super::folder::Folder;
use super::tally::Tally;
use crate::cli::{Error, Exit, Plain, summary};
use crate::format::{ResultMessage, Status};
use crate::worker::broker::{
    Backoff, BrokerError, Endpoint, Letter, Link, Outbox, Queue, envelope, is_queue_name,
    keeping_arguments,
};
use crate::worker::settings::Settings;

/// Jobs published before their confirms are awaited, and results fetched before they are saved.
const WINDOW: u16 = 64;
/// The broker deletes a batch's queue once nobody has looked at it for this long.
const REPLY_QUEUE_EXPIRES_MS: i64 = 30 * 24 * 60 * 60 * 1_000;

pub struct Exchange<'a> {
    settings: &'a Settings,
    queue: Queue,
    wait: bool,
    folder: Option<Folder>,
    tally: Tally,
    /// The jobs with no result yet.
    open: HashMap<Key, Open>,
    published: usize,
    has_connected: bool,
    /// With no folder: the queue whose results go when its connection does.
    fleeting: Option<Fleeting>,
}

struct Open {
    /// In the batch.
    place: usize,
    entry: Entry,
    /// By the broker, in this run.
    is_confirmed: bool,
}

struct Fleeting {
    link: Arc<Link>,
    queue: String,
    consuming: Channel,
}

impl<'a> Exchange<'a> {
    /// Settles what needs no broker: jobs that are rejected here, and those finished before.
    pub fn new(
        settings: &'a Settings,
        queue: Queue,
        wait: bool,
        Batch(entries): Batch,
        folder: Option<Folder>,
        tally: Tally,
    ) -> Result<Self, Error> {
        let (open, published, has_connected, fleeting) = Default::default();
        let mut exchange =
            Self { settings, queue, wait, folder, tally, open, published, has_connected, fleeting };
        for (place, entry) in entries.into_iter().enumerate() {
            let saved = || exchange.folder.as_ref()?.saved_result(&entry);
            if let Err(rejected) = &entry.body {
                exchange.keep(&entry, rejected, rejected.to_json().as_bytes())?;
            } else if let Some(result) = saved().filter(|saved| saved.status() != Status::Failed) {
                exchange.tally.count(&result);
            } else {
                exchange.open.insert(entry.key.clone(), Open { place, entry, is_confirmed: false });
            }
        }
        Ok(exchange)
    }

    /// A batch with a folder outlasts a lost connection, just as it would a lost process.
    pub async fn run(&mut self) -> Result<(), Error> {
        self.tally.begin(if self.wait { "answered" } else { "published" });
        let mut backoff = Backoff::new(&self.settings.amqp);
        while !self.open.is_empty() {
            match self.connect_and_exchange().await {
                Err(Error::Broker(error))
                    if error.is_passing() && self.has_connected && self.folder.is_some() =>
                {
                    self.tally.say(&format!("slitwise: {}; trying again", Plain(error)));
                    tokio::time::sleep(backoff.next_wait()).await;
                }
                outcome => return outcome,
            }
        }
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

    pub fn report(&mut self) -> Result<Exit, Error> {
        let exit = self.tally.end()?;
        if let Some(folder) = &self.folder {
            let (results, path) = (self.tally.results(), Plain(folder.path().display()));
            write!(io::stdout(), "{results} results in {path}: {}", self.tally.totals())
                .map_err(Error::Write)?;
        } else if !self.wait {
            let (published, queue) = (self.published, self.queue.name(&self.settings.queues));
            self.tally.say(&format!("published {published} to {}", Plain(queue)));
        } else if self.tally.results() > 1 {
            self.tally.say(&self.tally.totals());
        }
        Ok(exit)
    }

    pub fn what_is_left(&self) -> String {
        let (left, results) = (self.open.len(), &self.settings.queues.results);
        let unsent = self.open.values().filter(|job| !job.is_confirmed).count();
        match (&self.folder, self.wait) {
            (Some(_), _) => format!(
                "{left} unanswered; run the same command to resume, \
                 with --resend if the broker no longer holds them"
            ),
            (None, true) if unsent == 0 => {
                format!("{left} unanswered; later results go to {results}")
            }
            (None, true) => format!(
                "{left} unanswered, and the last {unsent} not confirmed; later results go to {results}"
            ),
            (None, false) => format!("{unsent} not confirmed"),
        }
    }

    async fn connect_and_exchange(&mut self) -> Result<(), Error> {
        let link = Arc::new(Link::open(&Endpoint::read(&self.settings.amqp)?, "submit").await?);
        self.has_connected = true;
        link.declare(self.queue, &self.settings.queues).await?;
        let alarms = tell_of_alarms(&link, self.tally.voice());
        futures_lite::future::or(self.exchange(&link), alarms).await?;
        link.close().await;
        Ok(())
    }

    async fn exchange(&mut self, link: &Arc<Link>) -> Result<(), Error> {
        if !self.wait {
            return self.publish(link, None).await;
        }
        let reply_queue = self.reply_queue(link).await?;
        let channel = link.consuming_channel(WINDOW).await?;
        if self.folder.is_none() {
            let (link, queue, consuming) = (link.clone(), reply_queue.clone(), channel.clone());
            self.fleeting = Some(Fleeting { link, queue, consuming });
        }
        self.publish(link, Some(&reply_queue)).await?;
        self.collect(link, &channel, &reply_queue).await
    }

    async fn reply_queue(&mut self, link: &Link) -> Result<String, Error> {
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

    async fn publish(&mut self, link: &Arc<Link>, reply_to: Option<&str>) -> Result<(), Error> {
        let is_awaited = |job: &&mut Open| {
            self.folder.as_ref().is_some_and(|folder| folder.is_awaited(&job.entry.key))
        };
        let mut unsent: Vec<_> = self.open.values_mut().filter(|job| !is_awaited(job)).collect();
        unsent.sort_by_key(|job| job.place);
        let queue = self.queue.name(&self.settings.queues);
        let mut outbox = Outbox::new(link.clone());
        for window in unsent.chunks_mut(WINDOW.into()) {
            let letters: Vec<_> = window.iter().map(|job| letter(&job.entry, reply_to)).collect();
            outbox.publish(queue, &letters).await?.map_err(|refusal| {
                let (first, more) = (&window[0].entry.name, window.len() - 1);
                let jobs = format!("{first}, or one of the {more} jobs after it");
                Error::Unfinished(format!("{queue} did not take {jobs}: {refusal}"))
            })?;
            self.published += window.len();
            for Open { entry, is_confirmed, .. } in window {
                *is_confirmed = true;
                match &mut self.folder {
                    Some(folder) => folder.note_sent(&entry.key)?,
                    None if self.wait => {}
                    None => self.tally.count_published(),
                }
            }
        }
        Ok(())
    }

    async fn collect(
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

    fn keep(&mut self, entry: &Entry, result: &ResultMessage, bytes: &[u8]) -> Result<(), Error> {
        match &mut self.folder {
            Some(folder) => {
                folder.save(entry, bytes)?;
                if result.status() != Status::Ok {
                    self.tally.say(&summary(result));
                }
            }
            None => self.tally.print(result, bytes)?,
        }
        self.tally.count(result);
        Ok(())
    }
}

/// Without this, a wait for the end of an alarm would look like a hang.
async fn tell_of_alarms<T>(link: &Link, say: impl Fn(&str)) -> T {
    let events = link.events().for_each(|event| {
        if let lapin::Event::ConnectionBlocked(reason) = event {
            say(&format!("slitwise: waiting, as the broker is {}", Plain(reason)));
        }
    });
    events.await;
    std::future::pending().await
}

fn letter<'a>(entry: &'a Entry, reply_to: Option<&str>) -> Letter<'a> {
    let mut properties = envelope::for_job();
    if let Some(reply_to) = reply_to {
        let key = entry.key.0.as_str();
        properties = properties.with_reply_to(reply_to.into()).with_correlation_id(key.into());
    }
    Letter { properties, body: entry.body.as_deref().unwrap_or_default().as_bytes() }
}
