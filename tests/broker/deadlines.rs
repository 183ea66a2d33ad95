//! `options.answer_by`, which counts the time that a job is queued or set aside.

use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use crate::shared;
use crate::support::{jobs, until};

fn due_in(mut job: Value, time: Duration) -> (Value, SystemTime) {
    let due = SystemTime::now() + time;
    job["options"]["answer_by"] = json!(humantime::format_rfc3339_millis(due).to_string());
    (job, due)
}

#[test]
fn a_job_whose_deadline_passed_in_the_queue_gets_its_own_plan_back() {
    let (_broker, site) = shared();
    site.declare();
    let (job, due) = due_in(jobs::tiny("late"), Duration::from_millis(300));
    site.client.publish(&site.jobs, &job);
    until("the deadline", || SystemTime::now() > due);
    let worker = site.worker(&[]);
    let result = site.result();
    assert_eq!([&result["status"], &result["warnings"][0]["code"]], ["ok", "past_deadline"]);
    assert_eq!(result["after"]["patterns"], result["before"]["patterns"]);
    assert_eq!(worker.event("job_finished")["warning"], "past_deadline");
}

#[test]
fn a_deadline_cuts_a_long_time_limit_short() {
    let (_broker, site) = shared();
    let _worker = site.worker(&[]);
    site.client.publish(&site.jobs, &due_in(jobs::hard("due", 600_000), Duration::from_secs(1)).0);
    let result = site.result();
    assert!(
        result["status"] == "ok" && result["elapsed_ms"].as_f64() < Some(5_000.0),
        "{}",
        result["elapsed_ms"]
    );
}

#[test]
fn a_bulk_job_that_is_set_aside_is_answered_at_its_deadline() {
    let (_broker, site) = shared();
    let worker = site.worker(&[]);
    let (job, due) = due_in(jobs::held("night"), Duration::from_secs(2));
    site.client.publish(&site.bulk, &job);
    worker.solver(0);
    site.client.publish(&site.jobs, &jobs::held("day"));
    let result = site.result();
    assert_eq!([&result["job_id"], &result["status"]], ["night", "ok"]);
    assert!(SystemTime::now() + Duration::from_millis(500) > due, "it had time left");
}
