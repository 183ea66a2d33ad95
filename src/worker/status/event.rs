//! The `health` event.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tokio::time::{MissedTickBehavior, interval_at, timeout};

use super::readiness::why_not_ready;
use crate::amqp::Queue;
use crate::worker::health::Outcome;
use crate::worker::log::millis;
use crate::worker::slots::Usage;
use crate::worker::state::Worker;

/// The event goes out with the last depths if the broker takes longer over new ones.
const DEPTHS_WITHIN: Duration = Duration::from_secs(2);

pub async fn report(worker: &Worker) -> Infallible {
    let period = worker.settings.health.interval.0;
    let mut ticks = interval_at((Instant::now() + period).into(), period);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        ticks.tick().await;
        let read = worker.depths_read.notified();
        worker.depths_wanted.notify_one();
        let _ = timeout(DEPTHS_WITHIN.min(period / 2), read).await;
        log(worker);
    }
}

fn log(worker: &Worker) {
    let (health, usage) = (&worker.health, worker.slots.usage());
    let [p50, p95, p99] = health.latencies_at([50, 95, 99]).map(|latency| latency.map(millis));
    tracing::info!(
        event = "health",
        broker = health.broker().name(),
        ready = why_not_ready(worker).is_none(),
        control = health.has_control(),
        slots = usage.slots,
        slots_in_use = usage.in_use(),
        jobs_paused = usage.paused(),
        json.jobs_in_hand = jobs_in_hand(worker, &usage).to_string(),
        depth_jobs = health.depth(Queue::Jobs),
        depth_bulk = health.depth(Queue::Bulk),
        depth_results = health.depth(Queue::Results),
        depth_dead = health.depth(Queue::Dead),
        jobs_ok = health.jobs(Outcome::Ok).get(),
        jobs_rejected = health.jobs(Outcome::Rejected).get(),
        jobs_failed = health.jobs(Outcome::Failed).get(),
        jobs_handed_back = health.jobs(Outcome::HandedBack).get(),
        jobs_requeued = health.jobs(Outcome::Requeued).get(),
        broker_losses = health.broker_losses.get(),
        latency_p50_ms = p50,
        latency_p95_ms = p95,
        latency_p99_ms = p99,
        memory_bytes = worker.solvers.memory.resident_bytes(),
        uptime_s = health.started.elapsed().as_secs(),
    );
}

fn jobs_in_hand(worker: &Worker, usage: &Usage) -> Value {
    let described = usage.jobs().map(|job| {
        let state = job.state();
        let mut fields = json!({
            "job_id": state.job_id,
            "message_id": job.message_id,
            "correlation_id": job.correlation_id,
            "queue": job.queue.name(&worker.settings.queues),
            "attempt": state.attempts.number(),
            "held_ms": millis(job.delivered.elapsed()),
            "paused": !usage.runs(job),
            "best_patterns": state.best_patterns,
        });
        fields.as_object_mut().into_iter().for_each(|all| all.retain(|_, value| !value.is_null()));
        fields
    });
    described.collect()
}
