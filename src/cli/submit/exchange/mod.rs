//! Jobs out and results in.

mod replies;

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::Arc;

use futures_lite::StreamExt;
use replies::Fleeting;

use super::batch::{Batch, Entry, Key};
use super::folder::Folder;
use super::tally::Tally;
use crate::amqp::{Backoff, Endpoint, Letter, Link, Outbox, Queue, envelope};
use crate::cli::{Error, Exit, Plain, summary};
use crate::settings::Settings;
use crate::wire::{ResultMessage, Status};

/// Jobs published before their confirms are awaited, and results fetched before they are saved.
const WINDOW: u16 = 64;

pub struct Exchange<'a> {
    settings: &'a Settings,
    queue: Queue,
    wait: bool,
    folder: Option<Folder>,
    tally: Tally,
    /// The jobs with no result yet.
    open: HashMap<Key, Open>,
    has_connected: bool,
    /// The reply queue, when there is no folder.
    fleeting: Option<Fleeting>,
}

struct Open {
    /// In the batch.
    place: usize,
    entry: Entry,
    /// By the broker, in this run.
    is_confirmed: bool,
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
        let (open, has_connected, fleeting) = Default::default();
        let mut exchange =
            Self { settings, queue, wait, folder, tally, open, has_connected, fleeting };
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

    pub fn report(&mut self) -> Result<Exit, Error> {
        let exit = self.tally.end()?;
        if let Some(folder) = &self.folder {
            let (results, path) = (self.tally.results(), Plain(folder.path().display()));
            write!(io::stdout(), "{results} results in {path}: {}", self.tally.totals())
                .map_err(Error::Write)?;
        } else if !self.wait {
            let (published, queue) = (self.confirmed(), self.queue.name(&self.settings.queues));
            self.tally.say(&format!("published {published} to {}", Plain(queue)));
        } else if self.tally.results() > 1 {
            self.tally.say(&self.tally.totals());
        }
        Ok(exit)
    }

    pub fn what_is_left(&self) -> String {
        let (left, results) = (self.open.len(), &self.settings.queues.results);
        let unsent = left - self.confirmed();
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

    /// How many of the open jobs the broker has.
    fn confirmed(&self) -> usize {
        self.open.values().filter(|job| job.is_confirmed).count()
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
