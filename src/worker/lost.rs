//! Jobs whose delivery went with a connection while they were in hand. The broker has them again.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::job::Job;
use crate::amqp::control::{Action, Message};
use crate::amqp::{Queue, envelope};

/// Most never come back here, since another worker gets them. One that is forgotten is solved again.
const MOST_KEPT: usize = 4_096;

#[derive(Default)]
pub struct Lost(Mutex<Kept>);

#[derive(Default)]
struct Kept {
    /// Each with its fingerprint.
    jobs: VecDeque<(String, Arc<Job>)>,
    untold: VecDeque<Message>,
}

impl Lost {
    pub fn add(&self, fingerprint: String, job: Arc<Job>) {
        let Kept { jobs, untold } = &mut *self.kept();
        let message_id = format!("{fingerprint}{}", envelope::fresh_id());
        untold.push_front(Message { message_id, action: Action::Survived });
        untold.truncate(MOST_KEPT);
        jobs.push_front((fingerprint, job));
        jobs.truncate(MOST_KEPT);
    }

    pub fn find(&self, queue: Queue, fingerprint: &str) -> Option<Arc<Job>> {
        let jobs = &self.kept().jobs;
        let found = jobs.iter().find(|(other, job)| other == fingerprint && job.queue == queue);
        found.map(|(_, job)| job.clone())
    }

    /// A lost job stands for one delivery, so that of two equal messages each is answered.
    pub fn remove(&self, job: &Arc<Job>) {
        self.kept().jobs.retain(|(_, other)| !Arc::ptr_eq(other, job));
    }

    /// What the other workers have yet to hear: that this one lived.
    pub fn untold(&self) -> Vec<Message> {
        self.kept().untold.clone().into()
    }

    pub fn note_told(&self, told: &[Message]) {
        self.kept().untold.retain(|message| !told.contains(message));
    }

    fn kept(&self) -> MutexGuard<'_, Kept> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
