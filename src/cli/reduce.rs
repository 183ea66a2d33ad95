//! `slitwise reduce`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::error::{ContextKind, ErrorKind};

use super::files::files_of;
use super::input::{read_bytes, stem};
use super::output::{Format, Output, note};
use super::watch::{Watch, tell};
use super::{Error, Exit, InputArgs};
use crate::import::Source;
use crate::model::Control;

const EXAMPLES: &str = "\
Examples:
  slitwise reduce plan.json --time-limit 2s
  slitwise reduce plan.xlsx --jumbo-width 5600 --max-reels 8
  slitwise reduce orders.csv --jumbo-width 5600 -o plan.html
  slitwise reduce week-51/ --format xlsx -o reduced/
  slitwise reduce jobs.jsonl --work-limit 1000000 --threads 1 > results.jsonl";

/// Solve jobs here, with no broker
///
/// Reads JSON, JSON Lines, CSV, TSV, xlsx and PRX, told apart by content. Ctrl-C ends the search
/// and prints the best plan so far.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Plans or order lists, or folders of them; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// What to write [default: by the extension of -o; text on a terminal, else json]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file, or a file a job to this folder
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Threads for each job [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Tell on standard error which method ran, for how long, and what it gained
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let cores = || std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    let threads = args.threads.and_then(|n| NonZeroUsize::new(n.into())).unwrap_or_else(cores);
    let listener = args.verbose.then_some(tell as _);
    let start_clock = || Control::new().with_threads(threads).with_listener(listener).started();
    let (hints, watch) = (args.input.hints(), Watch::new());
    let (mut exit, mut files) = (Exit::Ok, Vec::new());
    for path in &args.files {
        match files_of(path) {
            Ok(found) => files.extend(found),
            Err(error) => exit = exit.max(error.report()),
        }
    }
    let mut output = Output::new(args.format, Format::Json, args.output.as_deref(), &files)?;
    if files.len() > 1 {
        output.expect_several()?;
    }
    for (index, path) in files.iter().enumerate() {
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
            if control.is_interrupted() && (index + 1 < files.len() || jobs.next().is_some()) {
                note("slitwise: interrupted, so the remaining jobs were not solved\n");
                return Ok(Exit::Interrupted);
            }
            control = start_clock();
        }
    }
    Ok(exit)
}

/// What to type instead, when a file or a folder was given in place of a command.
pub fn suggestion(error: &clap::Error) -> Option<Error> {
    let word = error.get(ContextKind::InvalidSubcommand)?.to_string();
    let (path, is_first) = (Path::new(&word), std::env::args_os().nth(1)? == *word);
    let is_file = path.exists() || path.extension().is_some();
    (error.kind() == ErrorKind::InvalidSubcommand && is_first && is_file).then(|| {
        let quote = if word.contains(' ') { "\"" } else { "" };
        Error::Usage(format!("a command comes first; try: slitwise reduce {quote}{word}{quote}"))
    })
}
