//! `slitwise reduce`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::input::{read_bytes, stem};
use super::output::{Format, Output, note};
use super::watch::Watch;
use super::{Error, Exit, InputArgs};
use crate::import::Source;
use crate::model::Control;

const EXAMPLES: &str = "\
Examples:
  slitwise reduce plan.json --time-limit 2s
  slitwise reduce plan.xlsx --jumbo-width 5600 --max-reels 8
  slitwise reduce orders.csv --jumbo-width 5600 --format html > plan.html
  slitwise reduce jobs.jsonl --work-limit 1000000 --threads 1 > results.jsonl";

/// Solve jobs here, with no broker
///
/// Reads JSON, JSON Lines, CSV, TSV, xlsx and PRX, told apart by content. Ctrl-C ends the search
/// and prints the best plan so far.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Plans or order lists; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// What to print [default: text on a terminal, else json]
    #[arg(long)]
    format: Option<Format>,
    /// Threads for each job [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let cores = || std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    let threads = args.threads.and_then(|n| NonZeroUsize::new(n.into())).unwrap_or_else(cores);
    let start_clock = || Control::new().with_threads(threads).started();
    let (hints, watch) = (args.input.hints(), Watch::new());
    let mut output = Output::new(args.format.unwrap_or_else(Format::usual));
    let mut exit = Exit::Ok;
    for (index, path) in args.files.iter().enumerate() {
        if args.files.len() > 1 {
            output.expect_several()?;
        }
        let bytes = match read_bytes(path) {
            Ok(bytes) => bytes,
            Err(error) => {
                exit = exit.max(error.report());
                continue;
            }
        };
        // Parsing is part of a job's time; waiting for its bytes is not.
        let (mut control, stem) = (start_clock(), stem(path));
        let source = Source::new(&bytes, stem.as_deref(), &hints);
        if source.holds_several() {
            output.expect_several()?;
        }
        let mut jobs = source.jobs();
        while let Some(parsed) = jobs.next() {
            let (job, result) = match parsed {
                Ok(job) => {
                    let result = watch.solve(&job, &control);
                    (Some(job), result)
                }
                Err(mut rejected) => {
                    rejected.stamp(&control);
                    (None, *rejected)
                }
            };
            exit = exit.max(result.status().into());
            output.write(job.as_ref(), &result)?;
            if control.is_interrupted() && (index + 1 < args.files.len() || jobs.next().is_some()) {
                note("slitwise: interrupted, so the remaining jobs were not solved\n");
                return Ok(Exit::Interrupted);
            }
            control = start_clock();
        }
    }
    Ok(exit)
}
