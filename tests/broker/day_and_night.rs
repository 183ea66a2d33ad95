//! Waiting jobs come first, bulk jobs lose nothing by it, and no worker hoards.

use std::thread::sleep;
use std::time::Duration;

use crate::support::{jobs, processor_time, signal, until};
use crate::{HASTY, LISTEN, NO_GRACE, TWO_SLOTS, shared};

fn is_idle(solver: u32) -> bool {
    let before = processor_time(solver);
    sleep(Duration::from_millis(300));
    processor_time(solver) < before + Duration::from_millis(2)
}

#[test]
fn a_waiting_job_takes_the_core_of_one_bulk_job_and_gives_it_back() {
    let (_broker, site) = shared();
    let worker = site.worker(&[TWO_SLOTS, LISTEN, ("WORKER__MAX_ATTEMPTS", "1")]);
    site.client.publish(&site.bulk, &jobs::endless("night"));
    let older = worker.solver(0);
    site.client.publish_jobs(&site.bulk, std::iter::repeat_n(jobs::endless("night"), 1_001));
    let younger = worker.solver(1);
    assert_eq!(site.client.depth(&site.bulk), 1_000);

    site.client.publish(&site.jobs, &jobs::endless("day"));
    let day = worker.solver(2);
    until("the younger bulk job to pause", || is_idle(younger));
    assert!(!is_idle(older) && !is_idle(day));
    assert!(worker.get("/metrics").1.contains("\nslitwise_jobs_paused 1\n"));

    signal(day, "KILL");
    assert_eq!(site.result()["job_id"], "day");
    until("the bulk job to go on", || !is_idle(younger));
    site.assert_working();
    assert_eq!(site.client.depth(&site.bulk), 1_000);
    assert!(worker.events("job_handed_back").is_empty());
}

#[test]
fn time_set_aside_does_not_count_against_a_bulk_job() {
    let (_broker, site) = shared();
    let worker = site.worker(&[]);
    site.client.publish(&site.bulk, &jobs::hard("night", 2_000));
    worker.solver(0);
    site.client.publish(&site.jobs, &jobs::hard("day", 2_500));

    assert_eq!(site.result()["job_id"], "day");
    let night = site.result();
    assert_eq!(night["stop_reason"], "time_limit");
    let [elapsed, paused] = ["elapsed_ms", "paused_ms"].map(|time| night[time].as_f64().unwrap());
    assert!(elapsed >= 1_500.0 && paused >= 1_500.0, "{elapsed} {paused}");
    assert_eq!(worker.events("job_started").len(), 2);
}

#[test]
fn a_bulk_job_that_stays_set_aside_is_still_answered_in_time() {
    let (_broker, site) = shared();
    let limits = [("WORKER__MAX_TIME_LIMIT", "3s"), ("WORKER__ANSWER_WITHIN", "3s")];
    let worker = site.worker(&limits);
    site.client.publish(&site.bulk, &jobs::endless("night"));
    worker.solver(0);
    site.client.publish_jobs(&site.jobs, ["day", "next day"].map(jobs::endless));
    let night = worker.event_where("job_finished", |job| job["job_id"] == "night");
    assert_eq!([&night["outcome"], &night["stop_reason"]], ["ok", "interrupted"]);
    assert!(night["paused_ms"].as_f64() > Some(0.0));
}

#[test]
fn a_busy_worker_leaves_every_other_job_to_the_next_worker() {
    let (_broker, site) = shared();
    let mut busy = site.worker(&[NO_GRACE]);
    site.client.publish(&site.jobs, &jobs::endless("long"));
    busy.solver(0);
    // These race the bulk lane's retreat; one that it catches, it must hand back.
    site.client.publish_jobs(&site.bulk, ["b1", "b2", "b3"].map(jobs::tiny));
    site.client.publish_jobs(&site.jobs, ["w1", "w2"].map(jobs::tiny));
    until("the bulk lane to retreat", || site.client.consumers(&site.bulk) == 0);
    until("all to be queued", || site.client.depth(&site.bulk) == 3);
    assert_eq!(site.client.depth(&site.jobs), 2);

    let mut other = site.worker(&[HASTY]);
    other.nth_event("job_finished", 4);
    assert!(other.events("job_finished").iter().all(|job| job["attempt"] == 1));
    other.stop();
    busy.stop();
    assert_eq!(site.client.depth(&site.results), 6);
    site.assert_no_job_left();
}
