//! `slitwise reduce`.

use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::{Error, Exit, InputArgs, read_jobs, summary};
use crate::model::Control;

/// Solve jobs here, with no broker
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Jobs; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// [default: text on a terminal, else json]
    #[arg(long)]
    format: Option<Format>,
    /// Threads for each job [default: one a core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let cores = || std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    let threads = args.threads.unwrap_or_else(cores);
    let usual = if io::stdout().is_terminal() { Format::Text } else { Format::Json };
    let mut exit = Exit::Ok;
    for path in &args.files {
        for job in read_jobs(path, &args.input)? {
            let control = Control::new().with_threads(threads);
            let result = job.map_or_else(|rejected| *rejected, |job| job.solve(&control));
            exit = exit.max(result.status().into());
            let text = match args.format.unwrap_or(usual) {
                Format::Text => summary(&result),
                Format::Json => result.to_json() + "\n",
            };
            io::stdout().write_all(text.as_bytes()).map_err(Error::Write)?;
        }
    }
    Ok(exit)
}
