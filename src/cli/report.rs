//! `slitwise report`.

use std::io::{self, IsTerminal};

use super::output::{Format, Output, note};
use super::pairs::PairArgs;
use super::{Error, Exit};

const EXAMPLES: &str = "\
Examples:
  slitwise report job.json result.json > plan.html
  slitwise report job.json result.json --format svg > plan.svg";

/// Draw a result that came from the queue
///
/// The result is checked against the job first, and a wrong one is never drawn.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What to print [default: text on a terminal, else html]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    pairs: PairArgs,
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let usual = if io::stdout().is_terminal() { Format::Text } else { Format::Html };
    let mut output = Output::new(args.format.unwrap_or(usual));
    let pairs = args.pairs.read()?;
    if pairs.len() > 1 {
        output.expect_several()?;
    }
    let mut exit = Exit::Ok;
    for pair in pairs {
        match pair {
            Ok((job, result)) => output.write(Some(&job), &result)?,
            Err(faults) => {
                note(&faults);
                exit = Exit::Rejected;
            }
        }
    }
    Ok(exit)
}
