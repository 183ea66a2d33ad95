//! Where `-o` says that the output goes.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::exit::Error;
use super::files::{RESULT, unique_name};

pub enum Destination {
    Stdout,
    /// It is opened for the first result, so that a job with no plan leaves it as it was.
    File {
        path: PathBuf,
        file: Option<File>,
    },
    Folder {
        path: PathBuf,
        taken: HashSet<String>,
    },
}

impl Destination {
    pub fn of(path: Option<&Path>) -> Self {
        let Some(path) = path.filter(|&path| path != "-") else { return Self::Stdout };
        if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            Self::Folder { path: path.into(), taken: HashSet::new() }
        } else {
            Self::File { path: path.into(), file: None }
        }
    }

    /// Finds out now, and not after a long search, whether the output can be written.
    pub fn prepare(&self, inputs: &[PathBuf]) -> Result<(), Error> {
        let (path, outcome) = match self {
            Self::Stdout => return Ok(()),
            Self::Folder { path, .. } => (path, fs::create_dir_all(path)),
            Self::File { path, .. } => (path, try_file(path, inputs)),
        };
        outcome.map_err(|error| Error::Usage(format!("cannot write {}: {error}", path.display())))
    }

    /// A folder gets a file named after the job.
    pub fn write(&mut self, id: Option<&str>, extension: &str, bytes: &[u8]) -> Result<(), Error> {
        let (path, outcome) = match self {
            Self::Stdout => return to_stdout(bytes),
            Self::File { path, file: Some(file) } => (path.clone(), file.write_all(bytes)),
            Self::File { path, file } => {
                (path.clone(), File::create(path).and_then(|new| file.insert(new).write_all(bytes)))
            }
            Self::Folder { path, taken } => {
                let name = unique_name(id.unwrap_or("job"), taken);
                let path = path.join(format!("{name}{RESULT}.{extension}"));
                (path.clone(), fs::write(path, bytes))
            }
        };
        outcome.map_err(|source| Error::Save { path, source })
    }
}

/// A pipe or a device is left alone: opening and closing it would end its reader's input.
fn try_file(path: &Path, inputs: &[PathBuf]) -> io::Result<()> {
    if path.symlink_metadata().is_err() {
        return File::create_new(path).and_then(|_| fs::remove_file(path));
    }
    if !path.is_file() {
        return Ok(());
    }
    let own = path.canonicalize()?;
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == own)) {
        return Err(io::Error::other(
            "it is also an input, and would be lost; give -o another name",
        ));
    }
    File::options().append(true).open(path).map(drop)
}

pub fn print(text: &str) -> Result<(), Error> {
    to_stdout(text.as_bytes())
}

fn to_stdout(bytes: &[u8]) -> Result<(), Error> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush()).map_err(Error::Write)
}
