//! `slitwise report`.

use std::path::PathBuf;

use super::output::{Format, Output, note};
use super::pairs::PairArgs;
use super::{Error, Exit};

const EXAMPLES: &str = "\
Examples:
  slitwise report job.json result.json -o plan.html
  slitwise report job.json result.json --format sheet -o winder.html";

/// Draw a result that came from the queue
///
/// The result is checked against the job first, and a wrong one is never drawn.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What to write [default: by the extension of -o; text on a terminal, else html]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file, or a file a job to this folder
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pairs: PairArgs,
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let inputs = [args.pairs.job.clone(), args.pairs.result.clone()];
    let mut output = Output::new(args.format, Format::Html, args.output.as_deref(), &inputs)?;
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
