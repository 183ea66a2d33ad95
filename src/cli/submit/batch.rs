//! The jobs of one `submit`, each with a name for its result's file and a key of its own.

use std::collections::HashSet;
use std::path::PathBuf;

use crate::amqp::envelope;
use crate::cli::files::{files_of, unique_name};
use crate::cli::{Error, InputArgs, read_jobs};
use crate::wire::ResultMessage;

pub const RESULT_SUFFIX: &str = ".result.json";

/// The same for the same job under the same name, on every run. It goes out as `correlation_id`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct Key(pub String);

pub struct Entry {
    pub key: Key,
    pub name: String,
    /// The message to publish, or the result of a job that is not worth publishing.
    pub body: Result<String, Box<ResultMessage>>,
}

pub struct Batch(pub Vec<Entry>);

impl Batch {
    pub fn read(paths: &[PathBuf], input: &InputArgs) -> Result<Self, Error> {
        let (mut entries, mut taken) = (Vec::new(), HashSet::new());
        for path in paths {
            for file in files_of(path)? {
                for job in read_jobs(&file, input)? {
                    let id = job.as_ref().map_or_else(|result| result.job_id(), |job| job.id());
                    let name = unique_name(id.unwrap_or("job"), &mut taken);
                    let body = job.map(|job| job.to_json());
                    let bytes = body.as_deref().unwrap_or_default().as_bytes();
                    let key = Key(envelope::digest(&[name.as_bytes(), bytes]));
                    entries.push(Entry { key, name, body });
                }
            }
        }
        Ok(Self(entries))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}
