//! The command line, one file a subcommand. It is no part of the library's API.

#[cfg(feature = "worker")]
mod broker;
mod check;
mod completions;
#[cfg(feature = "worker")]
mod control;
mod convert;
#[cfg(feature = "worker")]
mod dead;
mod destination;
mod exit;
mod files;
mod flags;
mod input;
mod man;
mod output;
mod pairs;
mod reduce;
mod report;
mod schema;
#[cfg(feature = "worker")]
mod submit;
mod watch;
#[cfg(feature = "worker")]
mod worker;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

pub(crate) use crate::report::{Plain, summary};
pub(crate) use exit::{Error, Exit};
pub(crate) use flags::InputArgs;
#[cfg(feature = "worker")]
pub(crate) use input::read_jobs;

const EXAMPLES: &str = "\
Examples:
  slitwise reduce plan.json --time-limit 2s
  slitwise reduce plan.xlsx --jumbo-width 5600 -o plan.html
  slitwise check plan.json result.json

Exit status: 0 ok, 1 a job rejected or a check failed, 2 usage or configuration,
3 broker or internal fault, 130 `reduce` interrupted with jobs left to do.";

/// Cuts the same reels from no more paper, with fewer patterns and knife changes.
#[derive(Debug, Parser)]
#[command(name = "slitwise", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Reduce(reduce::Args),
    #[cfg(feature = "worker")]
    Worker(worker::Args),
    #[cfg(feature = "worker")]
    Submit(Box<submit::Args>),
    #[cfg(feature = "worker")]
    Dead(dead::Args),
    /// Have jobs answered as cancelled, whether they are running or still queued
    #[cfg(feature = "worker")]
    Cancel(control::Args),
    /// Have jobs answered with their best plan so far, whether they are running or still queued
    #[cfg(feature = "worker")]
    Finish(control::Args),
    #[cfg(feature = "worker")]
    #[command(name = crate::worker::SOLVER_COMMAND, hide = true)]
    Solver,
    Convert(convert::Args),
    Check(check::Args),
    Report(report::Args),
    Schema(schema::Args),
    Completions(completions::Args),
    Man(man::Args),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        // clap quotes an argument that it does not expect, even a URL with a password.
        #[cfg(feature = "worker")]
        Err(error) if error.use_stderr() && error.to_string().contains('@') => {
            eprint!("{}", crate::settings::without_credentials(error.to_string()));
            return Exit::Usage.into();
        }
        Err(error) => match reduce::suggestion(&error) {
            Some(suggestion) => return suggestion.report().into(),
            None => error.exit(),
        },
    };
    let outcome = match cli.command {
        Command::Reduce(args) => reduce::run(&args),
        #[cfg(feature = "worker")]
        Command::Worker(args) => Ok(worker::run(&args)),
        #[cfg(feature = "worker")]
        Command::Submit(args) => submit::run(&args),
        #[cfg(feature = "worker")]
        Command::Dead(args) => dead::run(&args),
        #[cfg(feature = "worker")]
        Command::Cancel(args) => control::cancel(&args),
        #[cfg(feature = "worker")]
        Command::Finish(args) => control::finish(&args),
        #[cfg(feature = "worker")]
        Command::Solver => worker::run_solver(),
        Command::Convert(args) => convert::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Report(args) => report::run(&args),
        Command::Schema(args) => schema::run(&args),
        Command::Completions(args) => completions::run(&args),
        Command::Man(args) => man::run(&args),
    };
    outcome.unwrap_or_else(|error| error.report()).into()
}
