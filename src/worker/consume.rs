//! What goes on for as long as one session lasts.

use std::convert::Infallible;
use std::sync::Arc;

use futures_lite::{Stream, StreamExt};
use lapin::{BasicProperties, Event};
use tokio::sync::Notify;
use tokio::task::JoinSet;
use tokio::time::timeout;
use tracing::{info, warn};

use super::health::BrokerState;
use super::lane::Lane;
use super::session::Session;
use super::shutdown::Phase;
use super::slots::Place;
use super::state::Worker;
use super::{control, systemd};
use crate::amqp::{BrokerError, Letter, Queue};

/// Ends well only when the worker has drained. Calls `on_ready` once it consumes.
pub async fn run(
    worker: &Arc<Worker>,
    session: &Arc<Session>,
    on_ready: impl FnOnce(),
) -> Result<(), BrokerError> {
    worker.health.set_broker(BrokerState::Connected);
    let events = session.consuming.events().or(session.publishing.events());
    let outcome = tokio::select! {
        biased;
        outcome = serve(worker, session, on_ready) => outcome,
        error = follow_alarms(worker, events) => Err(error),
        () = session.until_failed() => Ok(()),
    };
    outcome.unwrap_or_else(|error| session.fail(error));
    worker.session.send_replace(None);
    worker.health.set_broker(BrokerState::Down);
    worker.health.set_depths(None);
    session.end().await
}

async fn serve(
    worker: &Arc<Worker>,
    session: &Arc<Session>,
    on_ready: impl FnOnce(),
) -> Result<(), BrokerError> {
    let drained = async || {
        worker.shutdown.until(Phase::Draining).await;
        worker.slots.until_empty().await;
    };
    tokio::select! {
        tried = try_the_broker(worker, session) => tried?,
        () = drained() => return Ok(()),
    }
    let caught_up = Notify::new();
    let work = async {
        let catching_up = timeout(control::patience(worker), caught_up.notified());
        let lanes = tokio::select! {
            lanes = open_lanes(worker, session) => lanes?,
            () = drained() => return Ok(()),
        };
        let _ = catching_up.await;
        // Dropping the set stops the lanes. Their jobs go on.
        let mut lanes: JoinSet<_> = lanes.into_iter().map(Lane::run).collect();
        worker.session.send_replace(Some(session.clone()));
        announce(worker, session);
        on_ready();
        while let Some(ending) = lanes.join_next().await {
            // The panic is logged already. Starting afresh returns the lane's job to its queue.
            ending.unwrap_or(Err(BrokerError::DeliveryLost))?;
        }
        drained().await;
        Ok(())
    };
    tokio::select! {
        outcome = work => outcome,
        never = control::follow(worker, &session.consuming, &caught_up) => match never {},
        never = read_depths(worker, session) => match never {},
    }
}

/// A worker that could take jobs but not answer them would hold them up. So it first publishes an
/// empty message that no queue receives.
async fn try_the_broker(worker: &Worker, session: &Session) -> Result<(), BrokerError> {
    let (depths, _) = session.consuming.declare_all(&worker.settings.queues).await?;
    worker.health.set_depths(Some(depths));
    let probe = Letter { properties: BasicProperties::default(), body: &[] };
    session.outbox.publish("", &probe).await.map(drop)
}

async fn open_lanes(
    worker: &Arc<Worker>,
    session: &Arc<Session>,
) -> Result<Vec<Lane>, BrokerError> {
    worker.slots.seek_the_lost();
    let numbers: Vec<_> = (0..worker.slots.usage().slots).collect();
    // The broker closes a lost connection's channels one by one, hands a job from each to the next,
    // and counts a delivery each time. So a queue gets as few channels as the broker allows.
    let a_channel = worker.consumers_a_channel.get().copied().unwrap_or(usize::MAX);
    let has_backlog = worker.health.depth(Queue::Jobs) != Some(0);
    let mut lanes = Vec::new();
    for queue in [Queue::Jobs, Queue::Bulk] {
        for numbers in numbers.chunks(a_channel) {
            let channel = session.consuming.consuming_channel(1).await?;
            for &number in numbers {
                let mut lane = Lane::new(worker, session, &channel, Place { queue, number });
                // Behind a backlog of waiting jobs, a bulk lane is left to find a free slot by itself.
                if queue == Queue::Jobs || !has_backlog {
                    lane.subscribe_if_wanted().await?;
                }
                lanes.push(lane);
            }
        }
    }
    Ok(lanes)
}

fn announce(worker: &Worker, session: &Session) {
    let (node, queues) = (&session.consuming.node, &worker.settings.queues);
    let (slots, jobs, bulk) = (worker.slots.usage().slots, &queues.jobs, &queues.bulk);
    info!(event = "ready", url = %node, address = %node.address, slots, jobs, bulk);
    systemd::status(if worker.shutdown.has_begun() { "draining" } else { "consuming" });
}

/// This also declares any queue again that was deleted unnoticed.
async fn read_depths(worker: &Worker, session: &Session) -> Infallible {
    loop {
        worker.depths_wanted.notified().await;
        let was_consuming = worker.health.consumers.get() > 0;
        worker.health.set_depths(
            match session.consuming.declare_all(&worker.settings.queues).await {
                // Our own consumers do not show, so these are the zeros of queues with no leader.
                Ok((_, false)) if was_consuming => None,
                Ok((depths, _)) => Some(depths),
                Err(error) => {
                    warn!(event = "queues_unread", cause = error.cause(), %error);
                    None
                }
            },
        );
        worker.depths_read.notify_waiters();
    }
}

/// Returns when a connection fails.
async fn follow_alarms(worker: &Worker, events: impl Stream<Item = Event>) -> BrokerError {
    let mut events = std::pin::pin!(events);
    while let Some(event) = events.next().await {
        match event {
            Event::ConnectionBlocked(reason) => {
                warn!(event = "broker_blocked", reason);
                systemd::status("blocked by an alarm of the broker");
                worker.health.set_broker(BrokerState::Blocked);
            }
            Event::ConnectionUnblocked => {
                info!(event = "broker_unblocked");
                systemd::status("consuming");
                worker.health.set_broker(BrokerState::Connected);
            }
            // A soft error closes one channel, and is for that channel's owner to judge.
            Event::Error(error) if !error.is_amqp_soft_error() => return error.into(),
            _ => {}
        }
    }
    BrokerError::DeliveryLost
}
