//! Queues that vanish, differ or belong to someone else, and users who may not use them.

use serde_json::json;

use crate::support::{all_output, jobs, until};
use crate::{LISTEN, NO_GRACE, TWO_SLOTS, alone, shared};

const PASSIVE: (&str, &str) = ("QUEUES__PASSIVE", "true");

#[test]
fn a_deleted_job_queue_cancels_its_consumers_and_is_declared_again() {
    let (_broker, site) = shared();
    let mut worker = site.worker(&[TWO_SLOTS, NO_GRACE]);
    site.client.publish(&site.jobs, &jobs::held("in hand"));
    worker.solver(0);
    for queue in [&site.bulk, &site.jobs] {
        site.client.delete(queue);
        worker.event_where("consumer_cancelled", |event| event["queue"] == *queue);
        until("a new consumer", || site.client.consumers(queue) == 1);
        site.client.publish(queue, &jobs::tiny(queue));
        assert_eq!(site.result()["job_id"], *queue);
    }
    worker.stop();
    assert_eq!(site.result()["job_id"], "in hand");
}

#[test]
fn a_queue_deleted_while_nobody_consumes_it_costs_no_job_in_hand() {
    for passive in ["false", "true"] {
        let (_broker, site) = shared();
        site.declare();
        let mut worker = site.worker(&[TWO_SLOTS, NO_GRACE, ("QUEUES__PASSIVE", passive)]);
        site.client.publish(&site.jobs, &jobs::held("in hand"));
        site.client.publish(&site.jobs, &jobs::held("ends"));
        until("the bulk lanes to leave", || site.client.consumers(&site.bulk) == 0);
        site.client.delete(&site.bulk);
        site.release("ends");
        assert_eq!(site.result()["job_id"], "ends");
        if passive == "true" {
            assert_eq!(worker.event("queues_unread")["cause"], "queue_missing");
            site.declare();
        }
        until("a new consumer", || site.client.consumers(&site.bulk) == 1);
        worker.stop();
        assert!(worker.events("broker_lost").is_empty());
    }
}

#[test]
fn a_deleted_result_queue_or_dead_queue_is_declared_again() {
    let (_broker, site) = shared();
    let worker = site.worker(&[]);
    site.client.delete(&site.results);
    site.client.delete(&site.dead);
    site.client.publish(&site.jobs, &json!("no job"));
    assert_eq!(site.result()["status"], "rejected");
    assert_eq!(site.client.take(&site.dead).data, b"\"no job\"");
    assert_eq!(worker.event("job_finished")["attempt"], 1);
}

#[test]
fn a_queue_with_other_arguments_is_named_and_serves_in_passive_mode() {
    let (_broker, site) = shared();
    site.client.declare(&site.jobs, &[]);
    let strict = site.starting_worker(&[]);
    let complaint = strict.event("broker_unavailable");
    let error = complaint["error"].as_str().unwrap();
    assert_eq!(complaint["cause"], "queue_mismatch");
    assert!(error.contains("other arguments") && error.contains(&site.jobs), "{error}");

    let passive = site.worker(&[PASSIVE]);
    site.assert_working();
    drop(passive);

    site.client.delete(&site.jobs);
    strict.event("ready");
    site.assert_working();
}

#[test]
fn a_passive_worker_declares_nothing_and_waits_for_the_administrator() {
    let (_broker, site) = shared();
    let worker = site.starting_worker(&[PASSIVE, LISTEN]);
    assert_eq!(worker.event("broker_unavailable")["cause"], "queue_missing");
    assert!(site.client.look_for(&site.dead).is_none());
    site.declare();
    worker.event("ready");

    site.client.delete(&site.results);
    site.client.publish(&site.jobs, &jobs::tiny("held"));
    worker.nth_event("publish_delayed", 2);
    assert_eq!(worker.get("/readyz").0, 503);
    assert!(site.client.look_for(&site.results).is_none());
    site.declare();
    assert_eq!(site.result()["job_id"], "held");
    assert_eq!(worker.event("job_finished")["attempt"], 1);
    assert_eq!(worker.get("/readyz").0, 200);
}

/// RabbitMQ has had this limit since 3.12.
#[test]
fn a_limit_on_the_consumers_of_a_channel_is_kept_to() {
    let (broker, site) = alone();
    broker.set("{consumer_max_per_channel, 4}");
    let worker = site.worker(&[("WORKER__SLOTS", "6")]);
    broker.set("{consumer_max_per_channel, infinity}");
    for queue in [&site.jobs, &site.bulk] {
        until("a consumer for each slot", || site.client.consumers(queue) == 6);
    }
    site.assert_working();
    assert!(
        worker.events("broker_unavailable").iter().all(|event| event["cause"] == "consumer_limit")
    );
}

#[test]
fn wrong_credentials_and_permissions_are_named_and_no_password_is_shown() {
    let (broker, site) = shared();
    site.declare();
    site.client.publish(&site.jobs, &jobs::tiny("untouched"));
    let url = site.url.replace("guest:guest", "mill:hunter2");
    let worker = site.starting_worker(&[("AMQP__URL", &url), PASSIVE]);
    let complaint = worker.event("broker_unavailable");
    assert_eq!(complaint["cause"], "credentials");
    assert!(complaint["error"].as_str().unwrap().contains("user and password"));

    let listing = site.run(&["dead", "list", "--url", &url]);
    let told = all_output(&listing);
    assert_eq!(listing.status.code(), Some(3));
    assert!(told.contains("user and password") && !told.contains("hunter2"), "{told}");

    let refused = |text| {
        worker.event_where("broker_unavailable", |event| {
            event["cause"] == "permission" && event["error"].as_str().unwrap().contains(text)
        })
    };
    broker.ctl(&["add_user", "mill", "hunter2"]);
    refused("vhost '/'");
    let read = format!("^({}|{}|{}|{})$", site.jobs, site.bulk, site.results, site.dead);
    broker.ctl(&["set_permissions", "mill", "^$", "^$", &read]);
    refused("amq.default");
    broker.ctl(&["set_permissions", "mill", "^$", "^amq\\.default$", &read]);
    assert_eq!(worker.event("job_finished")["attempt"], 1);
    assert!(!worker.log().contains("hunter2"));
}
