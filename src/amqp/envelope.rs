//! The properties and headers of jobs, results and dead jobs.

use std::fmt::Write;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use lapin::BasicProperties;
use lapin::message::Delivery;
use lapin::types::{AMQPValue, FieldTable, ShortString, is_sendable_short_string};
use sha2::{Digest, Sha256};

/// The attempts charged to a job before a worker published it again.
const ATTEMPTS: &str = "x-slitwise-attempts";
/// On a dead job: the queue that it came from, its id, and what its result said.
pub const QUEUE: &str = "x-slitwise-queue";
pub const JOB_ID: &str = "x-slitwise-job-id";
pub const STATUS: &str = "x-slitwise-status";
pub const CODE: &str = "x-slitwise-code";
pub const ERROR: &str = "x-slitwise-error";

const DELIVERY_COUNT: &str = "x-delivery-count";
const TRACEPARENT: &str = "traceparent";
const TRACESTATE: &str = "tracestate";
/// What the W3C asks every system to pass on.
const TRACE_HEADER_BYTES: usize = 512;
const UNREADABLE_TYPE: &str = "slitwise.unreadable-properties";
const PERSISTENT: u8 = 2;

/// Stands in for properties that cannot be parsed.
pub(super) fn unreadable() -> BasicProperties {
    BasicProperties::default().with_type(UNREADABLE_TYPE.into())
}

pub fn is_unreadable(properties: &BasicProperties) -> bool {
    text(properties.kind()) == Some(UNREADABLE_TYPE)
}

/// A property that is there and not empty.
pub fn text(property: &Option<ShortString>) -> Option<&str> {
    property.as_ref().map(ShortString::as_str).filter(|text| !text.is_empty())
}

pub fn header<'a>(properties: &'a BasicProperties, name: &str) -> Option<&'a str> {
    text_in(properties.headers().as_ref()?, name)
}

fn text_in<'a>(table: &'a FieldTable, name: &str) -> Option<&'a str> {
    match table.inner().get(name)? {
        AMQPValue::LongString(bytes) => str::from_utf8(bytes.as_bytes()).ok(),
        _ => None,
    }
}

fn count(properties: &BasicProperties, name: &str) -> Option<u32> {
    let count: i64 = match *properties.headers().as_ref()?.inner().get(name)? {
        AMQPValue::LongLongInt(count) => count,
        AMQPValue::LongInt(count) => count.into(),
        AMQPValue::LongUInt(count) => count.into(),
        _ => return None,
    };
    count.try_into().ok()
}

/// The id of a job whose body has none.
pub fn fallback_id(properties: &BasicProperties) -> Option<&str> {
    text(properties.correlation_id()).or(text(properties.message_id()))
}

pub fn attempts_charged(properties: &BasicProperties) -> u32 {
    count(properties, ATTEMPTS).unwrap_or(0)
}

/// How often the broker has taken this very message back.
pub fn returns(delivery: &Delivery) -> u32 {
    // On a first delivery the broker's header can only be one that a publisher copied.
    let counted = || count(&delivery.properties, DELIVERY_COUNT).unwrap_or(0).max(1);
    if delivery.redelivered { counted() } else { 0 }
}

/// Whether some worker may have had this job before.
pub fn has_a_past(delivery: &Delivery) -> bool {
    delivery.redelivered || count(&delivery.properties, ATTEMPTS).is_some()
}

/// The same for every delivery of a job, and for each copy that a worker publishes of it.
pub fn fingerprint(Delivery { properties, data, .. }: &Delivery) -> String {
    let ids = [properties.message_id(), properties.correlation_id(), properties.reply_to()];
    let [message_id, correlation_id, reply_to] = ids.map(|id| text(id).unwrap_or("").as_bytes());
    digest(&[message_id, correlation_id, reply_to, data])
}

/// For a job that met the broker's delivery limit: its queue, and when, by the broker's clock.
pub fn death_by_limit(properties: &BasicProperties) -> Option<(&str, SystemTime)> {
    let deaths = properties.headers().as_ref()?.inner().get("x-death")?.as_array()?;
    let latest = deaths.as_slice().first()?.as_field_table()?;
    text_in(latest, "reason").filter(|&reason| reason == "delivery_limit")?;
    let seconds = latest.inner().get("time")?.as_timestamp()?;
    Some((text_in(latest, "queue")?, UNIX_EPOCH.checked_add(Duration::from_secs(seconds))?))
}

pub fn traceparent(properties: &BasicProperties) -> Option<&str> {
    trace_header(properties, TRACEPARENT)
}

fn trace_header<'a>(properties: &'a BasicProperties, name: &str) -> Option<&'a str> {
    header(properties, name).filter(|value| value.len() <= TRACE_HEADER_BYTES)
}

