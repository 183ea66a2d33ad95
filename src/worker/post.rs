//! Everything that is published for a job. Only then may the job be settled.

use std::time::{Duration, Instant};

use lapin::message::Delivery;
use lapin::options::{BasicNackOptions, BasicRejectOptions};
use tokio::time::sleep;
use tracing::warn;

use super::attempts::Attempts;
use super::health::{Counted, Outcome};
use super::job::Settlement;
use super::log::clipped;
use super::session::Session;
use super::solver::{Answer, Summary};
use super::state::Worker;
use crate::amqp::{Backoff, BrokerError, Letter, Queue, Refusal, envelope, is_direct_reply};
use crate::model::{Code, Fault};
use crate::wire::ResultMessage;

/// `submit` waits on its reply queue alone, and while that elects a leader it refuses messages or
/// is silent. So a result goes elsewhere only after this many refusals, or silences.
const REFUSALS_BORNE: u32 = 12;
const SILENCES_BORNE: u32 = 2;

/// A result that the broker has confirmed.
pub struct Answered {
    pub summary: Summary,
    pub sent_to: Option<String>,
    pub publishing: Duration,
    pub settlement: Settlement,
}

struct Post<'a> {
    worker: &'a Worker,
    queue: Queue,
    delivery: &'a Delivery,
    answer: Answer,
    /// Once the result is confirmed.
    sent_to: Option<String>,
    silences: u32,
}

pub async fn settle(
    session: &Session,
    Delivery { acker, .. }: &Delivery,
    settlement: Settlement,
) -> Result<(), BrokerError> {
    let link = &session.consuming;
    match settlement {
        Settlement::Ack => link.ack(acker).await,
        Settlement::DeadLetter => link.settle(acker.reject(BasicRejectOptions::default())).await,
        Settlement::Requeue => {
            link.settle(acker.nack(BasicNackOptions { requeue: true, multiple: false })).await
        }
    }
}

/// Publishes the job again, where a requeue would count towards the broker's delivery limit.
/// False if it cannot be.
pub async fn copy_back(
    worker: &Worker,
    session: &Session,
    queue: Queue,
    Delivery { properties, data, .. }: &Delivery,
    attempts: Attempts,
) -> Result<bool, BrokerError> {
    if envelope::is_unreadable(properties) {
        return Ok(false);
    }
    let letter =
        Letter { properties: envelope::for_handing_back(properties, attempts.charged), body: data };
    Ok(session.outbox.publish(queue.name(&worker.settings.queues), &letter).await?.is_ok())
}

/// Publishes the result and, if the job is to be kept, its bytes to the dead queue. Waits for the
/// broker for as long as that takes.
pub async fn answer(
    worker: &Worker,
    queue: Queue,
    delivery: &Delivery,
    answer: Answer,
) -> Answered {
    let began = Instant::now();
    let mut post = Post { worker, queue, delivery, answer, sent_to: None, silences: 0 };
    loop {
        let session = worker.sound_session().await;
        tokio::select! {
            biased;
            sent = post.send(&session) => match sent {
                Ok(settlement) => {
                    let Post { answer: Answer { summary, .. }, sent_to, .. } = post;
                    return Answered { summary, sent_to, publishing: began.elapsed(), settlement };
                }
                Err(error) => session.fail(error),
            },
            () = session.until_failed() => {}
        }
    }
}

