//! Stored jobs and results, through the library.

use serde_json::Value;
use slitwise::{Control, JobMessage, ResultMessage};

use crate::{SOLVED, text};

/// Every key of `old` is in `new` with the same value, but for those that are `free`.
fn assert_kept(old: &Value, new: &Value, free: &[&str], place: &str) {
    match (old, new) {
        (Value::Object(keys), _) => {
            for (key, old) in keys.iter().filter(|(key, _)| !free.contains(&key.as_str())) {
                assert_kept(old, &new[key], free, &format!("{place}.{key}"));
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            old.iter().zip(new).for_each(|(old, new)| assert_kept(old, new, free, place));
        }
        _ => assert_eq!(old, new, "{place}"),
    }
}

#[test]
fn stored_jobs_are_written_again_byte_for_byte() {
    for name in SOLVED {
        let stored = text(&format!("{name}.job.json"));
        let job = JobMessage::from_json(stored.as_bytes(), None).unwrap();
        assert_eq!(job.to_json(), stored.trim_end());
    }
}

#[test]
fn stored_results_are_written_again_byte_for_byte() {
    for name in SOLVED.into_iter().chain(["unsolved", "rejected"]) {
        let stored = text(&format!("{name}.result.json"));
        let result = ResultMessage::from_json(stored.as_bytes()).unwrap();
        assert_eq!(result.to_json(), stored.trim_end());
    }
}

/// No stage runs in these, so the answer does not hang on the search.
#[test]
fn a_job_gets_every_key_and_figure_that_it_got_before() {
    for name in ["unsolved", "rejected"] {
        let result = match JobMessage::from_json(text(&format!("{name}.job.json")).as_bytes(), None)
        {
            Ok(job) => job.solve(&Control::new()),
            Err(rejected) => rejected.into_result(),
        };
        let [old, new] = [text(&format!("{name}.result.json")), result.to_json()]
            .map(|json| serde_json::from_str::<Value>(&json).unwrap());
        assert_kept(&old, &new, &["elapsed_ms", "version", "message", "lower_bound"], name);
    }
}
