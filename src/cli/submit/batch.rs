//! The jobs of one `submit`, each with a name for its result's file and a key of its own.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::amqp::envelope;
use crate::cli::{Error, InputArgs, read_jobs};
use crate::wire::ResultMessage;

pub const RESULT_SUFFIX: &str = ".result.json";
/// Leaves room for a number and the suffix in a file name of 255 bytes.
const LONGEST_NAME: usize = 200;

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

/// A folder stands for the files directly in it, but for hidden ones and our own results.
fn files_of(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let unreadable = |source| Error::Read { path: path.into(), source };
    let mut files = Vec::new();
    for entry in path.read_dir().map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') && !name.ends_with(RESULT_SUFFIX) && !entry.path().is_dir() {
            files.push(entry.path());
        }
    }
    if files.is_empty() {
        return Err(Error::Usage(format!("there is no job in the folder {}", path.display())));
    }
    files.sort();
    Ok(files)
}

/// A job's id as a file name that stays in its folder, and differs from the others in more than case.
fn unique_name(id: &str, taken: &mut HashSet<String>) -> String {
    let is_safe = |character: char| character.is_alphanumeric() || "-_.".contains(character);
    let id = &id[..id.floor_char_boundary(LONGEST_NAME)];
    let mut stem = id.replace(|character| !is_safe(character), "_");
    if stem.is_empty() || stem.starts_with(['.', '-']) {
        stem.insert(0, '_');
    }
    let mut name = stem.clone();
    for number in 2.. {
        if taken.insert(name.to_lowercase()) {
            break;
        }
        name = format!("{stem}-{number}");
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_in_the_folder_and_never_collide() {
        let mut taken = HashSet::new();
        let names =
            ["../up", "a/b", "A_b", "a_b-2", "", "-rf"].map(|id| unique_name(id, &mut taken));
        assert_eq!(names, ["_.._up", "a_b", "A_b-2", "a_b-2-2", "_", "_-rf"]);
        assert_eq!(unique_name(&"é".repeat(300), &mut taken).len(), LONGEST_NAME);
    }
}
