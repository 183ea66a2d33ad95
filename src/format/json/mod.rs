//! What the two messages need of JSON beyond serde: exact numbers, and a reader that goes on
//! after a bad value.

mod cursor;
pub mod exact;
mod machine;

use std::sync::Arc;

use serde::Serialize;

pub use cursor::{Cursor, Kind, SyntaxError};
pub use machine::MachineMessage;

/// A job's `metadata`: valid JSON on one line, and otherwise just as it came.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Metadata(Arc<String>);

impl Metadata {
    /// Valid JSON has line breaks only between its tokens, where they mean nothing.
    pub fn new(json: &str) -> Self {
        if !json.contains('\n') && !json.contains('\r') {
            return Self(Arc::new(json.into()));
        }
        let mut line = json.as_bytes().to_vec();
        let mut indenting = false;
        line.retain(|&byte| {
            indenting = matches!(byte, b'\n' | b'\r') || indenting && matches!(byte, b' ' | b'\t');
            !indenting
        });
        Self(Arc::new(String::from_utf8(line).expect("only ASCII bytes were taken out")))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// Writes a message on one line. The metadata may be megabytes long and is known to be valid, so
/// it is appended rather than parsed again.
pub fn line(message: &impl Serialize, metadata: Option<&Metadata>) -> String {
    let mut line = serde_json::to_string(message).expect("a message has only text for keys");
    if let Some(metadata) = metadata {
        line.pop();
        line.reserve(metadata.as_str().len() + 16);
        line.extend([",\"metadata\":", metadata.as_str(), "}"]);
    }
    line
}
