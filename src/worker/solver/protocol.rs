//! What passes between the worker and a solver process: a line of JSON, then any bytes it counts.

use std::num::NonZeroUsize;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::wire::result::Totals;
use crate::wire::{Notice, ResultMessage, Status};
use crate::worker::health::Outcome;

/// The hidden subcommand that a solver process is started with.
pub const COMMAND: &str = "solver-process";

#[derive(Serialize, Deserialize)]
pub enum Command {
    /// The job's bytes follow.
    Begin(Task),
    Pause,
    Resume,
    Stop(Stop),
}

#[derive(Serialize, Deserialize)]
pub enum Stop {
    /// Answer with the best plan so far.
    Finish,
    Cancel,
}

#[derive(Serialize, Deserialize)]
pub enum Report {
    Progress(Progress),
    /// The result's bytes follow.
    Answer(Box<Summary>),
}

#[derive(Serialize, Deserialize)]
pub enum Progress {
    /// The job has been read, and is not one to be refused.
    Started { job_id: Option<String>, due_in: Option<Duration> },
    /// The fewest patterns so far.
    Best(usize),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Task {
    pub bytes: usize,
    pub fallback_id: Option<String>,
    pub max_time_limit: Duration,
    pub threads: NonZeroUsize,
    /// Set for a job that was told to finish before it began.
    pub is_finishing: bool,
    /// Set for a job that is read only so that its result can carry its id and metadata.
    pub refusal: Option<Unsolved>,
}

/// Why a job is answered without being solved.
#[derive(Clone, Serialize, Deserialize)]
pub enum Unsolved {
    UnreadableProperties,
    Cancelled,
    AttemptsExhausted(String),
}

/// A result's bytes, with what the worker needs to know of them. It never parses one itself.
pub struct Answer {
    pub summary: Summary,
    pub body: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
pub struct Summary {
    pub bytes: usize,
    pub outcome: Outcome,
    pub job_id: Option<String>,
    pub stop_reason: Option<String>,
    pub before: Option<Measures>,
    pub after: Option<Measures>,
    pub error: Option<Notice>,
    pub warning: Option<Notice>,
    pub elapsed: Duration,
    pub paused: Duration,
}

/// [`Totals`] as the log has them.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Measures {
    pub patterns: usize,
    pub single_runs: usize,
    pub knife_changes: usize,
    pub jumbos: u64,
    pub waste: f64,
}

impl Answer {
    pub fn new(result: &ResultMessage, elapsed: Duration, paused: Duration) -> Self {
        let body = result.to_json().into_bytes();
        let summary = Summary {
            bytes: body.len(),
            outcome: match result.status() {
                Status::Ok => Outcome::Ok,
                Status::Rejected => Outcome::Rejected,
                Status::Failed => Outcome::Failed,
            },
            job_id: result.job_id().map(String::from),
            stop_reason: result.stop_reason().map(|reason| reason.name().into()),
            before: result.before().map(Measures::from),
            after: result.after().map(Measures::from),
            error: result.errors().first().cloned(),
            warning: result.warnings().first().cloned(),
            elapsed,
            paused,
        };
        Self { summary, body }
    }
}

impl From<Totals> for Measures {
    fn from(Totals { patterns, single_runs, knife_changes, jumbos, waste, .. }: Totals) -> Self {
        let waste = waste.millionths() as f64 / 1e6;
        Self { patterns, single_runs, knife_changes, jumbos: jumbos.0, waste }
    }
}

pub fn frame(line: &impl Serialize, bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut frame = serde_json::to_vec(line)?;
    frame.push(b'\n');
    frame.extend_from_slice(bytes);
    Ok(frame)
}
