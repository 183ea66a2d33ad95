//! A result to and from JSON.

use std::borrow::Cow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::message::{ResultMessage, Status};
use super::notice::Notice;
use super::reduction::Reduction;
use crate::validate::Excerpt;
use crate::wire::decode;
use crate::wire::labels::{Labels, Metadata, SCHEMA_VERSION};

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

/// The answer to one job. Later releases may add keys.
#[derive(Serialize, Deserialize, JsonSchema)]
#[schemars(title = "slitwise result")]
pub struct Envelope<'a> {
    #[serde(default)]
    #[schemars(extend("const" = SCHEMA_VERSION))]
    schema_version: u64,
    job_id: Option<Cow<'a, str>>,
    /// Only `ok` comes with a plan.
    #[schemars(extend("enum" = Status::ALL.map(Status::name)))]
    status: Cow<'a, str>,
    /// As in the job.
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<Cow<'a, str>>,
    // Read in a pass of its own: serde flattens through a buffer, whose numbers are floats.
    #[serde(flatten, skip_deserializing)]
    reduction: Option<&'a Reduction>,
    /// Up to 50.
    #[schemars(with = "Vec<Notice>")]
    warnings: Option<Cow<'a, [Notice]>>,
    /// Up to 50.
    #[schemars(with = "Vec<Notice>")]
    errors: Option<Cow<'a, [Notice]>>,
    /// The job's own time.
    #[schemars(with = "f64")]
    elapsed_ms: Option<f64>,
    /// The time that a bulk job was set aside.
    #[serde(skip_serializing_if = "Option::is_none")]
    paused_ms: Option<f64>,
    /// The release of slitwise that answered.
    #[schemars(with = "String")]
    version: Option<Cow<'a, str>>,
    /// As in the job.
    #[serde(borrow, skip_serializing_if = "Option::is_none")]
    metadata: Option<&'a RawValue>,
}

impl ResultMessage {
    /// Reads a result. Keys and codes that this release does not know are passed over.
    ///
    /// # Errors
    ///
    /// When the bytes are not a result message.
    pub fn from_json(bytes: &[u8]) -> Result<Self, ResultError> {
        parse(bytes).map_err(ResultError)
    }

    /// The result as one line of JSON.
    pub fn to_json(&self) -> String {
        self.labels.line(&Envelope {
            schema_version: SCHEMA_VERSION,
            job_id: self.job_id().map(Cow::from),
            status: self.status.name().into(),
            unit: self.labels.unit.as_deref().map(Cow::from),
            reduction: self.reduction.as_ref(),
            warnings: Some(Cow::from(&self.warnings)),
            errors: Some(Cow::from(&self.errors)),
            elapsed_ms: Some(self.elapsed_ms),
            paused_ms: self.paused_ms,
            version: Some(Cow::from(&self.version)),
            metadata: None,
        })
    }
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
            fractions: false,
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
