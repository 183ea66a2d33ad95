//! SIGTERM and SIGINT.

use crate::support::client::persistent;
use crate::support::{jobs, signal, until};
use crate::{HASTY, LISTEN, NO_GRACE, TWO_SLOTS, shared};

const LONG_GRACE: (&str, &str) = ("WORKER__SHUTDOWN_GRACE", "10m");

#[test]
fn a_job_in_hand_finishes_within_the_grace_period_and_no_other_is_taken() {
    let (_broker, site) = shared();
    let mut worker = site.worker(&[TWO_SLOTS, LONG_GRACE, LISTEN]);
    site.assert_working();
    site.client.publish(&site.jobs, &jobs::held("in hand"));
    worker.solver(1);
    worker.signal("INT");
    assert_eq!(worker.event("stopping")["signal"], "SIGINT");
    assert_eq!(worker.get("/readyz"), (503, "stopping\n".into()));
    until("the idle lane to stop", || site.client.consumers(&site.jobs) <= 1);
    site.client.publish(&site.jobs, &jobs::tiny("too late"));
    site.release("in hand");

    assert_eq!(worker.exit_status(), Some(0));
    let result = site.result();
    assert!(result["job_id"] == "in hand" && result["stop_reason"] != "interrupted", "{result}");
    assert_eq!([site.client.depth(&site.jobs), site.client.depth(&site.results)], [1, 0]);
}

#[test]
fn after_the_grace_period_a_waiting_job_gets_its_best_plan() {
    let (_broker, site) = shared();
    let mut worker = site.worker(&[NO_GRACE]);
    site.assert_working();
    site.client.publish(&site.jobs, &jobs::held("waiting"));
    // Ctrl-C at a terminal reaches the solver too.
    signal(worker.solver(1), "INT");
    worker.stop();
    let result = site.result();
    assert_eq!([&result["status"], &result["stop_reason"]], ["ok", "interrupted"]);
    assert!(worker.events("solver_died").is_empty());
    site.assert_no_job_left();
}

#[test]
fn a_bulk_job_goes_back_with_no_attempt_used_however_often() {
    let (_broker, site) = shared();
    site.declare();
    let properties = persistent().with_message_id("m".into()).with_correlation_id("c".into());
    site.client.publish_with(&site.bulk, jobs::held("night").to_string().as_bytes(), properties);
    // This one attempt is used, and must stay counted.
    site.worker(&[]).solver(0);
    for _ in 0..4 {
        let mut worker = site.worker(&[NO_GRACE]);
        assert_eq!(worker.event("job_started")["attempt"], 2);
        worker.stop();
        assert_eq!([site.client.depth(&site.bulk), site.client.depth(&site.results)], [1, 0]);
    }
    let _worker = site.worker(&[HASTY]);
    let properties = site.client.take(&site.results).properties;
    assert_eq!(properties.message_id(), &Some("m:ok".into()));
    assert_eq!(properties.correlation_id(), &Some("c".into()));
}

#[test]
fn a_second_signal_exits_at_once_and_the_job_stays_with_the_broker() {
    let (_broker, site) = shared();
    let mut worker = site.worker(&[LONG_GRACE]);
    site.client.publish(&site.jobs, &jobs::held("abandoned"));
    worker.solver(0);
    worker.signal("TERM");
    worker.event("stopping");
    worker.signal("TERM");
    assert_eq!(worker.exit_status(), Some(3));
    until("the job to be back", || site.client.depth(&site.jobs) == 1);
}

#[test]
fn a_worker_with_no_broker_stops_when_told() {
    let (_broker, site) = shared();
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("amqp://{}", silent.local_addr().unwrap());
    let mut worker = site.starting_worker(&[("AMQP__URL", &url), ("AMQP__TIMEOUT", "10m")]);
    let _connection = silent.accept().unwrap();
    worker.stop();
}
