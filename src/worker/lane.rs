//! A lane takes deliveries from one queue, one at a time, and settles them.
//!
//! It consumes only while there is a slot for its next job, so a busy worker holds no job that
//! another worker could start.

use std::sync::Arc;
use std::time::Duration;

use lapin::Channel;
use lapin::message::Delivery;
use tokio::time::{sleep, timeout};
use tracing::{info, warn};

use super::attempts::Attempts;
use super::health::Outcome;
use super::job::{Fate, Job, Settlement};
use super::session::Session;
use super::shutdown::Phase;
use super::slots::{Attendance, Custody, Place};
use super::state::Worker;
use super::subscription::Subscription;
use super::{post, work};
use crate::amqp::{BrokerError, Queue, envelope};

/// How long a slot must stay free, or taken, before a lane acts on it. The gaps between waiting
/// jobs are shorter, and so are the smallest jobs.
const PATIENCE: Duration = Duration::from_millis(100);
/// A job that comes back this soon after our own loss of the broker is taken to be of that outage.
const AFTERMATH: Duration = Duration::from_secs(5 * 60);
/// A job that the broker has taken back this often is published again, which resets its count.
/// Until then it keeps its place in the queue.
const RENEW_AT_RETURNS: u32 = 4;
/// One address may be a balancer of several nodes, but it seldom is, so it is checked less often.
const BEATS_BEHIND_ONE_ADDRESS: u32 = 6;

pub struct Lane {
    worker: Arc<Worker>,
    session: Arc<Session>,
    place: Place,
    subscription: Subscription,
    attendance: Option<Attendance>,
}

/// A delivery whose job is in hand. Dropped unsettled, it has gone back to the broker.
struct Claim {
    worker: Arc<Worker>,
    job: Arc<Job>,
    delivery: Arc<Delivery>,
    is_settled: bool,
}

impl Lane {
    pub fn new(
        worker: &Arc<Worker>,
        session: &Arc<Session>,
        channel: &Channel,
        place: Place,
    ) -> Self {
        let subscription = Subscription::new(worker, session, channel, place.queue);
        Self {
            worker: worker.clone(),
            session: session.clone(),
            place,
            subscription,
            attendance: None,
        }
    }

    pub async fn subscribe_if_wanted(&mut self) -> Result<(), BrokerError> {
        if self.worker.slots.usage().wants(self.place) && !self.worker.shutdown.has_begun() {
            self.attendance = Some(self.worker.slots.attend());
            self.subscription.open().await?;
        }
        Ok(())
    }

    /// Ends well only when the worker is stopping.
    pub async fn run(mut self) -> Result<(), BrokerError> {
        let (worker, place) = (self.worker.clone(), self.place);
        // A node that is cut off from the others keeps its connections, and merely sends nothing.
        // To end a consumer takes a quorum, so the first idle lane does that now and then.
        let beats = if self.session.consuming.is_clustered { 1 } else { BEATS_BEHIND_ONE_ADDRESS };
        let check_after = worker.settings.amqp.heartbeat.0 * beats;
        loop {
            let is_open = self.subscription.is_open();
            self.attendance.take_if(|_| !is_open);
            tokio::select! {
                biased;
                () = worker.shutdown.until(Phase::Draining) => {
                    return self.unsubscribe("stopping").await;
                }
                delivery = self.subscription.next() => match delivery? {
                    Some(delivery) => self.take(delivery).await?,
                    None => self.subscription.mend().await?,
                },
                () = until_wanted(&worker, place, !is_open) => match is_open {
                    true => self.unsubscribe("no_free_slot").await?,
                    false => {
                        self.attendance = Some(worker.slots.attend());
                        self.subscription.reopen().await?;
                    }
                },
                () = sleep(check_after), if is_open && place.queue == Queue::Jobs => {
                    if worker.slots.usage().idle_before(place) == 0
                        && let Some(delivery) = self.subscription.close().await?
                    {
                        self.take(delivery).await?;
                    }
                }
            }
        }
    }

    async fn take(&mut self, delivery: Delivery) -> Result<(), BrokerError> {
        let (worker, Place { queue, number }) = (self.worker.clone(), self.place);
        let (own, mut attempts) = self.recall(&delivery);
        let returns = envelope::returns(&delivery);
        let is_charged = attempts.charged > envelope::attempts_charged(&delivery.properties);
        let is_done = own.as_ref().is_some_and(|job| job.state().fate.is_some());
        // A job that is to be given up stays as it is, so the broker's limit still ends it if even
        // that is fatal.
        let is_worn = returns >= RENEW_AT_RETURNS || (is_charged && own.is_none());
        if is_worn && !is_done && !attempts.are_exhausted() {
            if post::copy_back(&worker, &self.session, queue, &delivery, attempts).await? {
                return self.leave(&delivery, Settlement::Ack, "redelivered").await;
            } else if is_charged && own.is_none() {
                // With no copy to carry the count, the broker's must do.
                attempts.charged = attempts.charged.saturating_add(returns - 1);
            }
        }
        let delivery = Arc::new(delivery);
        if let Some(job) = own {
            worker.lost.remove(&job);
            worker.slots.set_custody(&job, Custody::Lane(number));
            let (message_id, correlation_id) = (&job.message_id, &job.correlation_id);
            let queue = queue.name(&worker.settings.queues);
            info!(event = "job_reclaimed", message_id, correlation_id, queue);
            return self.hold(job, delivery).await;
        }
        let job = Arc::new(Job::new(queue, &delivery.properties, attempts));
        let Ok(slot) = timeout(PATIENCE, worker.slots.take(&job, number)).await else {
            worker.slots.stop_seeking(queue);
            self.unsubscribe("no_free_slot").await?;
            return self.hand_back(&delivery, attempts, "no_free_slot").await;
        };
        tokio::spawn(work::run(worker, slot, delivery.clone()));
        self.hold(job, delivery).await
    }

