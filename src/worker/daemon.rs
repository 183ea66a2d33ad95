//! From the start to the exit, through any number of sessions.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::net::TcpListener;
use tokio::time::sleep;
use tracing::{error, info, warn};

use super::session::Session;
use super::shutdown::{Ending, Phase, Signals};
use super::state::Worker;
use super::{consume, rescue, status, systemd};
use crate::amqp::{Backoff, BrokerError, Cluster, Dialer};
use crate::settings::{Settings, SettingsError};

/// Works until it is told to stop.
pub async fn run(settings: Settings, signals: Signals) -> Result<Ending, SettingsError> {
    let url = Cluster::read(&settings.amqp)?.to_string();
    let listener = match settings.health.listen {
        Some(address) => {
            let bound = TcpListener::bind(address).await;
            Some(bound.map_err(|source| SettingsError::CannotListen { address, source })?)
        }
        None => None,
    };
    let listen = listener.as_ref().and_then(|listener| listener.local_addr().ok());
    let (version, pid) = (env!("CARGO_PKG_VERSION"), std::process::id());
    info!(event = "starting", version, pid, url, listen = listen.map(tracing::field::display));
    systemd::started();

    let worker = Arc::new(Worker::new(settings));
    let ending = tokio::select! {
        () = stay_connected(&worker) => Ending::Drained,
        () = worker.shutdown.follow(signals, worker.settings.worker.shutdown_grace.0) => {
            Ending::Abandoned
        }
        never = rescue::after_outages(&worker) => match never {},
        never = worker.solvers.retire_the_idle() => match never {},
        never = status::report(&worker) => match never {},
        never = status::serve(listener, worker.clone()) => match never {},
        never = systemd::feed_watchdog() => match never {},
    };
    if matches!(ending, Ending::Drained) {
        info!(event = "stopped");
    }
    Ok(ending)
}

/// Returns once the worker is stopping and has no job in hand.
async fn stay_connected(worker: &Arc<Worker>) {
    let amqp = &worker.settings.amqp;
    let (mut dialer, mut backoff) = (Dialer::new(amqp), Backoff::new(amqp));
    let mut wait = Duration::ZERO;
    loop {
        let mut ready_since = None;
        let outcome = async {
            let drained = async {
                worker.shutdown.until(Phase::Draining).await;
                worker.slots.until_empty().await;
            };
            let session = tokio::select! {
                biased;
                () = drained => return Ok(()),
                session = async { sleep(wait).await; Session::connect(&mut dialer).await } => session?,
            };
            let on_ready = || {
                ready_since = Some(Instant::now());
                dialer.has_found(&session.consuming);
            };
            consume::run(worker, &session, on_ready).await
        };
        let Err(error) = outcome.await else { return };
        // A session that fails as soon as it is ready is no reason to hurry back.
        if ready_since.is_some_and(|since| since.elapsed() >= amqp.reconnect_max.0) {
            backoff = Backoff::new(amqp);
        }
        wait = backoff.next_wait();
        note_failure(worker, &error, ready_since.is_some(), wait);
    }
}

fn note_failure(worker: &Worker, error: &BrokerError, was_ready: bool, wait: Duration) {
    let event = if was_ready { "broker_lost" } else { "broker_unavailable" };
    let (cause, retry_in_ms) = (error.cause(), wait.as_millis() as u64);
    if error.is_passing() {
        warn!(event, cause, %error, retry_in_ms);
    } else {
        error!(event, cause, %error, retry_in_ms);
    }
    if was_ready {
        worker.health.broker_losses.inc();
    }
    systemd::status(&error.to_string());
    match error {
        BrokerError::ConsumerLimit(most) => drop(worker.consumers_a_channel.set(most.get())),
        _ => worker.outage.send_modify(|latest| {
            *latest = (was_ready || latest.is_some()).then(Instant::now);
        }),
    }
}
