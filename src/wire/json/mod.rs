//! What the two messages need of JSON beyond serde: exact numbers, and a reader that goes on
//! after a bad value.

mod cursor;
pub mod exact;
mod machine;
mod scan;

use std::sync::Arc;

use serde::Serialize;

pub use cursor::{Cursor, Kind, SyntaxError};
pub use machine::MachineMessage;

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

/// Writes a message on one line. The metadata may be megabytes long and is known to be valid, so
/// it is appended rather than parsed again.
pub fn line(message: &impl Serialize, metadata: Option<&Metadata>) -> String {
    let mut line = serde_json::Serializer::with_formatter(Vec::new(), exact::Millionths);
    message.serialize(&mut line).expect("a message has only text for keys");
    let mut line = String::from_utf8(line.into_inner()).expect("serde writes UTF-8");
    if let Some(metadata) = metadata {
        line.pop();
        line.reserve(metadata.as_str().len() + 16);
        line.extend([",\"metadata\":", metadata.as_str(), "}"]);
    }
    line
}
