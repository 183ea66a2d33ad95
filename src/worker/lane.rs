//! A lane takes jobs from one queue, one at a time. Each slot has a lane on each job queue.
//!
//! A lane on the waiting queue always consumes. One on the bulk queue consumes only while there
//! is a free slot for it, so a busy worker holds no job that another worker could start.

use std::sync::Arc;
use std::time::Duration;

use futures_lite::future::try_zip;
use lapin::Channel;
use lapin::message::Delivery;
use tokio::time::{sleep, timeout};

use super::attempts;
use super::job::{Answered, HeldJob};
use super::post::{Post, Settlement};
use super::session::Session;
use super::shutdown::Phase;
use super::slots::{BulkLane, Slot};
use super::solver::Solver;
use super::subscription::Subscription;
use crate::amqp::{BrokerError, Queue};

/// How long a slot must stay free, or taken, before a bulk lane acts on it. The gaps between
/// waiting jobs are shorter, and so are the smallest jobs.
const PATIENCE: Duration = Duration::from_millis(100);
/// A solver process with nothing to do for this long is ended, which gives its memory back.
const RETIRE_AFTER: Duration = Duration::from_secs(5);
/// Keeps a worker that cannot start processes from spinning.
const PAUSE_WITH_NO_SOLVER: Duration = Duration::from_secs(1);

pub struct Lane {
    session: Arc<Session>,
    /// None on the waiting queue.
    bulk: Option<BulkLane>,
    subscription: Subscription,
    post: Post,
    solver: Option<Solver>,
}

enum Fate {
    Answered(Box<Answered>),
    HandedBack(&'static str),
}

impl Lane {
    pub fn new(session: &Arc<Session>, channel: &Channel, bulk: Option<BulkLane>) -> Self {
        Self {
            session: session.clone(),
            bulk,
            subscription: Subscription::new(session, channel, queue_of(bulk)),
            post: Post::new(session),
            solver: None,
        }
    }

    pub async fn subscribe(&mut self) -> Result<(), BrokerError> {
        self.subscription.open().await
    }

    /// Ends well only when the worker is stopping.
    pub async fn run(mut self) -> Result<(), BrokerError> {
        let session = self.session.clone();
        loop {
            let is_open = self.subscription.is_open();
            tokio::select! {
                biased;
                () = session.worker.shutdown.until(Phase::Draining) => {
                    return self.unsubscribe("stopping").await;
                }
                delivery = self.subscription.next() => match delivery? {
                    Some(delivery) => self.take(delivery).await?,
                    None => self.subscription.mend_queue().await?,
                },
                () = until_wanted(&session, self.bulk, !is_open) => match is_open {
                    true => self.unsubscribe("no_free_slot").await?,
                    false => self.subscription.reopen().await?,
                },
                () = sleep(RETIRE_AFTER), if self.solver.is_some() => self.solver = None,
            }
        }
    }

    async fn take(&mut self, delivery: Delivery) -> Result<(), BrokerError> {
        let session = self.session.clone();
        let worker = &session.worker;
        let mut job = HeldJob::new(delivery, queue_of(self.bulk), worker);
        let slot = match self.bulk {
            None => Some(worker.slots.take_for_waiting()),
            Some(lane) => timeout(PATIENCE, worker.slots.take_for_bulk(lane)).await.ok(),
        };
        let Some(slot) = slot else {
            self.unsubscribe("no_free_slot").await?;
            return self.hand_back(job, "no_free_slot").await;
        };

        let (working, has_worked) = tokio::sync::oneshot::channel::<()>();
        let work = async {
            let _working = working;
            work(&mut job, slot, &mut self.solver, &mut self.post, &session).await
        };
        let watch = watch(&mut self.subscription, has_worked, &session);
        let ((fate, settlement), ()) = try_zip(work, watch).await?;
        settlement.send(&job, &session).await?;
        match fate {
            Fate::Answered(answered) => job.finished(&answered),
            Fate::HandedBack(cause) => job.handed_back(cause),
        }
        Ok(())
    }

    async fn unsubscribe(&mut self, cause: &str) -> Result<(), BrokerError> {
        let Some(delivery) = self.subscription.close().await? else { return Ok(()) };
        let job = HeldJob::new(delivery, queue_of(self.bulk), &self.session.worker);
        self.hand_back(job, cause).await
    }

    async fn hand_back(&mut self, job: HeldJob, cause: &str) -> Result<(), BrokerError> {
        self.post.hand_back(&job).await?.send(&job, &self.session).await?;
        job.handed_back(cause);
        Ok(())
    }
}

fn queue_of(bulk: Option<BulkLane>) -> Queue {
    if bulk.is_some() { Queue::Bulk } else { Queue::Jobs }
}

/// Ready once the lane should consume, or should not, and that has lasted.
async fn until_wanted(session: &Session, bulk: Option<BulkLane>, wanted: bool) {
    let slots = &session.worker.slots;
    match bulk {
        None if wanted => {}
        None => std::future::pending().await,
        Some(lane) => loop {
            slots.until_wanted(lane, wanted).await;
            if timeout(PATIENCE, slots.until_wanted(lane, !wanted)).await.is_err() {
                return;
            }
        },
    }
}

async fn work(
    job: &mut HeldJob,
    slot: Slot,
    solver: &mut Option<Solver>,
    post: &mut Post,
    session: &Session,
) -> Result<(Fate, Settlement), BrokerError> {
    let (worker, is_bulk) = (&session.worker, job.queue == Queue::Bulk);
    let solved = tokio::select! {
        solved = attempts::solve(job, &slot, solver, worker) => Some(solved),
        () = worker.shutdown.until(Phase::GraceOver), if is_bulk => None,
    };
    let cause = match solved {
        Some(Ok(answer)) => {
            let (answered, settlement) = post.answer(job, answer).await?;
            return Ok((Fate::Answered(Box::new(answered)), settlement));
        }
        Some(Err(error)) => {
            tracing::error!(event = "solver_not_started", %error);
            let _unready = worker.health.without_solver();
            sleep(PAUSE_WITH_NO_SOLVER).await;
            "no_solver"
        }
        None => "stopping",
    };
    Ok((Fate::HandedBack(cause), post.hand_back(job).await?))
}

/// Minds the consumer while its job is worked on. An error here ends that work.
async fn watch(
    subscription: &mut Subscription,
    mut has_worked: impl Future + Unpin,
    session: &Session,
) -> Result<(), BrokerError> {
    loop {
        let is_open = subscription.is_open();
        let second_delivery = tokio::select! {
            biased;
            () = session.worker.shutdown.until(Phase::Draining), if is_open => {
                subscription.close().await?
            }
            delivery = subscription.next() => match delivery? {
                None => subscription.mend_queue().await.map(|()| None)?,
                delivery => delivery,
            },
            _ = &mut has_worked => return Ok(()),
        };
        // With a prefetch of one, the broker sends another only if it has taken the first back.
        if second_delivery.is_some() {
            return Err(BrokerError::DeliveryLost);
        }
    }
}
