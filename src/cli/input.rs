//! Files, and standard input, into jobs.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::{Error, InputArgs};
use crate::format::{JobMessage, ResultMessage};

/// A job, or the result that rejects it.
pub type Parsed = Result<JobMessage, Box<ResultMessage>>;

/// Every job in the file at `path`, or on standard input for `-`.
pub fn read_jobs(path: &Path, args: &InputArgs) -> Result<Vec<Parsed>, Error> {
    let bytes = read_bytes(path)?;
    let stem = path.file_stem().filter(|&stem| stem != "-").map(|stem| stem.to_string_lossy());
    let overrides = args.overrides();
    Ok(vec![crate::format::read_json(&bytes, &overrides).finish(stem.as_deref(), &overrides)])
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    read.map_err(|source| Error::Read { path: path.into(), source })?;
    Ok(bytes)
}
