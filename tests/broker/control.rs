//! `slitwise cancel` and `slitwise finish`, and the stream that carries them.

use serde_json::{Value, json};

use crate::shared;
use crate::support::client::persistent;
use crate::support::proxy::Proxy;
use crate::support::site::Site;
use crate::support::{all_output, jobs, succeed};

fn order(site: &Site, arguments: &[&str]) {
    succeed(&mut site.command(arguments, &[]));
}

/// The id, the status, and the first error or else the reason for stopping.
fn gist(result: &Value) -> String {
    let why = result["errors"][0]["code"].as_str().or(result["stop_reason"].as_str());
    format!(
        "{} {} {}",
        result["job_id"].as_str().unwrap(),
        result["status"].as_str().unwrap(),
        why.unwrap()
    )
}

#[test]
fn an_order_reaches_a_job_that_is_paused_running_or_queued() {
    for (action, effect) in [("cancel", "rejected cancelled"), ("finish", "ok interrupted")] {
        let (_broker, site) = shared();
        let mut worker = site.worker(&[]);
        site.send(&site.bulk, &jobs::held("paused"));
        worker.solver(0);
        site.send(&site.jobs, &jobs::held("running"));
        site.send(&site.jobs, &jobs::held("queued"));
        worker.solver(1);

        order(&site, &[action, "paused"]);
        assert_eq!(gist(&site.result()), format!("paused {effect}"));
        order(&site, &[action, "queued", "running"]);
        let (running, queued) = (site.result(), site.result());
        assert_eq!(
            [gist(&running), gist(&queued)],
            ["running", "queued"].map(|id| format!("{id} {effect}"))
        );
        assert_eq!(queued["metadata"], jobs::held("")["metadata"]);

        site.assert_working();
        worker.stop();
        site.assert_no_job_left();
        assert_eq!(site.client.depth(&site.dead), 0);
    }
}

#[test]
fn a_worker_that_starts_later_reads_every_order_before_its_first_job() {
    let (_broker, site) = shared();
    site.declare();
    site.send(&site.jobs, &jobs::tiny("unwanted"));
    order(&site, &["finish", "unwanted"]);
    // More than a worker fetches at once.
    let others = (0..2_500).map(|id| json!({"action": "cancel", "message_id": id.to_string()}));
    site.client.publish_jobs(&site.control, others);
    site.client.publish(&site.control, &json!({"action": "cancel", "message_id": "unwanted"}));

    let worker = site.worker(&[("AMQP__TIMEOUT", "10m")]);
    assert_eq!(gist(&site.result()), "unwanted rejected cancelled");
    assert!(worker.events("job_started").is_empty());
}

#[test]
fn an_order_given_in_an_outage_is_obeyed_after_it() {
    let (broker, site) = shared();
    let proxy = Proxy::to(broker.port());
    let worker = site.worker(&[("AMQP__URL", &proxy.url)]);
    site.send(&site.jobs, &jobs::held("in hand"));
    worker.solver(0);
    proxy.close();
    order(&site, &["cancel", "in hand"]);
    proxy.cut();
    assert_eq!(gist(&site.result()), "in hand rejected cancelled");
}

#[test]
fn an_order_for_an_unknown_or_finished_job_does_nothing_and_nor_does_nonsense() {
    let (_broker, site) = shared();
    let worker = site.worker(&[]);
    site.send(&site.jobs, &jobs::tiny("done"));
    assert_eq!(site.result()["status"], "ok");
    site.send(&site.jobs, &jobs::held("in hand"));
    order(&site, &["cancel", "done", "nobody", "in"]);
    site.client.publish(&site.control, &json!({"action": "explode", "message_id": "in hand"}));
    site.client.publish_with(&site.control, b"\xff", persistent());
    worker.nth_event("control_ignored", 1);

    site.release("in hand");
    assert_eq!(site.result()["status"], "ok");
    site.assert_working();
    assert_eq!(site.run(&["cancel", ""]).status.code(), Some(2));
}

#[test]
fn a_site_with_no_stream_says_so_once_and_works_and_uses_one_that_appears() {
    let (broker, site) = shared();
    site.declare();
    let refused = site.run(&["cancel", "any", "--passive"]);
    assert_eq!(refused.status.code(), Some(3));
    assert!(all_output(&refused).contains("must declare it"), "{}", all_output(&refused));

    let proxy = Proxy::to(broker.port());
    let worker = site.worker(&[("AMQP__URL", &proxy.url), ("QUEUES__PASSIVE", "true")]);
    proxy.cut();
    worker.nth_event("ready", 1);
    site.assert_working();
    assert!(site.client.look_for(&site.control).is_none());

    site.send(&site.jobs, &jobs::held("in hand"));
    order(&site, &["cancel", "in hand"]);
    assert_eq!(gist(&site.result()), "in hand rejected cancelled");
    worker.event("control_available");
    assert_eq!(worker.events("control_unavailable").len(), 1);
}

#[test]
fn a_queue_in_the_place_of_the_stream_is_left_alone() {
    let (_broker, site) = shared();
    site.client.declare(&site.control, &[]);
    site.client.publish(&site.control, &json!("someone else's"));
    let worker = site.worker(&[]);
    worker.event("control_unavailable");
    site.assert_working();
    assert_eq!((site.client.depth(&site.control), worker.events("broker_lost").len()), (1, 0));
}
