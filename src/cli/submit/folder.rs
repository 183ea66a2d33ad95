//! The folder of `--out`: a file for each result, and a journal that lets a later run resume.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::batch::{Entry, Key, RESULT_SUFFIX};
use crate::cli::Error;
use crate::wire::ResultMessage;

const JOURNAL: &str = ".slitwise-journal";

/// A line of the journal. Later releases must still read these.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Record {
    /// Results come to this queue from here on, and any that were due in another never will.
    ReplyQueue(String),
    /// The broker has confirmed this job.
    Sent(Key),
    /// This job's result came to a run that did not have the job.
    Dropped(Key),
    /// The file of this name holds the result of this job.
    Saved { name: String, key: Key },
}

pub struct Folder {
    path: PathBuf,
    journal: File,
    reply_queue: Option<String>,
    awaited: HashSet<Key>,
    saved: HashMap<String, Key>,
}

impl Folder {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let unusable = |error: io::Error| {
            Error::Usage(format!("cannot use {} for --out: {error}", path.display()))
        };
        fs::create_dir_all(path).map_err(unusable)?;
        let opened = File::options().read(true).append(true).create(true).open(path.join(JOURNAL));
        let mut journal = opened.map_err(unusable)?;
        // Some network file systems have no locks, which is no reason to refuse them.
        if let Err(TryLockError::WouldBlock) = journal.try_lock() {
            return Err(unusable(io::Error::other("another `slitwise submit` is using it")));
        }
        let mut bytes = Vec::new();
        journal.read_to_end(&mut bytes).map_err(unusable)?;
        if bytes.last().is_some_and(|&last| last != b'\n') {
            journal.write_all(b"\n").map_err(unusable)?;
        }
        let (awaited, saved) = Default::default();
        let mut folder = Self { path: path.into(), journal, reply_queue: None, awaited, saved };
        // A line that a crash cut short only means that its step is done again.
        let lines = bytes.split(|&byte| byte == b'\n');
        lines
            .filter_map(|line| serde_json::from_slice(line).ok())
            .for_each(|line| folder.apply(line));
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn reply_queue(&self) -> Option<&str> {
        self.reply_queue.as_deref()
    }

    /// Has every job with no result sent again.
    pub fn forget_what_was_sent(&mut self) {
        self.awaited.clear();
    }

    pub fn is_awaited(&self, key: &Key) -> bool {
        self.awaited.contains(key)
    }

    /// The result that an earlier run saved, if it is of this very job and still there.
    pub fn saved_result(&self, entry: &Entry) -> Option<ResultMessage> {
        self.saved.get(&entry.name).filter(|&key| *key == entry.key)?;
        ResultMessage::from_json(&fs::read(self.file(&entry.name)).ok()?).ok()
    }

    pub fn note_reply_queue(&mut self, name: &str) -> Result<(), Error> {
        self.record(Record::ReplyQueue(name.into()))
    }

    pub fn note_sent(&mut self, key: &Key) -> Result<(), Error> {
        self.record(Record::Sent(key.clone()))
    }

    pub fn note_dropped(&mut self, key: Key) -> Result<(), Error> {
        if self.is_awaited(&key) { self.record(Record::Dropped(key)) } else { Ok(()) }
    }

    /// Returns once the result is on the disk, whole or not at all.
    pub fn save(&mut self, entry: &Entry, result: &[u8]) -> Result<(), Error> {
        let (draft, file) = (self.path.join(".slitwise-draft"), self.file(&entry.name));
        let write = || {
            let mut output = File::create(&draft)?;
            output.write_all(result)?;
            output.write_all(b"\n")?;
            output.sync_data()?;
            fs::rename(&draft, &file)
        };
        write().map_err(|error| unwritable(&file, &error))?;
        self.record(Record::Saved { name: entry.name.clone(), key: entry.key.clone() })?;
        self.journal.sync_data().map_err(|error| unwritable(&self.path, &error))
    }

    fn file(&self, name: &str) -> PathBuf {
        self.path.join(format!("{name}{RESULT_SUFFIX}"))
    }

    fn record(&mut self, record: Record) -> Result<(), Error> {
        let line = serde_json::to_string(&record).map_err(io::Error::from);
        let written = line.and_then(|line| self.journal.write_all((line + "\n").as_bytes()));
        written.map_err(|error| unwritable(&self.path, &error))?;
        self.apply(record);
        Ok(())
    }

    fn apply(&mut self, record: Record) {
        match record {
            Record::ReplyQueue(name) => {
                self.reply_queue = Some(name);
                self.awaited.clear();
            }
            Record::Sent(key) => drop(self.awaited.insert(key)),
            Record::Dropped(key) => drop(self.awaited.remove(&key)),
            Record::Saved { name, key } => {
                self.awaited.remove(&key);
                self.saved.insert(name, key);
            }
        }
    }
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::Unfinished(format!("cannot write to {}: {error}", path.display()))
}
