//! The command line, one file a subcommand. It is no part of the library's API.

mod check;
mod exit;
mod flags;
mod input;
mod reduce;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

pub(crate) use crate::format::report::{Plain, summary};
pub(crate) use exit::{Error, Exit};
pub(crate) use flags::InputArgs;
pub(crate) use input::read_jobs;

/// Cuts the same reels from no more paper, with fewer patterns and knife changes.
#[derive(Debug, Parser)]
#[command(name = "slitwise", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Reduce(reduce::Args),
    Check(check::Args),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Reduce(args) => reduce::run(&args),
        Command::Check(args) => check::run(&args),
    };
    outcome.unwrap_or_else(|error| error.report()).into()
}
