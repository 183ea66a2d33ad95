//! A job as one line of JSON.

use serde::Serialize;

use super::JobMessage;
use crate::model::{Count, Quantity, Width};
use crate::wire::SCHEMA_VERSION;
use crate::wire::json::{self, MachineMessage, exact};

#[derive(Serialize)]
struct Job<'a> {
    schema_version: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    job_id: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'a str>,
    jumbo_width: Width,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    patterns: Vec<Pattern<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    orders: Vec<Order<'a>>,
    machine: MachineMessage,
    options: Options,
}

#[derive(Serialize)]
struct Pattern<'a> {
    count: Count,
    #[serde(serialize_with = "exact::list")]
    reels: &'a [Width],
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    locked: bool,
}

#[derive(Serialize)]
struct Order<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a str>,
    #[serde(serialize_with = "exact::one")]
    width: Width,
    quantity: Quantity,
    #[serde(skip_serializing_if = "Option::is_none")]
    min: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max: Option<Quantity>,
}

#[derive(Serialize)]
struct Options {
    time_limit_ms: u128,
    #[serde(skip_serializing_if = "Option::is_none")]
    work_limit: Option<u64>,
    seed: u64,
    objective: &'static str,
    extra_jumbos: Option<Count>,
    stages: Vec<&'static str>,
}

pub fn line(JobMessage { labels, job, .. }: &JobMessage) -> String {
    // The locked runs are a subsequence of the plan.
    let mut locked = job.locked.runs.iter().peekable();
    let patterns = job.plan.runs.iter().map(|run| Pattern {
        count: run.count,
        reels: &run.reels,
        locked: locked.next_if_eq(&run).is_some(),
    });
    let orders = job.orders.iter().map(|order| Order {
        id: order.id.as_ref().map(|id| id.0.as_str()),
        width: order.width,
        quantity: order.band.quantity,
        min: Some(order.band.min).filter(|&min| min != order.band.quantity),
        max: Some(order.band.max).filter(|&max| max != order.band.quantity),
    });
    let options = &job.options;
    let message = Job {
        schema_version: SCHEMA_VERSION,
        job_id: labels.id.as_deref(),
        unit: labels.unit.as_deref(),
        jumbo_width: job.widest(),
        patterns: patterns.collect(),
        orders: orders.collect(),
        machine: (&job.machine).into(),
        options: Options {
            time_limit_ms: options.time_limit.as_nanos().div_ceil(1_000_000),
            work_limit: options.work_limit,
            seed: options.seed,
            objective: options.objective.name(),
            extra_jumbos: options.extra_jumbos,
            stages: options.stages.iter().map(|stage| stage.name()).collect(),
        },
    };
    json::line(&message, labels.metadata.as_ref())
}
