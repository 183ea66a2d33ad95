//! Takes back from the dead queue the jobs that the broker gave up on in an outage.
//!
//! As a broker stops, it hands a job from one closing connection to the next. As a queue regains
//! its quorum, it hands jobs to consumers that have long gone. It counts each as a delivery, so a
//! job can meet the delivery limit before any worker has seen it.

use std::convert::Infallible;
use std::time::{Duration, SystemTime};

use tokio::time::sleep;
use tracing::warn;

use super::attempts::Attempts;
use super::state::Worker;
use crate::amqp::{BrokerError, DeadQueue, Queue, envelope};

/// The waits before each look, once the broker is back. It moves jobs in its own time.
const LOOKS: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(20)];
/// Allows for the time that it takes to notice an outage, and for the broker's clock.
const BEFORE_THE_OUTAGE: Duration = Duration::from_secs(10 * 60);

pub async fn after_outages(worker: &Worker) -> Infallible {
    let mut outages = worker.outage.subscribe();
    loop {
        // This fails only when the sender has gone, and `worker` has the sender.
        let _ = outages.changed().await;
        let (since, mut depth) =
            (SystemTime::now() - BEFORE_THE_OUTAGE, worker.health.last_dead_depth());
        while look(worker, since, &mut depth).await {}
        outages.mark_unchanged();
    }
}

/// Whether the looks are to be made again.
async fn look(worker: &Worker, since: SystemTime, depth: &mut u32) -> bool {
    let session = worker.sound_session().await;
    let looks = async {
        for wait in LOOKS {
            sleep(wait).await;
            let name = &worker.settings.queues.dead;
            let found = session.consuming.look_for(name).await?;
            if found.is_none_or(|dead| dead.message_count() <= *depth) {
                continue;
            }
            let link = session.consuming.sibling("worker, dead queue").await?;
            if let Some(mut dead) = DeadQueue::open(link, name).await? {
                let rescued = rescue(worker, &mut dead, since).await;
                dead.link.close().await;
                *depth = dead.depth - rescued?;
            }
        }
        Ok::<_, BrokerError>(())
    };
    let Err(error) = looks.await else { return session.has_failed() };
    if !session.has_failed() {
        warn!(event = "queues_unread", cause = error.cause(), %error);
    }
    error.is_passing()
}

async fn rescue(
    worker: &Worker,
    dead: &mut DeadQueue,
    since: SystemTime,
) -> Result<u32, BrokerError> {
    let (settings, mut rescued) = (&worker.settings, 0);
    let job_queues = [Queue::Jobs, Queue::Bulk].map(|queue| queue.name(&settings.queues));
    while let Some(job) = dead.next().await? {
        let charged = envelope::attempts_charged(&job.properties);
        let survivals = || worker.orders.survivals(&envelope::fingerprint(&job));
        let death = envelope::death_by_limit(&job.properties).filter(|(queue, time)| {
            job_queues.contains(queue)
                && *time >= since
                && !Attempts::new(charged, survivals(), settings.worker.max_attempts)
                    .are_exhausted()
        });
        let properties = || envelope::for_handing_back(&job.properties, charged);
        match death {
            Some((queue, _)) if dead.move_to(queue, &job, properties()).await?.is_ok() => {
                let [message_id, correlation_id] =
                    [job.properties.message_id(), job.properties.correlation_id()]
                        .map(envelope::text);
                warn!(event = "job_rescued", message_id, correlation_id, queue);
                rescued += 1;
            }
            _ => dead.keep(&job).await?,
        }
    }
    Ok(rescued)
}
