//! The jobs that have no result yet, and where each result goes.

use std::collections::HashMap;

use lapin::message::Delivery;

use super::batch::{Batch, Entry, Key};
use super::folder::Folder;
use super::tally::Tally;
use crate::amqp::envelope;
use crate::cli::{Error, summary};
use crate::wire::{ResultMessage, Status};

pub struct Open {
    pub jobs: HashMap<Key, OpenJob>,
    pub folder: Option<Folder>,
    pub tally: Tally,
}

pub struct OpenJob {
    /// In the batch.
    pub place: usize,
    pub entry: Entry,
    /// The same each time that this run sends the job, so that one id cancels every copy.
    pub message_id: String,
    /// By the broker, in this run.
    pub is_confirmed: bool,
}

impl Open {
    /// Settles what needs no broker: jobs that are rejected here, and those finished before.
    pub fn new(Batch(entries): Batch, folder: Option<Folder>, tally: Tally) -> Result<Self, Error> {
        let mut open = Self { jobs: HashMap::new(), folder, tally };
        for (place, entry) in entries.into_iter().enumerate() {
            let saved = || open.folder.as_ref()?.saved_result(&entry);
            if let Err(rejected) = &entry.body {
                open.keep(&entry, rejected, rejected.to_json().as_bytes())?;
            } else if let Some(result) = saved().filter(|saved| saved.status() != Status::Failed) {
                open.tally.count(&result);
            } else {
                let (key, message_id) = (entry.key.clone(), envelope::fresh_id());
                open.jobs.insert(key, OpenJob { place, entry, message_id, is_confirmed: false });
            }
        }
        Ok(open)
    }

    /// How many of them the broker has.
    pub fn confirmed(&self) -> usize {
        self.jobs.values().filter(|job| job.is_confirmed).count()
    }

    /// Those that are to be published, in the order of the batch.
    pub fn unsent(&self) -> Vec<Key> {
        let is_sent = |job: &OpenJob| match &self.folder {
            Some(folder) => folder.is_awaited(&job.entry.key),
            None => job.is_confirmed,
        };
        let mut unsent: Vec<_> = self.jobs.values().filter(|job| !is_sent(job)).collect();
        unsent.sort_by_key(|job| job.place);
        unsent.into_iter().map(|job| job.entry.key.clone()).collect()
    }

    /// For when their results may have gone elsewhere.
    pub fn send_again(&mut self) {
        self.jobs.values_mut().for_each(|job| job.is_confirmed = false);
    }

    pub fn receive(&mut self, delivery: &Delivery) -> Result<(), Error> {
        let key = envelope::text(delivery.properties.correlation_id()).unwrap_or_default();
        let key = Key(key.into());
        let Some(OpenJob { entry, .. }) = self.jobs.remove(&key) else {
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
