//! A job from its delivery until it leaves this worker, and its line in the log.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lapin::message::Delivery;
use tracing::{info, warn};

use super::Worker;
use super::health::Outcome;
use super::log::{clipped, millis};
use super::solver::Summary;
use crate::amqp::{Queue, envelope};

/// A job that is dropped before it has left went back to its queue with its channel.
pub struct HeldJob {
    pub delivery: Delivery,
    pub queue: Queue,
    pub delivered: Instant,
    /// From 1. Rises when the job kills its solver.
    pub attempt: u32,
    worker: Arc<Worker>,
    has_left: bool,
}

/// A result that the broker has confirmed.
pub struct Answered {
    pub summary: Summary,
    pub sent_to: Option<String>,
    pub publishing: Duration,
}

impl HeldJob {
    pub fn new(delivery: Delivery, queue: Queue, worker: &Arc<Worker>) -> Self {
        let attempt = envelope::attempts_used(&delivery).saturating_add(1);
        let (delivered, worker) = (Instant::now(), worker.clone());
        Self { delivery, queue, delivered, attempt, worker, has_left: false }
    }

    pub fn queue_name(&self) -> &str {
        self.queue.name(&self.worker.settings.queues)
    }

    /// These name the job in the log before its body has been read.
    pub fn ids(&self) -> [Option<&str>; 2] {
        let properties = &self.delivery.properties;
        [properties.message_id(), properties.correlation_id()].map(envelope::text)
    }

    pub fn finished(mut self, Answered { summary, sent_to, publishing }: &Answered) {
        let (before, after, latency) = (summary.before, summary.after, self.delivered.elapsed());
        let [message_id, correlation_id] = self.ids();
        info!(
            event = "job_finished",
            job_id = summary.job_id.as_deref().map(clipped),
            message_id,
            correlation_id,
            queue = self.queue_name(),
            attempt = self.attempt.min(self.worker.settings.worker.max_attempts.get()),
            outcome = summary.outcome.name(),
            stop_reason = summary.stop_reason,
            code = summary.error.as_ref().map(|error| error.code.as_str()),
            error = summary.error.as_ref().map(|error| clipped(&error.message)),
            warning = summary.warning.as_ref().map(|warning| warning.code.as_str()),
            patterns_before = before.map(|figures| figures.patterns),
            patterns_after = after.map(|figures| figures.patterns),
            single_runs_before = before.map(|figures| figures.single_runs),
            single_runs_after = after.map(|figures| figures.single_runs),
            knife_changes_before = before.map(|figures| figures.knife_changes),
            knife_changes_after = after.map(|figures| figures.knife_changes),
            jumbos_before = before.map(|figures| figures.jumbos),
            jumbos_after = after.map(|figures| figures.jumbos),
            waste_before = before.map(|figures| figures.waste),
            waste_after = after.map(|figures| figures.waste),
            elapsed_ms = millis(summary.elapsed),
            paused_ms = millis(summary.paused),
            publish_ms = millis(*publishing),
            total_ms = millis(latency),
            sent_to,
            traceparent = envelope::traceparent(&self.delivery.properties),
        );
        self.worker.health.record_latency(latency);
        self.leave(summary.outcome);
    }

    pub fn handed_back(mut self, cause: &str) {
        let ([message_id, correlation_id], queue) = (self.ids(), self.queue_name());
        info!(event = "job_handed_back", message_id, correlation_id, queue, cause);
        self.leave(Outcome::HandedBack);
    }

    fn leave(&mut self, outcome: Outcome) {
        self.worker.health.count(outcome);
        self.has_left = true;
    }
}

impl Drop for HeldJob {
    fn drop(&mut self) {
        if !self.has_left {
            let ([message_id, correlation_id], queue) = (self.ids(), self.queue_name());
            warn!(
                event = "job_requeued",
                message_id,
                correlation_id,
                queue,
                attempt = self.attempt
            );
            self.leave(Outcome::Requeued);
        }
    }
}
