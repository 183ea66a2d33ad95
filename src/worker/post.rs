//! Everything that is published for a job. Only then may the job be settled.

use std::sync::Arc;
use std::time::Instant;

use lapin::options::{BasicNackOptions, BasicRejectOptions};
use tracing::warn;

use super::health::Outcome;
use super::job::{Answered, HeldJob};
use super::log::clipped;
use super::session::Session;
use super::solver::{Answer, Summary};
use crate::amqp::{
    Backoff, BrokerError, Letter, Outbox, Queue, Refusal, envelope, is_direct_reply,
};
use crate::model::{Code, Fault};
use crate::wire::ResultMessage;

/// What to tell the broker of a delivery.
#[derive(Clone, Copy)]
pub enum Settlement {
    /// All that stands in for the job has been confirmed.
    Ack,
    /// No copy could be published, so the broker is to move the job to the dead queue itself.
    DeadLetter,
    /// No copy could be published, so the broker is to put the job back itself.
    Requeue,
}

pub struct Post {
    session: Arc<Session>,
    outbox: Outbox,
}

impl Settlement {
    pub async fn send(self, job: &HeldJob, session: &Session) -> Result<(), BrokerError> {
        let (link, acker) = (&session.consuming, &job.delivery.acker);
        match self {
            Self::Ack => link.ack(acker).await,
            Self::DeadLetter => link.settle(acker.reject(BasicRejectOptions::default())).await,
            Self::Requeue => {
                link.settle(acker.nack(BasicNackOptions { requeue: true, multiple: false })).await
            }
        }
    }
}

impl Post {
    pub fn new(session: &Arc<Session>) -> Self {
        Self { session: session.clone(), outbox: Outbox::new(session.publishing.clone()) }
    }

    /// Publishes the result and, unless that is `ok`, the job's bytes to the dead queue.
    pub async fn answer(
        &mut self,
        job: &HeldJob,
        mut answer: Answer,
    ) -> Result<(Answered, Settlement), BrokerError> {
        let began = Instant::now();
        let mut sent_to = self.send_result(job, &answer).await?;
        if sent_to.is_none() {
            answer = too_large(&answer.summary);
            sent_to = self.send_result(job, &answer).await?;
        }
        let summary = answer.summary;
        let settlement = match summary.outcome {
            Outcome::Ok => Settlement::Ack,
            _ => self.park(job, &summary).await?,
        };
        Ok((Answered { summary, sent_to, publishing: began.elapsed() }, settlement))
    }

    /// Publishes the job again, since up to RabbitMQ 4.2 a requeue would use up an attempt.
    pub async fn hand_back(&mut self, job: &HeldJob) -> Result<Settlement, BrokerError> {
        if envelope::is_unreadable(&job.delivery.properties) {
            return Ok(Settlement::Requeue);
        }
        let properties = envelope::for_handing_back(&job.delivery);
        let letter = Letter { properties, body: &job.delivery.data };
        let sent = self.outbox.publish(job.queue_name(), &[letter]).await?;
        Ok(if sent.is_ok() { Settlement::Ack } else { Settlement::Requeue })
    }

    /// The queue that took the result, or none if the broker cannot take a message of this size.
    async fn send_result(
        &mut self,
        job: &HeldJob,
        Answer { summary, body }: &Answer,
    ) -> Result<Option<String>, BrokerError> {
        let job_id = summary.job_id.as_deref();
        let properties = envelope::for_result(&job.delivery, job_id, summary.outcome.name());
        let letter = [Letter { properties, body }];
        let session = self.session.clone();
        let settings = &session.worker.settings;
        let reply_to = envelope::text(job.delivery.properties.reply_to());
        if let Some(reply_to) = reply_to.filter(|_| settings.worker.reply_to) {
            // A result in a job queue would be taken for a job, and in the dead queue for a dead one.
            let is_for_jobs = [Queue::Jobs, Queue::Bulk, Queue::Dead]
                .iter()
                .any(|queue| queue.name(&settings.queues) == reply_to);
            let error = if is_for_jobs {
                "that queue is for jobs".into()
            } else if is_direct_reply(reply_to) && !session.has_direct_consumer(reply_to).await {
                "the client has gone".into()
            } else {
                match self.outbox.publish(reply_to, &letter).await {
                    Ok(Ok(())) => return Ok(Some(reply_to.into())),
                    Ok(Err(refusal)) => refusal.to_string(),
                    // If it is the broker that is silent, the result queue will show that.
                    Err(silence @ BrokerError::Timeout(_)) => silence.to_string(),
                    Err(error) => return Err(error),
                }
            };
            warn!(event = "reply_to_ignored", job_id = job_id.map(clipped), reply_to, error);
        }
        let is_sent = self.insist(Queue::Results, &letter).await?;
        Ok(is_sent.then(|| settings.queues.results.clone()))
    }

    /// A copy can say why the job is dead, which the broker's own dead-lettering cannot.
    async fn park(&mut self, job: &HeldJob, summary: &Summary) -> Result<Settlement, BrokerError> {
        // Only the broker still has such a message's properties.
        if envelope::is_unreadable(&job.delivery.properties) {
            return Ok(Settlement::DeadLetter);
        }
        let error = summary.error.as_ref();
        let why = [
            (envelope::QUEUE, Some(job.queue_name())),
            (envelope::JOB_ID, summary.job_id.as_deref().map(clipped)),
            (envelope::STATUS, Some(summary.outcome.name())),
            (envelope::CODE, error.map(|error| error.code.as_str())),
            (envelope::ERROR, error.map(|error| clipped(&error.message))),
        ];
        let properties = envelope::with_headers(envelope::for_copy(&job.delivery.properties), &why);
        let letter = [Letter { properties, body: &job.delivery.data }];
        let is_sent = self.insist(Queue::Dead, &letter).await?;
        Ok(if is_sent { Settlement::Ack } else { Settlement::DeadLetter })
    }

    /// Publishes to one of our own queues for as long as that takes. False if it never can.
    async fn insist(&mut self, queue: Queue, letter: &[Letter<'_>]) -> Result<bool, BrokerError> {
        let Session { worker, consuming, .. } = &*self.session;
        let (queues, mut backoff) = (&worker.settings.queues, Backoff::new(&worker.settings.amqp));
        let mut delaying = None;
        loop {
            let refusal = match self.outbox.publish(queue.name(queues), letter).await? {
                Ok(()) => return Ok(true),
                Err(Refusal::Unsendable) => return Ok(false),
                Err(refusal) => refusal,
            };
            delaying.get_or_insert_with(|| worker.health.delaying());
            warn!(event = "publish_delayed", queue = queue.name(queues), error = %refusal);
            tokio::time::sleep(backoff.next_wait()).await;
            if refusal == Refusal::NoQueue && !queues.passive {
                consuming.declare(queue, queues).await?;
            }
        }
    }
}

fn too_large(summary: &Summary) -> Answer {
    let message = format!(
        "the result is {} bytes, which is above the broker's max_message_size; raise that, or \
         send less metadata",
        summary.bytes
    );
    let fault = Fault::new(Code::ResultTooLarge, "", message);
    let result = ResultMessage::failed(summary.job_id.as_deref(), fault);
    Answer::new(&result, summary.elapsed, summary.paused)
}
