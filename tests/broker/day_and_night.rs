//! Waiting jobs come first, bulk jobs lose nothing by it, and no worker hoards.

use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::{jobs, until};
use crate::{HASTY, LISTEN, NO_GRACE, TWO_SLOTS, shared};

#[test]
fn a_waiting_job_takes_the_core_of_one_bulk_job_and_gives_it_back() {
    let (_broker, site) = shared();
    let worker = site.worker(&[TWO_SLOTS, LISTEN, ("HEALTH__INTERVAL", "100ms")]);
    for (place, id) in ["older", "younger"].into_iter().enumerate() {
        site.client.publish(&site.bulk, &jobs::held(id));
        worker.solver(place);
    }
    site.client.publish_jobs(&site.bulk, std::iter::repeat_n(jobs::held("queued"), 1_000));
    site.client.publish(&site.jobs, &jobs::held("day"));
    let health = worker.event_where("health", |now| now["jobs_in_hand"][2]["job_id"] == "day");
    assert_eq!([0, 1, 2].map(|age| &health["jobs_in_hand"][age]["paused"]), [false, true, false]);
    assert!(worker.get("/metrics").1.contains("\nslitwise_jobs_paused 1\n"));

    // All that holds it now is the pause.
    let began = Instant::now();
    site.release("younger");
    sleep(Duration::from_secs(1));
    assert_eq!([site.client.depth(&site.bulk), site.client.depth(&site.results)], [1_000, 0]);
    let set_aside = began.elapsed();
    site.release("day");
    assert_eq!(site.result()["job_id"], "day");
    let younger = site.result();
    assert_eq!(younger["job_id"], "younger");
    assert!(younger["paused_ms"].as_f64().unwrap() >= set_aside.as_secs_f64() * 1e3 / 2.0);
    assert!(worker.events("job_handed_back").is_empty());
}

#[test]
fn time_set_aside_does_not_count_against_a_bulk_job() {
    let (_broker, site) = shared();
    let worker = site.worker(&[]);
    site.client.publish(&site.bulk, &jobs::held("night"));
    worker.solver(0);
    site.client.publish(&site.jobs, &jobs::held_for("day", 1_500));
    assert_eq!(site.result()["stop_reason"], "time_limit");
    site.release("night");

    let night = worker.event_where("job_finished", |job| job["job_id"] == "night");
    let [elapsed, paused, total] =
        ["elapsed_ms", "paused_ms", "total_ms"].map(|time| night[time].as_f64().unwrap());
    assert!(paused >= 750.0 && elapsed + paused <= total, "{night}");
    assert_eq!(site.result()["paused_ms"].as_f64().map(|ms| ms >= 750.0), Some(true));
    assert_eq!(worker.events("job_started").len(), 2);
}

#[test]
fn a_bulk_job_that_stays_set_aside_is_still_answered_in_time() {
    let (_broker, site) = shared();
    let limits = [("WORKER__MAX_TIME_LIMIT", "3s"), ("WORKER__ANSWER_WITHIN", "3s")];
    let worker = site.worker(&limits);
    site.client.publish(&site.bulk, &jobs::held("night"));
    worker.solver(0);
    site.client.publish_jobs(&site.jobs, ["day", "next day"].map(jobs::held));
    let night = worker.event_where("job_finished", |job| job["job_id"] == "night");
    assert_eq!([&night["outcome"], &night["stop_reason"]], ["ok", "interrupted"]);
    assert!(night["paused_ms"].as_f64() > Some(0.0));
}

#[test]
fn a_busy_worker_leaves_every_other_job_to_the_next_worker() {
    let (_broker, site) = shared();
    let mut busy = site.worker(&[NO_GRACE]);
    site.client.publish(&site.jobs, &jobs::held("long"));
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
