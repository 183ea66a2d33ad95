//! The Prometheus metrics: counts kept as they happen, and gauges read at each scrape.

use prometheus_client::encoding::prometheus_text::encode;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::registry::Registry;

use super::readiness::why_not_ready;
use crate::amqp::Queue;
use crate::worker::health::{BrokerState, Label};
use crate::worker::state::Worker;

pub fn text(worker: &Worker) -> Result<String, std::fmt::Error> {
    let (health, usage) = (&worker.health, worker.slots.usage());
    let mut registry = Registry::with_prefix("slitwise");
    registry.register("jobs", "Jobs that left this worker", health.outcomes.clone());
    let latency = health.latency.clone();
    registry.register("job_duration_seconds", "From delivery to confirmed result", latency);
    registry.register("broker_losses", "Times the broker was lost", health.broker_losses.clone());
    for (name, sums) in [("patterns", &health.patterns), ("knife_changes", &health.knife_changes)] {
        for (side, sum) in ["before", "after"].into_iter().zip(sums) {
            let help = format!("The sum of {side}.{name} over the jobs solved");
            registry.register(format!("{name}_{side}"), help, sum.clone());
        }
    }

    let mut gauge = |name: &str, help: &str, value: u64| {
        registry.register(name, help, ConstGauge::new(value));
    };
    gauge(
        "ready",
        "1 while jobs are being taken and answered",
        why_not_ready(worker).is_none().into(),
    );
    gauge("broker_up", "1 while connected", (health.broker() != BrokerState::Down).into());
    gauge("broker_blocked", "1 in an alarm", (health.broker() == BrokerState::Blocked).into());
    gauge("control_up", "1 while the control stream is read", health.has_control().into());
    gauge("slots", "Jobs that can be solved at once", usage.slots as u64);
    gauge("slots_in_use", "Jobs being solved", usage.in_use() as u64);
    gauge("jobs_paused", "Bulk jobs set aside", usage.paused() as u64);
    let oldest = usage.jobs().next().map_or(0, |job| job.delivered.elapsed().as_secs());
    gauge("oldest_job_seconds", "How long the oldest job has been in hand", oldest);
    if let Some(bytes) = worker.solvers.memory.resident_bytes() {
        gauge("memory_bytes", "Resident memory of the worker and its solvers", bytes);
    }

    let depths = Family::<Label, Gauge>::default();
    for (queue, role) in Queue::ALL.into_iter().zip(["jobs", "bulk", "results", "dead"]) {
        if let Some(depth) = health.depth(queue) {
            depths.get_or_create(&[("queue", role)]).set(depth.into());
        }
    }
    registry.register("queue_depth", "Messages ready at the last health event", depths);
    let mut text = String::new();
    encode(&mut text, &registry)?;
    Ok(text)
}
