//! Jobs out and results in, through any number of connections.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::Instant;

use futures_lite::StreamExt;
use tokio::time::sleep;

use super::batch::Key;
use super::open::{Open, OpenJob};
use super::replies::Replies;
use crate::amqp::control::Action;
use crate::amqp::{Backoff, Dialer, Letter, Link, Outbox, Queue, Refusal, envelope};
use crate::cli::{Error, Exit, Plain, control};
use crate::settings::Settings;

/// Jobs published before their confirms are awaited.
const WINDOW: usize = 64;
/// A queue that is electing its leader refuses jobs just as a full one does, but not for long.
const REFUSALS_BORNE: u32 = 6;

pub struct Exchange<'a> {
    settings: &'a Settings,
    queue: Queue,
    wait: bool,
    open: Open,
    replies: Replies,
    dialer: Dialer,
    /// When the broker last took a job, or else first let us in.
    last_served: Option<Instant>,
    has_cancelled: bool,
}

impl<'a> Exchange<'a> {
    pub fn new(settings: &'a Settings, queue: Queue, wait: bool, open: Open) -> Self {
        let (dialer, (replies, last_served, has_cancelled)) =
            (Dialer::new(&settings.amqp), Default::default());
        Self { settings, queue, wait, open, replies, dialer, last_served, has_cancelled }
    }

    /// Once it has been connected, a run that waits outlasts any outage, and another a short one.
    pub async fn run(&mut self) -> Result<(), Error> {
        self.open.tally.begin(if self.wait { "answered" } else { "published" });
        let mut backoff = Backoff::new(&self.settings.amqp);
        while !self.open.jobs.is_empty() {
            let error = match self.connect_and_exchange().await {
                Err(Error::Broker(error)) if error.is_passing() => error,
                outcome => return outcome,
            };
            let is_recent = |served: Instant| served.elapsed() < self.settings.amqp.timeout.0;
            if !self.last_served.is_some_and(|served| self.wait || is_recent(served)) {
                return Err(error.into());
            }
            self.replies.note_lost();
            self.open.tally.say(&format!("slitwise: {}; trying again", Plain(error)));
            sleep(backoff.next_wait()).await;
        }
        Ok(())
    }

    /// After [`Self::run`] was cut short.
    pub async fn wind_up(&mut self) -> Result<(), Error> {
        self.replies.wind_up(&mut self.open).await
    }

    /// Those with no confirm too, since the broker may have them all the same.
    pub async fn cancel(&mut self) -> Result<(), Error> {
        let ids = self.open.jobs.values().map(|job| job.message_id.clone());
        control::send(self.settings, Action::Cancel, ids).await?;
        self.has_cancelled = true;
        Ok(())
    }

    pub fn report(&mut self) -> Result<Exit, Error> {
        let exit = self.open.tally.end()?;
        let Open { folder, tally, .. } = &self.open;
        if let Some(folder) = folder {
            let (results, path) = (tally.results(), Plain(folder.path().display()));
            write!(io::stdout(), "{results} results in {path}: {}", tally.totals())
                .map_err(Error::Write)?;
        } else if !self.wait {
            let queue = Plain(self.queue.name(&self.settings.queues));
            tally.say(&format!("published {} to {queue}", self.open.confirmed()));
        } else if tally.results() > 1 {
            tally.say(&tally.totals());
        }
        Ok(exit)
    }

    pub fn what_is_left(&self) -> String {
        let (left, results) = (self.open.jobs.len(), &self.settings.queues.results);
        let unsent = left - self.open.confirmed();
        match (&self.open.folder, self.wait) {
            (Some(_), _) => format!(
                "{left} unanswered; run the same command to resume, \
                 with --resend if the broker no longer holds them"
            ),
            (None, true) if self.has_cancelled => format!("{left} unanswered, and cancelled"),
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
        let link = Arc::new(self.dialer.open("submit").await?);
        self.last_served.get_or_insert_with(Instant::now);
        link.declare(self.queue, &self.settings.queues).await?;
        let alarms = tell_of_alarms(&link, self.open.tally.voice());
        futures_lite::future::or(self.exchange(&link), alarms).await?;
        link.close().await;
        Ok(())
    }

    async fn exchange(&mut self, link: &Arc<Link>) -> Result<(), Error> {
        let reply_to = match self.wait {
            true => Some(self.replies.open(link, &self.settings.queues, &mut self.open).await?),
            false => None,
        };
        let outbox = Outbox::new(link.clone());
        for window in self.open.unsent().chunks(WINDOW) {
            self.publish(&outbox, window.to_vec(), reply_to.as_deref()).await?;
            self.last_served = Some(Instant::now());
        }
        self.dialer.has_found(link);
        match reply_to {
            Some(name) => self.replies.collect(&name, &mut self.open).await,
            None => Ok(()),
        }
    }

    async fn publish(
        &mut self,
        outbox: &Outbox,
        mut keys: Vec<Key>,
        reply_to: Option<&str>,
    ) -> Result<(), Error> {
        let queue = self.queue.name(&self.settings.queues);
        let (mut backoff, mut borne) = (Backoff::new(&self.settings.amqp), 0..REFUSALS_BORNE);
        loop {
            let letters: Vec<_> =
                keys.iter().map(|key| letter(&self.open.jobs[key], reply_to)).collect();
            let mut refused = Vec::new();
            for (outcome, key) in outbox.publish_each(queue, &letters).await?.into_iter().zip(keys)
            {
                match outcome {
                    Ok(()) => self.note_confirmed(&key)?,
                    Err(refusal) => refused.push((key, refusal)),
                }
            }
            let Some((first, refusal)) = refused.first() else { return Ok(()) };
            if *refusal != Refusal::Nacked || borne.next().is_none() {
                let (first, more) = (&self.open.jobs[first].entry.name, refused.len() - 1);
                let jobs = format!("{first}, or one of the {more} jobs after it");
                return Err(Error::Unfinished(format!("{queue} did not take {jobs}: {refusal}")));
            }
            keys = refused.into_iter().map(|(key, _)| key).collect();
            sleep(backoff.next_wait()).await;
        }
    }

    fn note_confirmed(&mut self, key: &Key) -> Result<(), Error> {
        let Open { jobs, folder, tally } = &mut self.open;
        if let Some(OpenJob { entry, message_id, is_confirmed, .. }) = jobs.get_mut(key) {
            *is_confirmed = true;
            tally.say(&format!("{message_id} {}", entry.name));
        }
        if !self.wait {
            tally.count_published();
        }
        folder.as_mut().map_or(Ok(()), |folder| folder.note_sent(key))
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

fn letter<'a>(
    OpenJob { entry, message_id, .. }: &'a OpenJob,
    reply_to: Option<&str>,
) -> Letter<'a> {
    let mut properties = envelope::for_job(message_id);
    if let Some(reply_to) = reply_to {
        let key = entry.key.0.as_str();
        properties = properties.with_reply_to(reply_to.into()).with_correlation_id(key.into());
    }
    Letter { properties, body: entry.body.as_deref().unwrap_or_default().as_bytes() }
}