impl Post<'_> {
    async fn send(&mut self, session: &Session) -> Result<Settlement, BrokerError> {
        if self.sent_to.is_none() {
            self.sent_to = self.send_result(session).await?;
        }
        if self.sent_to.is_none() {
            self.answer = too_large(&self.answer.summary);
            self.sent_to = self.send_result(session).await?;
        }
        let Summary { outcome, error, .. } = &self.answer.summary;
        let is_cancelled = error.as_ref().is_some_and(|error| error.code == Code::Cancelled.name());
        if *outcome == Outcome::Ok || is_cancelled {
            Ok(Settlement::Ack)
        } else {
            self.park(session).await
        }
    }

    /// The queue that took the result, or none if the broker cannot take a message of this size.
    async fn send_result(&mut self, session: &Session) -> Result<Option<String>, BrokerError> {
        let (settings, Answer { summary, body }) = (&self.worker.settings, &self.answer);
        let job_id = summary.job_id.as_deref();
        let properties = envelope::for_result(self.delivery, job_id, summary.outcome.name());
        let letter = Letter { properties, body };
        let reply_to = envelope::text(self.delivery.properties.reply_to());
        if let Some(reply_to) = reply_to.filter(|_| settings.worker.reply_to) {
            let is_borne =
                settings.queues.is_for_replies(reply_to) && self.silences < SILENCES_BORNE;
            let error = match self.reply(session, reply_to, &letter).await {
                Ok(Ok(())) => return Ok(Some(reply_to.into())),
                Ok(Err(why_not)) => why_not,
                // If it is the broker that is silent, the result queue will show that.
                Err(silence @ BrokerError::Timeout(_)) if !is_borne => silence.to_string(),
                Err(error) => {
                    self.silences += u32::from(matches!(error, BrokerError::Timeout(_)));
                    return Err(error);
                }
            };
            warn!(event = "reply_to_ignored", job_id = job_id.map(clipped), reply_to, error);
        }
        let is_sent = self.insist(session, Queue::Results, &letter).await?;
        Ok(is_sent.then(|| settings.queues.results.clone()))
    }

    async fn reply(
        &self,
        session: &Session,
        reply_to: &str,
        letter: &Letter<'_>,
    ) -> Result<Result<(), String>, BrokerError> {
        let queues = &self.worker.settings.queues;
        // There a result would be taken for a job, a dead job or a control message.
        let for_jobs = [Queue::Jobs, Queue::Bulk, Queue::Dead].map(|queue| queue.name(queues));
        if for_jobs.contains(&reply_to) || queues.control() == Some(reply_to) {
            return Ok(Err("that queue is for jobs".into()));
        }
        if is_direct_reply(reply_to) && !session.has_direct_consumer(reply_to).await {
            return Ok(Err("the client has gone".into()));
        }
        let mut backoff = Backoff::new(&self.worker.settings.amqp);
        let mut borne = if queues.is_for_replies(reply_to) { 0..REFUSALS_BORNE } else { 0..0 };
        loop {
            match session.outbox.publish(reply_to, letter).await? {
                Err(Refusal::Nacked) if borne.next().is_some() => sleep(backoff.next_wait()).await,
                sent => return Ok(sent.map_err(|refusal| refusal.to_string())),
            }
        }
    }

    /// A copy can say why the job is dead, which the broker's own dead-lettering cannot.
    async fn park(&self, session: &Session) -> Result<Settlement, BrokerError> {
        let (Delivery { properties, data, .. }, summary) = (self.delivery, &self.answer.summary);
        // Only the broker still has such a message's properties.
        if envelope::is_unreadable(properties) {
            return Ok(Settlement::DeadLetter);
        }
        let error = summary.error.as_ref();
        let why = [
            (envelope::QUEUE, Some(self.queue.name(&self.worker.settings.queues))),
            (envelope::JOB_ID, summary.job_id.as_deref().map(clipped)),
            (envelope::STATUS, Some(summary.outcome.name())),
            (envelope::CODE, error.map(|error| error.code.as_str())),
            (envelope::ERROR, error.map(|error| clipped(&error.message))),
        ];
        let properties = envelope::with_headers(envelope::for_copy(properties), &why);
        let is_sent = self.insist(session, Queue::Dead, &Letter { properties, body: data }).await?;
        Ok(if is_sent { Settlement::Ack } else { Settlement::DeadLetter })
    }

    /// Publishes to one of our own queues for as long as that takes. False if it never can.
    async fn insist(
        &self,
        session: &Session,
        queue: Queue,
        letter: &Letter<'_>,
    ) -> Result<bool, BrokerError> {
        let Worker { settings, health, .. } = self.worker;
        let (queues, mut backoff) = (&settings.queues, Backoff::new(&settings.amqp));
        let mut delaying = None;
        loop {
            let refusal = match session.outbox.publish(queue.name(queues), letter).await? {
                Ok(()) => return Ok(true),
                Err(Refusal::Unsendable) => return Ok(false),
                Err(refusal) => refusal,
            };
            delaying.get_or_insert_with(|| Counted::new(&health.delayed));
            warn!(event = "publish_delayed", queue = queue.name(queues), error = %refusal);
            sleep(backoff.next_wait()).await;
            if refusal == Refusal::NoQueue && !queues.passive {
                session.consuming.declare(queue, queues).await?;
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
