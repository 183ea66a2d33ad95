//! `slitwise dead list` and `slitwise dead retry`.

use serde_json::{Value, json};

use crate::support::client::persistent;
use crate::support::site::Site;
use crate::support::{all_output, jobs, signal, succeed, until};
use crate::{HASTY, shared};

/// Waits until the dead queue has `depth` jobs, and lists them.
fn list(site: &Site, depth: u32) -> Vec<Value> {
    until("the dead jobs", || site.client.depth(&site.dead) == depth);
    let listing = succeed(&mut site.command(&["dead", "list", "--bodies"], &[]));
    until("the listing to end", || site.client.depth(&site.dead) == depth);
    listing.lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn listing_loses_nothing_however_often_and_is_safe_for_a_terminal() {
    let (_broker, site) = shared();
    // As a policy would have it.
    site.client
        .declare(&site.dead, &[("x-queue-type", json!("quorum")), ("x-delivery-limit", json!(1))]);
    for queue in [&site.jobs, &site.bulk, &site.results] {
        site.client.declare(queue, &[]);
    }
    let _worker = site.worker(&[("QUEUES__PASSIVE", "true")]);
    let bad = ["first", "second \u{1b}[2J"].map(|id| json!({"job_id": id}));
    site.client.publish_jobs(&site.bulk, bad.clone());

    let first = list(&site, 2);
    let told = ["job_id", "queue", "status", "code", "body"].map(|name| &first[0][name]);
    assert_eq!(told, ["first", &site.bulk, "rejected", "missing_key", &bad[0].to_string()]);
    for _ in 0..3 {
        assert_eq!(
            succeed(&mut site.command(&["dead", "list", "--limit", "1"], &[])).lines().count(),
            1
        );
        assert_eq!(site.run(&["dead", "retry", "nobody"]).status.code(), Some(2));
        assert_eq!(list(&site, 2), first);
    }
    let text = succeed(&mut site.command(&["dead", "list", "--format", "text"], &[]));
    assert!(text.contains("second \\u{1b}[2J: rejected") && !text.contains('\u{1b}'), "{text}");
}

#[test]
fn a_dead_queue_with_no_leader_is_not_listed_as_empty() {
    let (broker, site) = shared();
    site.declare();
    site.client.publish(&site.dead, &jobs::tiny("unseen"));
    let server = format!("quorum_queues, {{'%2F_{}', node()}}", site.dead);
    broker.ctl(&["eval", &format!("ra:stop_server({server}).")]);
    let listing = site.command(&["dead", "list"], &[("AMQP__TIMEOUT", "2s")]).output().unwrap();
    assert_eq!(listing.status.code(), Some(3), "{}", all_output(&listing));

    broker.ctl(&["eval", &format!("ra:restart_server({server}).")]);
    assert_eq!(list(&site, 1)[0]["job_id"], "unseen");
}

#[test]
fn a_retry_has_its_old_queue_a_fresh_id_and_all_its_attempts() {
    let (_broker, site) = shared();
    let mut worker = site.worker(&[("WORKER__MAX_ATTEMPTS", "1")]);
    let properties = persistent().with_message_id("old".into());
    site.client.publish_with(&site.bulk, jobs::held("unlucky").to_string().as_bytes(), properties);
    site.client.publish(&site.bulk, &json!({"job_id": "hopeless"}));
    signal(worker.solver(0), "KILL");
    assert_eq!([&site.result()["status"], &site.result()["status"]], ["failed", "rejected"]);
    worker.stop();

    let unknown = site.run(&["dead", "retry", "nobody"]);
    assert_eq!(unknown.status.code(), Some(2), "{}", all_output(&unknown));
    assert_eq!(list(&site, 2).len(), 2);
    succeed(&mut site.command(&["dead", "retry", "--code", "attempts_exhausted"], &[]));
    assert_eq!(list(&site, 1)[0]["job_id"], "hopeless");

    let worker = site.worker(&[HASTY]);
    let job = worker.event("job_finished");
    assert!(job["outcome"] == "ok" && job["attempt"] == 1 && job["queue"] == site.bulk, "{job}");
    assert!(job["message_id"].is_string() && job["message_id"] != "old");

    // A job that dies again at once is not chased round and round.
    let retried = succeed(&mut site.command(&["dead", "retry", "--all"], &[]));
    assert!(retried.starts_with("retried 1 of 1"), "{retried}");
    worker.nth_event("job_finished", 1);
    assert_eq!(list(&site, 1)[0]["job_id"], "hopeless");
}

#[test]
fn a_job_that_the_broker_gave_up_on_is_listed_and_retried() {
    let (_broker, site) = shared();
    site.declare();
    site.client.publish(&site.bulk, &jobs::tiny("bounced"));
    site.client.bounce(&site.bulk);
    let dead = &list(&site, 1)[0];
    assert_eq!(dead, &list(&site, 1)[0]);
    assert_eq!(
        [&dead["job_id"], &dead["code"], &dead["queue"]],
        ["bounced", "delivery_limit", &site.bulk]
    );

    succeed(&mut site.command(&["dead", "retry", "bounced"], &[]));
    let worker = site.worker(&[]);
    let job = worker.event("job_finished");
    assert!(job["outcome"] == "ok" && job["attempt"] == 1, "{job}");
}
