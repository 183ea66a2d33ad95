//! A result to and from JSON.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Notice, Reduction, ResultMessage, Status};
use crate::validate::Excerpt;
use crate::wire::job::Labels;
use crate::wire::json::{self, Metadata};
use crate::wire::{SCHEMA_VERSION, decode};

/// Why some bytes are not a result message.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct ResultError(Cause);

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error(transparent)]
    Encoding(#[from] decode::NotUnicode),
    #[error("not a result message: {0}")]
    Json(#[from] serde_json::Error),
    #[error("not a result message: the status `{}` is not known", Excerpt(.0))]
    Status(String),
}

#[derive(Serialize, Deserialize)]
struct Envelope<'a> {
    #[serde(default)]
    schema_version: u64,
    job_id: Option<Cow<'a, str>>,
    status: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<Cow<'a, str>>,
    /// Read in a pass of its own: serde flattens through a buffer, whose numbers are floats.
    #[serde(flatten, skip_deserializing)]
    reduction: Option<&'a Reduction>,
    warnings: Option<Cow<'a, [Notice]>>,
    errors: Option<Cow<'a, [Notice]>>,
    elapsed_ms: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    paused_ms: Option<f64>,
    version: Option<Cow<'a, str>>,
    #[serde(borrow, skip_serializing)]
    metadata: Option<&'a RawValue>,
}

pub fn write(result: &ResultMessage) -> String {
    let envelope = Envelope {
        schema_version: SCHEMA_VERSION,
        job_id: result.job_id().map(Cow::from),
        status: result.status.name().into(),
        unit: result.labels.unit.as_deref().map(Cow::from),
        reduction: result.reduction.as_ref(),
        warnings: Some(Cow::from(&result.warnings)),
        errors: Some(Cow::from(&result.errors)),
        elapsed_ms: Some(result.elapsed_ms),
        paused_ms: result.paused_ms,
        version: Some(Cow::from(&result.version)),
        metadata: None,
    };
    json::line(&envelope, result.labels.metadata.as_ref())
}

pub fn read(bytes: &[u8]) -> Result<ResultMessage, ResultError> {
    parse(bytes).map_err(ResultError)
}

fn parse(bytes: &[u8]) -> Result<ResultMessage, Cause> {
    let text = decode::unicode(bytes)?;
    let envelope: Envelope = serde_json::from_str(&text)?;
    let status = Status::ALL.into_iter().find(|status| status.name() == envelope.status);
    let status = status.ok_or_else(|| Cause::Status(envelope.status.into()))?;
    Ok(ResultMessage {
        labels: Labels {
            id: envelope.job_id.map(String::from),
            unit: envelope.unit.map(String::from),
            metadata: envelope.metadata.map(|json| Metadata::new(json.get())),
        },
        status,
        reduction: (status == Status::Ok).then(|| serde_json::from_str(&text)).transpose()?,
        warnings: envelope.warnings.unwrap_or_default().into(),
        errors: envelope.errors.unwrap_or_default().into(),
        elapsed_ms: envelope.elapsed_ms.unwrap_or_default(),
        paused_ms: envelope.paused_ms,
        version: envelope.version.unwrap_or_default().into(),
    })
}
