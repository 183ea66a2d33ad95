//! The Prometheus metrics: counts kept as they happen, and gauges read at each scrape.

use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::{BrokerState, Outcome};
use crate::amqp::Queue;
use crate::worker::Worker;

type Label = [(&'static str, &'static str); 1];

pub struct Metrics {
    jobs: Family<Label, Counter>,
    pub latency: Histogram,
    pub broker_losses: Counter,
    pub consumers: Gauge,
    pub delayed: Gauge,
    pub without_solver: Gauge,
}

impl Metrics {
    pub fn new() -> Self {
        let metrics = Self {
            jobs: Family::default(),
            // From 5 ms to 44 minutes.
            latency: Histogram::new(exponential_buckets(0.005, 2.0, 20)),
            broker_losses: Counter::default(),
            consumers: Gauge::default(),
            delayed: Gauge::default(),
            without_solver: Gauge::default(),
        };
        // A series that starts at zero shows its first increase.
        for outcome in Outcome::ALL {
            metrics.jobs(outcome);
        }
        metrics
    }

    pub fn jobs(&self, outcome: Outcome) -> Counter {
        self.jobs.get_or_create_owned(&[("outcome", outcome.name())])
    }
}

impl Worker {
    pub(super) fn metrics_text(&self) -> Result<String, std::fmt::Error> {
        let Metrics { jobs, latency, broker_losses, .. } = &self.health.metrics;
        let mut registry = Registry::with_prefix("slitwise");
        registry.register("jobs", "Jobs that left this worker", jobs.clone());
        registry.register(
            "job_duration_seconds",
            "From delivery to confirmed result",
            latency.clone(),
        );
        registry.register("broker_losses", "Times the broker was lost", broker_losses.clone());

        let (ready, usage) = (self.why_not_ready().is_none(), self.slots.usage());
        let state = self.health.state();
        let mut gauge = |name: &str, help: &str, value: u64| {
            registry.register(name, help, ConstGauge::new(value));
        };
        gauge("ready", "1 while jobs are being taken and answered", ready.into());
        gauge("broker_up", "1 while connected", (state.broker != BrokerState::Down).into());
        gauge("broker_blocked", "1 in an alarm", (state.broker == BrokerState::Blocked).into());
        gauge("slots", "Jobs that can be solved at once", usage.slots as u64);
        gauge("slots_in_use", "Jobs being solved", usage.in_use() as u64);
        gauge("jobs_paused", "Bulk jobs set aside", usage.paused() as u64);
        if let Some(bytes) = self.health.memory.resident_bytes() {
            gauge("memory_bytes", "Resident memory of the worker and its solvers", bytes);
        }
        if let Some(depths) = state.depths {
            let family = Family::<Label, Gauge>::default();
            for (queue, role) in Queue::ALL.into_iter().zip(["jobs", "bulk", "results", "dead"]) {
                family.get_or_create(&[("queue", role)]).set(depths[queue as usize].into());
            }
            registry.register("queue_depth", "Messages ready at the last health event", family);
        }
        let mut text = String::new();
        encode(&mut text, &registry)?;
        Ok(text)
    }
}
