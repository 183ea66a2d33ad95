//! The commands that need no broker, run as a user runs them.

#![cfg(feature = "cli")]

mod cases;
mod convert;
mod documents;
mod output;
mod reduce;
mod tables;
mod terminal;

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

/// Enough work for a small job, and no clock to race.
const BY_WORK: &str = "--work-limit 20000 --time-limit 1h --threads 1";

struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Outcome {
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{}", self.stderr))
    }
}

fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_slitwise"));
    command.args(arguments.split_whitespace()).current_dir(env!("CARGO_MANIFEST_DIR"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn slitwise(arguments: &str, input: &str) -> Outcome {
    let mut child = command(arguments).spawn().unwrap();
    // A command that refuses its arguments never reads its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    Outcome {
        status: output.status.code().unwrap(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

fn reduce(flags: &str, job: &str) -> Outcome {
    slitwise(&format!("reduce - {BY_WORK} {flags}"), job)
}
