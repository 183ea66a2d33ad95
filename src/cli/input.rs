//! Files, and standard input, into jobs.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::Error;
use crate::import;
use crate::model::limits;

/// A file of many jobs, or of many results, is held in memory whole.
const MOST_BYTES: u64 = 1 << 30;

/// Every job in the file at `path`, or on standard input for `-`, to be solved elsewhere. Its
/// result will know nothing of the file, so warnings about that are shown here.
#[cfg(feature = "worker")]
pub fn read_jobs(path: &Path, args: &super::InputArgs) -> Result<Vec<import::Parsed>, Error> {
    let (bytes, stem, hints) = (read_bytes(path)?, stem(path), args.hints());
    let jobs: Vec<_> = import::Source::new(&bytes, stem.as_deref(), &hints).jobs().collect();
    for warning in jobs.iter().flatten().flat_map(|job| job.warnings()) {
        let line = format_args!("{}: warning: {warning}", path.display());
        super::output::note(&format!("{}\n", super::Plain(line)));
    }
    Ok(jobs)
}

pub fn stem(path: &Path) -> Option<Cow<'_, str>> {
    path.file_stem().filter(|&stem| stem != "-").map(|stem| stem.to_string_lossy())
}

/// Stops just past the limit of a message, which is enough to refuse it, unless the file may
/// hold a message a line.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let read = || {
        let (mut source, size): (Box<dyn Read>, _) = if path == Path::new("-") {
            (Box::new(io::stdin()), 0)
        } else {
            let file = File::open(path)?;
            let size = file.metadata()?.len();
            (Box::new(file), size)
        };
        let first = limits::MESSAGE_BYTES as u64 + 1;
        let mut bytes = Vec::with_capacity(size.min(first) as usize);
        source.by_ref().take(first).read_to_end(&mut bytes)?;
        if bytes.len() > limits::MESSAGE_BYTES && import::may_hold_several(&bytes) {
            // A file is refused by its size, unread. A pipe has none, and must be read to tell.
            if size <= MOST_BYTES {
                source.take(MOST_BYTES + 1 - first).read_to_end(&mut bytes)?;
            }
            if size.max(bytes.len() as u64) > MOST_BYTES {
                return Err(io::Error::other("it is larger than 1 GiB; split it"));
            }
        }
        Ok(bytes)
    };
    read().map_err(|source| Error::Read { path: path.into(), source })
}
