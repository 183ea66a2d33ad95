//! What the worker counts and knows of its own state.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};

use crate::amqp::{Depths, Queue};

/// The percentiles are of this many of the latest jobs.
const LATENCIES_KEPT: usize = 1_000;

pub type Label = [(&'static str, &'static str); 1];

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
    /// Put back in its queue by this worker.
    HandedBack,
    /// Taken back by the broker, which will deliver it again.
    Requeued,
}

pub struct Health {
    pub started: Instant,
    pub outcomes: Family<Label, Counter>,
    pub latency: Histogram,
    /// Each of these is the sum before and the sum after.
    pub patterns: [Counter; 2],
    pub knife_changes: [Counter; 2],
    pub broker_losses: Counter,
    /// Of the waiting queue.
    pub consumers: Gauge,
    /// Messages that their queue keeps refusing.
    pub delayed: Gauge,
    /// Jobs for which a solver has just failed to start.
    pub without_solver: Gauge,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    broker: BrokerState,
    /// Whether the control stream is being read, once that has been tried.
    has_control: Option<bool>,
    depths: Option<Depths>,
    last_dead_depth: u32,
    latencies: VecDeque<Duration>,
}

/// Adds one to a gauge for as long as it lives.
pub struct Counted(Gauge);

impl BrokerState {
    pub fn name(self) -> &'static str {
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
    pub fn new(gauge: &Gauge) -> Self {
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
        let health = Self {
            started: Instant::now(),
            outcomes: Family::default(),
            // From 5 ms to 44 minutes.
            latency: Histogram::new(exponential_buckets(0.005, 2.0, 20)),
            patterns: Default::default(),
            knife_changes: Default::default(),
            broker_losses: Counter::default(),
            consumers: Gauge::default(),
            delayed: Gauge::default(),
            without_solver: Gauge::default(),
            state: Mutex::default(),
        };
        // A series that starts at zero shows its first increase.
        for outcome in Outcome::ALL {
            health.jobs(outcome);
        }
        health
    }

    pub fn jobs(&self, outcome: Outcome) -> Counter {
        self.outcomes.get_or_create_owned(&[("outcome", outcome.name())])
    }

    pub fn broker(&self) -> BrokerState {
        self.state().broker
    }

    pub fn set_broker(&self, broker: BrokerState) {
        self.state().broker = broker;
    }

    pub fn has_control(&self) -> bool {
        let state = self.state();
        state.broker != BrokerState::Down && state.has_control == Some(true)
    }

    /// Gives what it was before.
    pub fn set_control(&self, has_control: bool) -> Option<bool> {
        self.state().has_control.replace(has_control)
    }

    pub fn depth(&self, queue: Queue) -> Option<u32> {
        self.state().depths.map(|depths| depths[queue as usize])
    }

    /// Unlike [`Self::depth`], this outlasts the session that read it.
    pub fn last_dead_depth(&self) -> u32 {
        self.state().last_dead_depth
    }

    pub fn set_depths(&self, depths: Option<Depths>) {
        let mut state = self.state();
        state.depths = depths;
        state.last_dead_depth =
            depths.map_or(state.last_dead_depth, |all| all[Queue::Dead as usize]);
    }

    /// `latency` runs from a job's delivery to the confirm of its result.
    pub fn record_latency(&self, latency: Duration) {
        self.latency.observe(latency.as_secs_f64());
        let latencies = &mut self.state().latencies;
        latencies.truncate(LATENCIES_KEPT - 1);
        latencies.push_front(latency);
    }

    pub fn latencies_at<const N: usize>(&self, percents: [usize; N]) -> [Option<Duration>; N] {
        let mut latencies = Vec::from(self.state().latencies.clone());
        latencies.sort_unstable();
        percents.map(|percent| {
            let rank = (latencies.len() * percent).div_ceil(100);
            latencies.get(rank.checked_sub(1)?).copied()
        })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
