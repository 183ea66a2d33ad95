//! Workers and solvers that die.

use crate::support::client::{json, persistent, table};
use crate::support::{has_ended, jobs, signal, until};
use crate::{HASTY, NO_GRACE, TWO_SLOTS, shared};

#[test]
fn the_job_of_a_killed_worker_goes_to_the_next() {
    let (_broker, site) = shared();
    let first = site.worker(&[]);
    site.client.publish(&site.jobs, &jobs::held("survivor"));
    let solver = first.solver(0);
    drop(first);
    until("the solver to follow its worker", || has_ended(solver));

    let second = site.worker(&[HASTY]);
    assert_eq!(site.result()["status"], "ok");
    assert_eq!(second.event("job_finished")["attempt"], 2);
}

#[test]
fn a_job_that_outlives_three_workers_is_parked() {
    let (_broker, site) = shared();
    site.declare();
    let job = jobs::held("cursed");
    site.client.publish(&site.bulk, &job);
    for attempt in 1..=3 {
        assert_eq!(site.worker(&[]).event("job_started")["attempt"], attempt);
    }
    let _worker = site.worker(&[]);
    let result = site.result();
    let told = [&result["job_id"], &result["status"], &result["errors"][0]["code"]];
    assert_eq!(told, ["cursed", "failed", "attempts_exhausted"]);
    assert_eq!(json(&site.client.take(&site.dead)), job);
}

#[test]
fn a_job_that_kills_every_worker_is_parked_and_its_neighbour_is_not() {
    for most in ["1", "3"] {
        let (_broker, site) = shared();
        site.declare();
        site.client.publish_jobs(&site.jobs, ["neighbour", "killer"].map(jobs::held));
        let settings = [TWO_SLOTS, ("WORKER__MAX_ATTEMPTS", most)];
        for _ in 1..most.parse::<u32>().unwrap().max(2) {
            site.worker(&settings).nth_event("job_started", 1);
        }
        site.release("neighbour");
        let worker = site.worker(&settings);
        assert_eq!(
            worker.event_where("job_started", |job| job["job_id"] == "killer")["alone"],
            true
        );
        drop(worker);

        let mut worker = site.worker(&settings);
        let mut results = [site.result(), site.result()];
        results.sort_by_key(|result| result["job_id"].to_string());
        assert_eq!(
            [&results[0]["errors"][0]["code"], &results[1]["status"]],
            ["attempts_exhausted", "ok"]
        );
        worker.stop();
        assert_eq!(json(&site.client.take(&site.dead))["job_id"], "killer");
        assert_eq!(site.client.depth(&site.dead), 0);
    }
}

#[test]
fn the_jobs_in_hand_make_way_for_a_last_attempt_at_no_cost() {
    let (_broker, site) = shared();
    let worker = site.worker(&[TWO_SLOTS]);
    site.client.publish(&site.bulk, &jobs::held("in the way"));
    let solver = worker.solver(0);
    let charged = persistent().with_headers(table(&[("x-slitwise-attempts", 2.into())]));
    site.client.publish_with(&site.jobs, jobs::held("suspect").to_string().as_bytes(), charged);
    worker.solver(1);
    until("the other solver to end", || has_ended(solver));
    assert_eq!(worker.event("job_handed_back")["cause"], "making_way");
    site.client.publish(&site.jobs, &jobs::tiny("later"));
    assert_eq!([&site.jobs, &site.bulk].map(|queue| site.client.depth(queue)), [1, 1]);

    site.release("suspect");
    site.release("in the way");
    worker.nth_event("job_finished", 2);
    let attempts: Vec<_> =
        worker.events("job_finished").iter().map(|job| job["attempt"].clone()).collect();
    assert_eq!(attempts, [3, 1, 1]);
}

#[test]
fn a_solver_killed_for_its_memory_is_replaced_and_the_job_tried_again() {
    let (_broker, site) = shared();
    let mut worker = site.worker(&[NO_GRACE]);
    site.client.publish(&site.jobs, &jobs::held("second time"));
    signal(worker.solver(0), "KILL");
    worker.solver(1);
    worker.stop();
    assert_eq!(site.result()["status"], "ok");
    assert!(worker.event("solver_died")["error"].as_str().unwrap().contains("SIGKILL"));
    assert_eq!(worker.event("job_finished")["attempt"], 2);
}

#[test]
fn a_solver_that_hangs_is_killed_and_its_job_still_answered() {
    let (_broker, site) = shared();
    let worker = site.worker(&[HASTY, ("WORKER__ANSWER_WITHIN", "2s")]);
    site.assert_working();
    signal(worker.solver(0), "STOP");
    site.assert_working();
    assert!(worker.event("solver_died")["error"].as_str().unwrap().contains("did not stop"));
}

#[test]
fn a_solver_that_outstays_the_time_limit_ends_itself() {
    let (_broker, site) = shared();
    let worker = site.worker(&[HASTY, ("TEST_HANG", "hangs"), ("WORKER__MAX_ATTEMPTS", "1")]);
    site.client.publish(&site.jobs, &jobs::tiny("hangs"));
    assert_eq!(site.result()["errors"][0]["code"], "attempts_exhausted");
    assert!(worker.event("solver_died")["error"].as_str().unwrap().contains("time limit"));
}

#[test]
fn a_worker_whose_solvers_cannot_start_is_not_ready_and_fails_no_job() {
    let (_broker, site) = shared();
    let mut broken = site.worker(&[("TEST_NO_SOLVER", "1"), crate::LISTEN]);
    site.client.publish(&site.jobs, &jobs::tiny("innocent"));
    assert!(broken.event("solver_not_started")["error"].as_str().unwrap().contains("injected"));
    until("the worker to be unready", || broken.get("/readyz").0 == 503);
    broken.nth_event("job_handed_back", 3);
    broken.stop();
    let _worker = site.worker(&[]);
    assert_eq!(site.result()["status"], "ok");
}

#[test]
fn a_panic_or_an_abort_costs_only_its_own_job() {
    let (_broker, site) = shared();
    let faults = [("TEST_PANIC", "panics"), ("TEST_ABORT", "aborts")];
    let mut worker = site.worker(&[TWO_SLOTS, NO_GRACE, faults[0], faults[1]]);
    site.client.publish(&site.jobs, &jobs::held("beside"));
    worker.solver(0);

    for (id, code) in [("panics", "solver_panic"), ("aborts", "attempts_exhausted")] {
        let mut job = jobs::tiny(id);
        job["metadata"] = serde_json::json!({"kept": true});
        site.client.publish(&site.jobs, &job);
        let result = site.result();
        assert_eq!([&result["status"], &result["errors"][0]["code"]], ["failed", code]);
        assert_eq!(result["metadata"], job["metadata"]);
        assert_eq!(json(&site.client.take(&site.dead)), job);
    }
    site.assert_working();
    worker.stop();
    assert!(worker.event("panic")["error"].as_str().unwrap().contains("injected panic"));
    assert_eq!(worker.events("solver_died").len(), 3);
    let beside = worker.event_where("job_finished", |job| job["job_id"] == "beside");
    assert!(beside["outcome"] == "ok" && beside["attempt"] == 1);
    assert_eq!(site.client.depth(&site.dead), 0);
}
