//! `slitwise convert`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::exit::{Error, Exit};
use super::flags::InputArgs;
use super::input::{read_bytes, stem};
use crate::import::Source;
use crate::report::Plain;

const EXAMPLES: &str = "\
Examples:
  slitwise convert orders.xlsx --jumbo-width 5600 > job.json
  slitwise convert export.csv --jumbo-width 5600 --column width=BREIT --column tonnes=KWMENG";

/// Show how a file is read, and print its job as JSON
///
/// The role of each column, and any warnings and errors, go to standard error. Nothing is solved.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A plan or an order list; - is standard input
    #[arg(value_name = "FILE")]
    file: PathBuf,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let (bytes, stem, hints) = (read_bytes(&args.file)?, stem(&args.file), args.input.hints());
    // With standard error gone, the job and the exit status are still worth giving.
    let note = |line: std::fmt::Arguments| drop(writeln!(io::stderr(), "{}", Plain(line)));
    let mut exit = Exit::Ok;
    for (parsed, account) in Source::new(&bytes, stem.as_deref(), &hints).accounts() {
        account.iter().for_each(|line| note(format_args!("{line}")));
        match parsed {
            Ok(job) => {
                job.warnings().iter().for_each(|warning| note(format_args!("warning: {warning}")));
                writeln!(io::stdout(), "{}", job.to_json()).map_err(Error::Write)?;
            }
            Err(result) => {
                result
                    .warnings()
                    .iter()
                    .for_each(|warning| note(format_args!("warning: {warning}")));
                result.errors().iter().for_each(|error| note(format_args!("error: {error}")));
                exit = Exit::Rejected;
            }
        }
    }
    Ok(exit)
}
