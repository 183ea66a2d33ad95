//! What both messages carry beside a job or a plan.

use std::sync::Arc;

use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::json::exact;

/// The version of both messages.
pub const SCHEMA_VERSION: u64 = 1;

/// What a job carries only so that its result can hand it back.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    pub id: Option<String>,
    pub unit: Option<String>,
    pub metadata: Option<Metadata>,
    /// Whether widths were typed as fractions, and so should be printed. No message says it.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub fractions: bool,
}

/// A job's `metadata`: valid JSON on one line, and otherwise just as it came.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Metadata(Arc<String>);

impl Metadata {
    /// Valid JSON has line breaks and tabs only between its tokens, where they mean nothing.
    pub fn new(json: &str) -> Self {
        let unbroken = json.bytes().map(|byte| if byte < b' ' { b' ' } else { byte }).collect();
        Self(Arc::new(String::from_utf8(unbroken).expect("only ASCII bytes were changed")))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Serialize for Metadata {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let json = serde_json::from_str::<&RawValue>(&self.0);
        json.map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

impl Labels {
    /// Writes a message that lacks only its metadata, on one line. That may be megabytes long and
    /// is known to be valid, so it is appended rather than parsed again.
    pub(super) fn line(&self, message: &impl Serialize) -> String {
        let mut line = serde_json::Serializer::with_formatter(Vec::new(), exact::Millionths);
        message.serialize(&mut line).expect("a message has only text for keys");
        let mut line = String::from_utf8(line.into_inner()).expect("serde writes UTF-8");
        if let Some(metadata) = &self.metadata {
            line.pop();
            line.reserve(metadata.as_str().len() + 16);
            line.extend([",\"metadata\":", metadata.as_str(), "}"]);
        }
        line
    }
}
