//! How a command ends.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::Plain;
use crate::wire::Status;

/// The exit status. Of several, the greatest is the one to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Ok = 0,
    /// A job was rejected, or a check failed.
    Rejected = 1,
    /// The command line or the configuration is at fault.
    Usage = 2,
    /// The broker or slitwise itself is at fault.
    Fault = 3,
    /// A signal came while jobs were still to be solved. Shells give this status for Ctrl-C.
    Interrupted = 130,
}

/// What stops a command short.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read {}: {source}", path.display())]
    Read { path: PathBuf, source: io::Error },
    #[error("cannot write the output: {0}")]
    Write(io::Error),
    #[error("cannot write {}: {source}", path.display())]
    Save { path: PathBuf, source: io::Error },
    #[error("{0}")]
    Usage(String),
    #[cfg(feature = "worker")]
    #[error(transparent)]
    Broker(#[from] crate::amqp::BrokerError),
    /// The work could not be finished, through no fault of the command line.
    #[cfg(feature = "worker")]
    #[error("{0}")]
    Unfinished(String),
}

impl Error {
    /// Says what went wrong on standard error.
    pub fn report(&self) -> Exit {
        // A reader such as `head` that has seen enough is no fault.
        if matches!(self, Self::Write(error) if error.kind() == io::ErrorKind::BrokenPipe) {
            return Exit::Ok;
        }
        // With standard error gone too, the exit status is all that is left to say.
        let _ = writeln!(io::stderr(), "slitwise: {}", Plain(self));
        match self {
            Self::Read { .. } | Self::Usage(_) => Exit::Usage,
            #[cfg(feature = "worker")]
            Self::Broker(crate::amqp::BrokerError::Settings(_)) => Exit::Usage,
            #[cfg(feature = "worker")]
            Self::Broker(_) | Self::Unfinished(_) => Exit::Fault,
            Self::Write(_) | Self::Save { .. } => Exit::Fault,
        }
    }
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Ok => Self::Ok,
            Status::Rejected => Self::Rejected,
            Status::Failed => Self::Fault,
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}
