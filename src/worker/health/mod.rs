//! What the worker knows of its own state, for the `health` event and the listener.

pub mod http;
mod memory;
mod metrics;

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use prometheus_client::metrics::gauge::Gauge;

pub use memory::Memory;
use metrics::Metrics;

use super::Worker;
use super::log::millis;
use crate::amqp::{Depths, Queue};

/// The percentiles are of this many of the latest jobs.
const LATENCIES_KEPT: usize = 1_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BrokerState {
    #[default]
    Down,
    Connected,
    /// By a memory or disk alarm.
    Blocked,
}

/// How a job left this worker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Outcome {
    Ok,
    Rejected,
    Failed,
    /// Put back in its queue, with no attempt used up.
    HandedBack,
    /// Taken back by the broker, which will deliver it again.
    Requeued,
}

pub struct Health {
    started: Instant,
    metrics: Metrics,
    state: Mutex<State>,
    pub memory: Memory,
}

#[derive(Default)]
struct State {
    broker: BrokerState,
    depths: Option<Depths>,
    latencies: VecDeque<Duration>,
}

/// Adds one to a gauge for as long as it lives.
pub struct Counted(Gauge);

impl BrokerState {
    fn name(self) -> &'static str {
        match self {
            Self::Down => "down",
            Self::Connected => "connected",
            Self::Blocked => "blocked",
        }
    }
}

impl Outcome {
    const ALL: [Self; 5] =
        [Self::Ok, Self::Rejected, Self::Failed, Self::HandedBack, Self::Requeued];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Rejected => "rejected",
            Self::Failed => "failed",
            Self::HandedBack => "handed_back",
            Self::Requeued => "requeued",
        }
    }
}

impl Counted {
    fn new(gauge: &Gauge) -> Self {
        gauge.inc();
        Self(gauge.clone())
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        self.0.dec();
    }
}

impl Health {
    pub fn new() -> Self {
        Self {
            started: Instant::now(),
            metrics: Metrics::new(),
            state: Mutex::default(),
            memory: Memory::default(),
        }
    }

    pub fn set_broker(&self, broker: BrokerState) {
        self.state().broker = broker;
    }

    pub fn set_depths(&self, depths: Option<Depths>) {
        self.state().depths = depths;
    }

    pub fn count_broker_loss(&self) {
        self.metrics.broker_losses.inc();
    }

    pub fn count(&self, outcome: Outcome) {
        self.metrics.jobs(outcome).inc();
    }

    /// `latency` runs from a job's delivery to the confirm of its result.
    pub fn record_latency(&self, latency: Duration) {
        self.metrics.latency.observe(latency.as_secs_f64());
        let latencies = &mut self.state().latencies;
        latencies.truncate(LATENCIES_KEPT - 1);
        latencies.push_front(latency);
    }

    /// Held by each consumer of the waiting queue.
    pub fn consuming(&self) -> Counted {
        Counted::new(&self.metrics.consumers)
    }

    /// Held for each message that its queue keeps refusing.
    pub fn delaying(&self) -> Counted {
        Counted::new(&self.metrics.delayed)
    }

    /// Held by each lane that has just failed to start a solver.
    pub fn without_solver(&self) -> Counted {
        Counted::new(&self.metrics.without_solver)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Worker {
    /// Why a job published now would not be taken and answered, if it would not.
    fn why_not_ready(&self) -> Option<&'static str> {
        let metrics = &self.health.metrics;
        let broker = self.health.state().broker;
        if self.shutdown.has_begun() {
            Some("stopping")
        } else if broker == BrokerState::Down {
            Some("the broker is not connected")
        } else if broker == BrokerState::Blocked {
            Some("the broker has blocked publishing")
        } else if metrics.consumers.get() == 0 {
            Some("not consuming")
        } else if metrics.delayed.get() > 0 {
            Some("the result queue or the dead queue is refusing messages")
        } else if metrics.without_solver.get() > 0 {
            Some("no solver process can be started")
        } else {
            None
        }
    }

    pub fn log_health(&self) {
        let Health { started, metrics, memory, .. } = &self.health;
        let (ready, usage) = (self.why_not_ready().is_none(), self.slots.usage());
        let state = self.health.state();
        let depth = |queue: Queue| state.depths.map(|depths| depths[queue as usize]);
        let mut latencies = Vec::from(state.latencies.clone());
        latencies.sort_unstable();
        let percentile = |percent: usize| {
            let rank = (latencies.len() * percent).div_ceil(100);
            latencies.get(rank.checked_sub(1)?).copied().map(millis)
        };
        tracing::info!(
            event = "health",
            broker = state.broker.name(),
            ready,
            slots = usage.slots,
            slots_in_use = usage.in_use(),
            jobs_paused = usage.paused(),
            depth_jobs = depth(Queue::Jobs),
            depth_bulk = depth(Queue::Bulk),
            depth_results = depth(Queue::Results),
            depth_dead = depth(Queue::Dead),
            jobs_ok = metrics.jobs(Outcome::Ok).get(),
            jobs_rejected = metrics.jobs(Outcome::Rejected).get(),
            jobs_failed = metrics.jobs(Outcome::Failed).get(),
            jobs_handed_back = metrics.jobs(Outcome::HandedBack).get(),
            jobs_requeued = metrics.jobs(Outcome::Requeued).get(),
            broker_losses = metrics.broker_losses.get(),
            latency_p50_ms = percentile(50),
            latency_p95_ms = percentile(95),
            latency_p99_ms = percentile(99),
            memory_bytes = memory.resident_bytes(),
            uptime_s = started.elapsed().as_secs(),
        );
    }
}
