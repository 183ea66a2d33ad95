//! Tests of reading and writing, through the same doors that the commands use.

mod job;
mod result;

#[cfg(feature = "cli")]
mod files;
#[cfg(feature = "cli")]
mod mutation;
#[cfg(feature = "cli")]
mod reports;
#[cfg(feature = "cli")]
mod tables;
#[cfg(feature = "cli")]
mod workbooks;

use serde_json::Value;

use super::{JobMessage, ResultMessage};
use crate::model::Control;

fn accepted(json: &str) -> JobMessage {
    JobMessage::from_json(json.as_bytes(), None).unwrap_or_else(|error| panic!("{error}"))
}

fn solved(job: &JobMessage) -> ResultMessage {
    let mut job = job.clone();
    job.job.options.work_limit = Some(2_000);
    job.set_time_limit(std::time::Duration::from_secs(3600));
    job.solve(&Control::new())
}

fn value(result: &ResultMessage) -> Value {
    serde_json::from_str(&result.to_json()).unwrap()
}

/// Each notice under `key` as `code path`.
fn notices(result: &ResultMessage, key: &str) -> Vec<String> {
    let brief = |notice: &Value| {
        let [code, path] = ["code", "path"].map(|key| notice[key].as_str().unwrap());
        format!("{code} {path}").trim_end().to_owned()
    };
    value(result)[key].as_array().unwrap().iter().map(brief).collect()
}

#[cfg(feature = "cli")]
mod reading {
    use crate::format::input::{Hints, Source};
    use crate::model::Job;

    pub fn jumbo(width: &str) -> Hints {
        let mut hints = Hints::default();
        hints.overrides.jumbo_width = width.parse().ok();
        hints
    }

    /// What a file gives, in brief: `2: 600 400 | 1: 500`, `A 600 x 5 (4-6)`, or its errors.
    pub fn read(bytes: impl AsRef<[u8]>, hints: &Hints) -> String {
        match Source::new(bytes.as_ref(), None, hints).jobs().next().unwrap() {
            Err(result) => super::notices(&result, "errors").join(", "),
            Ok(job) => brief(&job.job),
        }
    }

    pub fn brief(job: &Job) -> String {
        let runs = job.plan.runs.iter().map(|run| {
            let reels: Vec<_> = run.reels.iter().map(ToString::to_string).collect();
            format!("{}: {}", run.count, reels.join(" "))
        });
        let orders = job.orders.iter().map(|order| {
            let id = order.id.as_ref().map(|id| format!("{} ", id.0)).unwrap_or_default();
            let (min, max) = (order.band.min, order.band.max);
            let band = if min == max { String::new() } else { format!(" ({min}-{max})") };
            format!("{id}{} x {}{band}", order.width, order.band.quantity)
        });
        runs.chain(orders).collect::<Vec<_>>().join(" | ")
    }
}
