//! Stopping: first no new work, then an end to the work in hand, then an end to waiting.

use std::io;
use std::time::Duration;

use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::watch;
use tracing::{error, info, warn};

use super::systemd;

/// After the grace period, the time for the last results and hand-backs to reach the broker.
const LAST_WORDS: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    #[default]
    Running,
    Draining,
    GraceOver,
}

pub enum Ending {
    Drained,
    /// Jobs may have been in hand. The broker delivers those again.
    Abandoned,
}

#[derive(Default)]
pub struct Shutdown(watch::Sender<Phase>);

/// SIGTERM and SIGINT, which no longer end the process once this exists.
pub struct Signals {
    terminate: Signal,
    interrupt: Signal,
}

impl Signals {
    pub fn listen() -> io::Result<Self> {
        let terminate = signal(SignalKind::terminate())?;
        Ok(Self { terminate, interrupt: signal(SignalKind::interrupt())? })
    }

    /// The name of the next signal.
    pub async fn next(&mut self) -> &'static str {
        tokio::select! {
            _ = self.terminate.recv() => "SIGTERM",
            _ = self.interrupt.recv() => "SIGINT",
        }
    }
}

impl Shutdown {
    pub fn has_begun(&self) -> bool {
        *self.0.borrow() > Phase::Running
    }

    pub async fn until(&self, phase: Phase) {
        // This fails only when the sender has gone, and `self` is the sender.
        let _ = self.0.subscribe().wait_for(|&now| now >= phase).await;
    }

    /// Moves through the phases from the first signal on. Returns only to cut the drain short.
    pub async fn follow(&self, mut signals: Signals, grace: Duration) {
        let signal = signals.next().await;
        info!(event = "stopping", signal, grace_ms = grace.as_millis() as u64);
        systemd::stopping(grace + LAST_WORDS);
        self.0.send_replace(Phase::Draining);
        let drain = async {
            tokio::time::sleep(grace).await;
            self.0.send_replace(Phase::GraceOver);
            tokio::time::sleep(LAST_WORDS).await;
        };
        tokio::select! {
            signal = signals.next() => warn!(event = "drain_abandoned", cause = signal),
            () = drain => error!(event = "drain_abandoned", cause = "timeout"),
        }
    }
}