pub(super) fn persistent_json() -> BasicProperties {
    BasicProperties::default()
        .with_delivery_mode(PERSISTENT)
        .with_content_type("application/json".into())
}

pub fn fresh_id() -> String {
    format!("{:032x}", fastrand::u128(..))
}

/// 128 bits of the hash of `parts`, in hexadecimal.
pub fn digest(parts: &[&[u8]]) -> String {
    let mut hash = Sha256::new();
    for part in parts {
        hash.update((part.len() as u64).to_be_bytes());
        hash.update(part);
    }
    hash.finalize()[..16].iter().fold(String::new(), |mut digits, byte| {
        let _ = write!(digits, "{byte:02x}");
        digits
    })
}

pub fn for_job(message_id: &str) -> BasicProperties {
    persistent_json().with_message_id(message_id.into())
}

pub fn for_result(job: &Delivery, job_id: Option<&str>, status: &str) -> BasicProperties {
    let given = &job.properties;
    let correlation_id = text(given.correlation_id());
    let message_id = match text(given.message_id()) {
        Some(id) => Some(format!("{id}:{status}"))
            .filter(|id| is_sendable_short_string(id))
            .unwrap_or_else(|| format!("{}:{status}", digest(&[id.as_bytes()]))),
        None => {
            let correlation_id = correlation_id.unwrap_or_default().as_bytes();
            format!("{}:{status}", digest(&[&job.data, correlation_id]))
        }
    };
    let trace = [TRACEPARENT, TRACESTATE].map(|name| (name, trace_header(given, name)));
    let result = with_headers(persistent_json().with_message_id(message_id.into()), &trace);
    // An id that does not fit is left out: cut short, it could pass for another job's.
    match [correlation_id, job_id].into_iter().flatten().find(|id| is_sendable_short_string(id)) {
        Some(id) => result.with_correlation_id(id.into()),
        None => result,
    }
}

/// A job's own properties, for publishing it again, without what we or the broker added.
pub fn for_copy(job: &BasicProperties) -> BasicProperties {
    let given = if is_unreadable(job) { &BasicProperties::default() } else { job };
    copy_without(given, &["x-slitwise-", "x-death", "x-first-death-", "x-last-death-"])
}

/// The properties of a dead job that goes back to the dead queue.
pub(super) fn for_staying_dead(job: &BasicProperties) -> BasicProperties {
    copy_without(job, &[])
}

/// `user_id` is left out because the broker checks it against ours, `expiration` because a dead
/// job must stay, and `CC` and `BCC` because they would route further copies.
fn copy_without(job: &BasicProperties, prefixes: &[&str]) -> BasicProperties {
    let mut copy = BasicProperties::default().with_delivery_mode(PERSISTENT);
    macro_rules! carry {
        ($($get:ident => $set:ident),*) => {
            $(if let Some(value) = job.$get() { copy = copy.$set(value.to_owned()); })*
        };
    }
    carry!(
        content_type => with_content_type, content_encoding => with_content_encoding,
        priority => with_priority, correlation_id => with_correlation_id,
        reply_to => with_reply_to, message_id => with_message_id, timestamp => with_timestamp,
        app_id => with_app_id, kind => with_type
    );
    let mut headers = FieldTable::default();
    for (name, value) in job.headers().iter().flat_map(FieldTable::inner) {
        let is_dropped = prefixes.iter().any(|prefix| name.as_str().starts_with(prefix));
        if !is_dropped
            && !["CC", "BCC", DELIVERY_COUNT, "x-acquired-count"].contains(&name.as_str())
        {
            headers.insert(name.clone(), value.clone());
        }
    }
    copy.with_headers(headers)
}

/// The properties of a job that goes back to its queue as a new message.
pub fn for_handing_back(job: &BasicProperties, charged: u32) -> BasicProperties {
    let mut copy = for_copy(job);
    if let Some(expiration) = job.expiration() {
        copy = copy.with_expiration(expiration.clone());
    }
    with_header(copy, ATTEMPTS, AMQPValue::LongLongInt(charged.into()))
}

/// Adds each header that has a value.
pub fn with_headers(
    properties: BasicProperties,
    headers: &[(&str, Option<&str>)],
) -> BasicProperties {
    headers.iter().fold(properties, |properties, &(name, value)| match value {
        Some(value) => with_header(properties, name, AMQPValue::LongString(value.into())),
        None => properties,
    })
}

fn with_header(properties: BasicProperties, name: &str, value: AMQPValue) -> BasicProperties {
    let mut headers = properties.headers().clone().unwrap_or_default();
    headers.insert(name.into(), value);
    properties.with_headers(headers)
}
