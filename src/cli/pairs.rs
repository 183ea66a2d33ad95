//! Jobs with the results that answer them, for `check` and `report`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::input::{read_bytes, stem};
use super::{Error, InputArgs, Plain, summary};
use crate::import::{self, Parsed, Source};
use crate::wire::{JobMessage, ResultError, ResultMessage, Status, decode};

#[derive(Debug, clap::Args)]
pub struct PairArgs {
    /// The job, in any format that `reduce` reads; - is standard input
    pub job: PathBuf,
    /// Its result message; for JSON Lines, a result a line
    pub result: PathBuf,
    #[command(flatten)]
    input: InputArgs,
}

/// A job with a result that the checker passes, or else lines that say what is wrong.
pub type Pair = Result<(JobMessage, ResultMessage), String>;

impl PairArgs {
    pub fn read(&self) -> Result<Vec<Pair>, Error> {
        if self.job == Path::new("-") && self.result == self.job {
            return Err(Error::Usage("only one of JOB and RESULT can be standard input".into()));
        }
        let (bytes, hints) = (read_bytes(&self.job)?, self.input.hints());
        let stem = stem(&self.job);
        let source = Source::new(&bytes, stem.as_deref(), &hints);
        let results = match results(&read_bytes(&self.result)?) {
            Ok(results) => results,
            Err(error) => {
                let line = format_args!("{}: {error}", self.result.display());
                return Ok(vec![Err(format!("{}\n", Plain(line)))]);
            }
        };
        let by_id: HashMap<_, _> =
            results.iter().filter_map(|result| Some((result.job_id()?, result))).collect();
        let pair = |(index, parsed): (usize, Parsed)| {
            let job = parsed.map_err(|rejected| summary(&rejected))?;
            // Results from a queue come in any order, so an id counts for more than a place.
            let in_place = results.get(index);
            let found = (in_place.filter(|result| result.job_id() == job.id()))
                .or_else(|| by_id.get(job.id()?).copied())
                .or(in_place.filter(|_| job.own_id().is_none()));
            let name = job.id().map(|id| format!("{}: ", Plain(id))).unwrap_or_default();
            let result = found.ok_or_else(|| format!("{name}no result has this job's job_id\n"))?;
            if result.status() != Status::Ok {
                return Err(summary(result));
            }
            match result.verify(&job).as_slice() {
                [] => Ok((job, result.clone())),
                faults => {
                    Err(faults.iter().map(|fault| format!("{name}{}\n", Plain(fault))).collect())
                }
            }
        };
        Ok(source.jobs().enumerate().map(pair).collect())
    }
}

fn results(bytes: &[u8]) -> Result<Vec<ResultMessage>, ResultError> {
    match decode::unicode(bytes) {
        Ok(text) if import::is_json_lines(&text) => import::lines(&text)
            .map(|(_, line)| ResultMessage::from_json(line.as_bytes()))
            .collect(),
        _ => Ok(vec![ResultMessage::from_json(bytes)?]),
    }
}
