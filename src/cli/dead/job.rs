//! What a message in the dead queue says of itself.

use std::borrow::Cow;
use std::fmt;

use lapin::BasicProperties;
use lapin::message::Delivery;
use serde::Serialize;

use crate::amqp::envelope;
use crate::cli::Plain;
use crate::model::Code;
use crate::settings::Queues;
use crate::wire::JobMessage;

#[derive(Serialize)]
pub struct DeadJob<'a> {
    job_id: Option<String>,
    message_id: Option<&'a str>,
    /// The job queue that it came from, and that a retry sends it to.
    pub queue: &'a str,
    /// Of its result. A job that the broker moved here has none.
    status: Option<&'a str>,
    pub code: String,
    error: &'a str,
    bytes: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    body: Option<Cow<'a, str>>,
    #[serde(skip)]
    properties: &'a BasicProperties,
}

impl<'a> DeadJob<'a> {
    pub fn of(delivery: &'a Delivery, queues: &'a Queues, with_body: bool) -> Self {
        let properties = &delivery.properties;
        let header = |name| envelope::header(properties, name);
        let (code, error) = if envelope::is_unreadable(properties) {
            let error = "its AMQP properties cannot be parsed, most likely a correlation_id that \
                         is not UTF-8; a retry sends the job without them";
            (Code::UnreadableProperties.name(), error)
        } else if let Some(code) = header(envelope::CODE) {
            (code, header(envelope::ERROR).unwrap_or_default())
        } else {
            let reason = header("x-first-death-reason").unwrap_or("unknown");
            (reason, "moved here by the broker or another program, and not by a worker")
        };
        let is_bulk =
            header(envelope::QUEUE).or(header("x-first-death-queue")) == Some(&queues.bulk);
        Self {
            job_id: match header(envelope::STATUS) {
                Some(_) => header(envelope::JOB_ID).map(String::from),
                None => id_in_body(delivery),
            },
            message_id: envelope::text(properties.message_id()),
            queue: if is_bulk { &queues.bulk } else { &queues.jobs },
            status: header(envelope::STATUS),
            code: code.into(),
            error,
            bytes: delivery.data.len(),
            body: with_body.then(|| String::from_utf8_lossy(&delivery.data)),
            properties,
        }
    }

    pub fn name(&self) -> &str {
        self.job_id.as_deref().or(self.message_id).unwrap_or("(no id)")
    }

    pub fn is_called(&self, id: &str) -> bool {
        [self.job_id.as_deref(), self.message_id].contains(&Some(id))
    }

    /// The `message_id` is fresh, or a consumer would drop the new result as a repeat.
    pub fn properties_for_retry(&self) -> BasicProperties {
        let copy = envelope::for_copy(self.properties).with_message_id(envelope::fresh_id().into());
        match (envelope::text(self.properties.correlation_id()), self.message_id) {
            // The job was known by its old `message_id`, and must keep that name.
            (None, Some(id)) if self.job_id.as_deref() == Some(id) => {
                copy.with_correlation_id(id.into())
            }
            _ => copy,
        }
    }
}

fn id_in_body(delivery: &Delivery) -> Option<String> {
    match JobMessage::from_json(&delivery.data, envelope::fallback_id(&delivery.properties)) {
        Ok(job) => job.id().map(String::from),
        Err(rejected) => rejected.into_result().job_id().map(String::from),
    }
}

impl fmt::Display for DeadJob<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { queue, code, error, bytes, .. } = self;
        let status = self.status.unwrap_or("dead");
        let heading = format!("{}: {status}, from {queue}, {bytes} bytes", self.name());
        write!(formatter, "{}\n  {} [{}]", Plain(heading), Plain(error), Plain(code))?;
        self.body.iter().try_for_each(|body| write!(formatter, "\n  {}", Plain(body)))
    }
}
