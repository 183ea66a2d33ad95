//! `slitwise check`.

use super::output::print;
use super::pairs::PairArgs;
use super::{Error, Exit};

const EXAMPLES: &str = "\
Examples:
  slitwise check job.json result.json
  slitwise reduce plan.csv --jumbo-width 5600 | slitwise check plan.csv - --jumbo-width 5600";

/// Verify a result against its job
///
/// Prints `ok`, or each fault. Give the flags that the job was solved with.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    pairs: PairArgs,
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let faults: String = args.pairs.read()?.into_iter().filter_map(Result::err).collect();
    if faults.is_empty() {
        return print("ok\n").map(|()| Exit::Ok);
    }
    // The verdict stands even if nobody is left to read it.
    let _ = print(&faults);
    Ok(Exit::Rejected)
}
