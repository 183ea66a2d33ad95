//! Tests of reading and writing, through the same doors that the commands use.

mod job;
mod mill_job;
mod mill_result;
mod result;

pub use result::honest;

use serde_json::Value;

use super::{JobMessage, ResultMessage};
use crate::model::Control;

const EXTREMES: [&str; 10] =
    ["0", "-1", "1e-6", "1e6", "1e7", "1e9", "1e12", "18446744073709551615", "9e23", "1e300"];

pub fn accepted(json: &str) -> JobMessage {
    JobMessage::from_json(json.as_bytes(), None).unwrap_or_else(|error| panic!("{error}"))
}

pub fn solved(job: &JobMessage) -> ResultMessage {
    let mut job = job.clone();
    job.job.options.work_limit = Some(2_000);
    job.set_time_limit(std::time::Duration::from_secs(3600));
    job.solve(&Control::new())
}

pub fn value(result: &ResultMessage) -> Value {
    serde_json::from_str(&result.to_json()).unwrap()
}

/// Each notice under `key` as `code path`.
pub fn notices(result: &ResultMessage, key: &str) -> Vec<String> {
    let brief = |notice: &Value| {
        let [code, path] = ["code", "path"].map(|key| notice[key].as_str().unwrap());
        format!("{code} {path}").trim_end().to_owned()
    };
    value(result)[key].as_array().unwrap().iter().map(brief).collect()
}