    /// The job, if this worker has lost it before, and its attempts.
    fn recall(&self, delivery: &Delivery) -> (Option<Arc<Job>>, Attempts) {
        let Worker { settings, lost, orders, outage, .. } = &*self.worker;
        let most = settings.worker.max_attempts;
        if !envelope::has_a_past(delivery) {
            return (None, Attempts::new(0, 0, most));
        }
        let fingerprint = envelope::fingerprint(delivery);
        if let Some(job) = lost.find(self.place.queue, &fingerprint) {
            let attempts = job.state().attempts;
            return (Some(job), attempts);
        }
        let is_explained = outage.borrow().is_some_and(|latest| latest.elapsed() < AFTERMATH);
        let charge = u32::from(delivery.redelivered && !is_explained);
        let charged = envelope::attempts_charged(&delivery.properties).saturating_add(charge);
        (None, Attempts::new(charged, orders.survivals(&fingerprint), most))
    }

    async fn hold(&mut self, job: Arc<Job>, delivery: Arc<Delivery>) -> Result<(), BrokerError> {
        let mut claim = Claim { worker: self.worker.clone(), job, delivery, is_settled: false };
        match self.watch(&claim.job).await? {
            Fate::Answered(settlement) => {
                post::settle(&self.session, &claim.delivery, settlement).await?
            }
            Fate::GivenBack(cause) => {
                self.unsubscribe(cause).await?;
                self.hand_back(&claim.delivery, claim.job.state().attempts, cause).await?;
            }
        }
        claim.is_settled = true;
        Ok(())
    }

    /// Minds the consumer until the job has a fate.
    async fn watch(&mut self, job: &Job) -> Result<Fate, BrokerError> {
        let Self { worker, subscription, .. } = self;
        loop {
            let is_open = subscription.is_open();
            let second_delivery = tokio::select! {
                biased;
                () = worker.shutdown.until(Phase::Draining), if is_open => subscription.close().await?,
                delivery = subscription.next() => match delivery? {
                    None => subscription.mend().await.map(|()| None)?,
                    delivery => delivery,
                },
                fate = job.until(|state| state.fate) => return Ok(fate),
            };
            // With a prefetch of one, the broker sends another only if it has taken the first back.
            if second_delivery.is_some() {
                return Err(BrokerError::DeliveryLost);
            }
        }
    }

    async fn unsubscribe(&mut self, cause: &str) -> Result<(), BrokerError> {
        let Some(delivery) = self.subscription.close().await? else { return Ok(()) };
        self.hand_back(&delivery, self.recall(&delivery).1, cause).await
    }

    async fn hand_back(
        &self,
        delivery: &Delivery,
        attempts: Attempts,
        cause: &str,
    ) -> Result<(), BrokerError> {
        let copying =
            post::copy_back(&self.worker, &self.session, self.place.queue, delivery, attempts);
        let settlement = if copying.await? { Settlement::Ack } else { Settlement::Requeue };
        self.leave(delivery, settlement, cause).await
    }

    async fn leave(
        &self,
        delivery: &Delivery,
        settlement: Settlement,
        cause: &str,
    ) -> Result<(), BrokerError> {
        post::settle(&self.session, delivery, settlement).await?;
        let ids = [delivery.properties.message_id(), delivery.properties.correlation_id()];
        let [message_id, correlation_id] = ids.map(envelope::text);
        let queue = self.place.queue.name(&self.worker.settings.queues);
        info!(event = "job_handed_back", message_id, correlation_id, queue, cause);
        self.worker.health.jobs(Outcome::HandedBack).inc();
        Ok(())
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        let Self { worker, job, delivery, is_settled: false } = self else { return };
        let (message_id, correlation_id) = (&job.message_id, &job.correlation_id);
        let (queue, attempt) =
            (job.queue.name(&worker.settings.queues), job.state().attempts.number());
        warn!(event = "job_requeued", message_id, correlation_id, queue, attempt);
        worker.health.jobs(Outcome::Requeued).inc();
        worker.slots.set_custody(job, Custody::Lost);
        worker.lost.add(envelope::fingerprint(delivery), job.clone());
    }
}

/// Ready once the lane should consume, or should not, and that has lasted.
async fn until_wanted(worker: &Worker, place: Place, wanted: bool) {
    loop {
        worker.slots.until_wanted(place, wanted).await;
        let is_urgent = wanted && place.queue == Queue::Jobs;
        if is_urgent || timeout(PATIENCE, worker.slots.until_wanted(place, !wanted)).await.is_err()
        {
            return;
        }
    }
}
