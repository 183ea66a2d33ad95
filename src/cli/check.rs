//! `slitwise check`.

use std::path::PathBuf;

use super::input::read_bytes;
use super::{Error, Exit, InputArgs, Plain, read_jobs, summary};
use crate::format::ResultMessage;

/// Verify a result against its job
#[derive(Debug, clap::Args)]
pub struct Args {
    job: PathBuf,
    result: PathBuf,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let result = ResultMessage::from_json(&read_bytes(&args.result)?)
        .map_err(|error| Error::Usage(error.to_string()))?;
    let mut exit = Exit::Ok;
    for job in read_jobs(&args.job, &args.input)? {
        let lines = match job {
            Ok(job) => {
                result.verify(&job).iter().map(|fault| format!("{}\n", Plain(fault))).collect()
            }
            Err(rejected) => summary(&rejected),
        };
        if lines.is_empty() {
            println!("ok");
        } else {
            print!("{lines}");
            exit = Exit::Rejected;
        }
    }
    Ok(exit)
}
