//! The daemon.
//!
//! All of it runs on one async thread, and solving runs in child processes. A [`Session`] lasts as
//! long as its connections. It has a lane for each slot and job queue, and a lane takes a job,
//! has it solved (`attempts`), publishes what stands in for it (`post`), and only then settles it.

mod attempts;
mod health;
mod job;
mod lane;
pub mod log;
mod post;
mod session;
mod shutdown;
mod slots;
mod solver;
mod subscription;
mod systemd;

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::net::TcpListener;
use tokio::sync::Notify;
use tokio::time::{MissedTickBehavior, sleep, timeout};
use tracing::{error, info, warn};

use crate::amqp::{Backoff, BrokerError, Endpoint};
use crate::settings::{Settings, SettingsError};
use health::Health;
use session::Session;
pub use shutdown::Signals;
use shutdown::{Phase, Shutdown};
use slots::Slots;
pub use solver::{COMMAND as SOLVER_COMMAND, serve as serve_as_solver};

/// The `health` event goes out with the last depths if the broker takes longer over new ones.
const DEPTHS_WITHIN: Duration = Duration::from_secs(2);

/// What outlives a session.
struct Worker {
    settings: Settings,
    slots: Slots,
    health: Health,
    shutdown: Shutdown,
    depths_wanted: Notify,
    depths_read: Notify,
}

pub enum Ending {
    Drained,
    /// Jobs may have been in hand. The broker delivers those again.
    Abandoned,
}

/// Works until it is told to stop.
pub async fn run(settings: Settings, signals: Signals) -> Result<Ending, SettingsError> {
    let url = Endpoint::read(&settings.amqp)?.to_string();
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

    let worker = Arc::new(Worker {
        slots: Slots::new(settings.worker.slots()),
        health: Health::new(),
        shutdown: Shutdown::default(),
        depths_wanted: Notify::new(),
        depths_read: Notify::new(),
        settings,
    });
    let ending = tokio::select! {
        ending = stay_connected(&worker) => ending,
        ending = worker.shutdown.follow(signals, worker.settings.worker.shutdown_grace.0) => ending,
        never = report_health(&worker) => match never {},
        never = health::http::serve(listener, worker.clone()) => match never {},
        never = systemd::feed_watchdog() => match never {},
    };
    if matches!(ending, Ending::Drained) {
        info!(event = "stopped");
    }
    Ok(ending)
}

async fn stay_connected(worker: &Arc<Worker>) -> Ending {
    let amqp = &worker.settings.amqp;
    let (mut backoff, mut wait) = (Backoff::new(amqp), Duration::ZERO);
    loop {
        let connected = tokio::select! {
            biased;
            () = worker.shutdown.until(Phase::Draining) => return Ending::Drained,
            connected = async { sleep(wait).await; Session::connect(worker).await } => connected,
        };
        let mut ready_since = None;
        let outcome = match connected {
            Ok(session) => session.run(|| ready_since = Some(Instant::now())).await,
            Err(error) => Err(error),
        };
        let Err(error) = outcome else { return Ending::Drained };
        // A session that fails as soon as it is ready is no reason to hurry back.
        if ready_since.is_some_and(|since| since.elapsed() >= amqp.reconnect_max.0) {
            backoff = Backoff::new(amqp);
        }
        wait = backoff.next_wait();
        log_failure(worker, &error, ready_since.is_some(), wait);
        if worker.shutdown.has_begun() {
            return Ending::Abandoned;
        }
    }
}

fn log_failure(worker: &Worker, error: &BrokerError, was_ready: bool, wait: Duration) {
    let event = if was_ready { "broker_lost" } else { "broker_unavailable" };
    let (cause, retry_in_ms) = (error.cause(), wait.as_millis() as u64);
    if error.is_passing() {
        warn!(event, cause, %error, retry_in_ms);
    } else {
        error!(event, cause, %error, retry_in_ms);
    }
    if was_ready {
        worker.health.count_broker_loss();
    }
    systemd::status(&error.to_string());
}

async fn report_health(worker: &Worker) -> Infallible {
    let period = worker.settings.health.interval.0;
    let mut ticks = tokio::time::interval_at((Instant::now() + period).into(), period);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        ticks.tick().await;
        let read = worker.depths_read.notified();
        worker.depths_wanted.notify_one();
        let _ = timeout(DEPTHS_WITHIN.min(period / 2), read).await;
        worker.log_health();
    }
}
