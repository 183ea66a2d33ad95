//! Whatever a message holds, it gets an answer, its bytes are kept, and the worker carries on.

use serde_json::{Value, json};

use crate::support::broker::MAX_MESSAGE_BYTES;
use crate::support::client::{json, persistent, table};
use crate::support::{jobs, python, succeed, until};
use crate::{NO_GRACE, TWO_SLOTS, shared};

#[test]
fn a_bad_body_is_rejected_and_kept_untouched() {
    let (_broker, site) = shared();
    let mut worker = site.worker(&[]);
    let two_faults =
        json!({"jumbo_width": 10, "patterns": [{"count": 1, "reels": [11]}], "machin": {}});
    let bodies: [(Vec<u8>, &str, usize); 6] = [
        (b"\xff\x00\x9c garbage".into(), "invalid_encoding", 1),
        (b"garbage".into(), "invalid_json", 1),
        (Vec::new(), "invalid_json", 1),
        (vec![b' '; MAX_MESSAGE_BYTES], "limit_exceeded", 1),
        (format!("{{\"metadata\":{}", "[".repeat(500_000)).into(), "limit_exceeded", 1),
        (two_faults.to_string().into(), "unknown_key", 2),
    ];
    for (body, code, faults) in bodies {
        site.client.publish_with(&site.jobs, &body, persistent().with_expiration("600000".into()));
        let result = site.result();
        assert_eq!([&result["status"], &result["errors"][0]["code"]], ["rejected", code]);
        assert_eq!(result["errors"].as_array().unwrap().len(), faults, "{result}");
        let dead = site.client.take(&site.dead);
        assert!(dead.data == body && dead.properties.expiration().is_none());
    }
    site.assert_working();
    worker.stop();
    site.assert_no_job_left();
}

#[test]
fn ids_too_long_for_a_property_do_no_harm() {
    let (_broker, site) = shared();
    let _worker = site.worker(&[]);
    for id in ["é".repeat(150), "nul \0 and \u{1b}[2J\n".into()] {
        let properties = persistent().with_message_id("m".repeat(255).into());
        site.client.publish_with(&site.jobs, jobs::tiny(&id).to_string().as_bytes(), properties);
        let message = site.client.take(&site.results);
        assert_eq!([&json(&message)["status"], &json(&message)["job_id"]], ["ok", &id]);
        assert_eq!(message.properties.correlation_id(), &None);
        assert!(message.properties.message_id().as_ref().unwrap().as_str().ends_with(":ok"));
    }
}

#[test]
fn a_result_too_large_for_the_broker_becomes_a_small_failure() {
    let (_broker, site) = shared();
    let worker = site.worker(&[]);
    let mut job = jobs::tiny("heavy");
    job["metadata"] = json!({"notes": ""});
    job["metadata"]["notes"] = json!("x".repeat((8 << 20) - job.to_string().len()));
    site.client.publish(&site.jobs, &job);

    let result = site.result();
    let told = [&result["job_id"], &result["status"], &result["errors"][0]["code"]];
    assert_eq!(told, ["heavy", "failed", "result_too_large"]);
    assert!(site.client.take(&site.dead).data == job.to_string().as_bytes());
    site.assert_working();
    assert!(worker.events("broker_lost").is_empty());
}

#[test]
fn headers_neither_overflow_a_frame_nor_route_copies() {
    let (_broker, site) = shared();
    let worker = site.worker(&[]);
    let copies = format!("{}.copies", site.jobs);
    site.client.declare(&copies, &[]);
    let copied = table(&[("CC", json!([copies]))]);
    // The first leaves no room for what we add, and the second none for what the broker adds.
    let [large, largest] =
        [130_900, 131_025].map(|bytes| table(&[("x", json!("x".repeat(bytes)))]));
    for headers in [copied, large, largest] {
        site.client.publish_with(&site.jobs, b"garbage", persistent().with_headers(headers));
        assert_eq!(site.result()["status"], "rejected");
    }
    until("three dead jobs", || site.client.depth(&site.dead) == 3);
    assert_eq!(site.client.depth(&copies), 1);
    assert_eq!(succeed(&mut site.command(&["dead", "list"], &[])).lines().count(), 3);
    assert!(worker.events("broker_lost").is_empty());
}

#[test]
fn a_small_frame_max_in_the_url_keeps_no_job_out() {
    let (_broker, site) = shared();
    let worker = site.worker(&[("AMQP__URL", &format!("{}/%2f?frame_max=8192", site.url))]);
    let large = persistent().with_headers(table(&[("x", json!("x".repeat(9_000)))]));
    site.client.publish_with(&site.jobs, jobs::tiny("wordy").to_string().as_bytes(), large);
    assert_eq!(site.result()["status"], "ok");
    assert!(worker.events("broker_lost").is_empty());
}

#[test]
fn a_reply_to_that_cannot_be_sent_is_ignored() {
    // lapin cannot send such a message.
    const PUBLISH: &str = "import pika, sys
channel = pika.BlockingConnection(pika.URLParameters(sys.argv[1])).channel()
channel.confirm_delivery()
for reply_to in 'a\\0b', 'amq.rabbitmq.reply-to.a\\0b':
    channel.basic_publish('', sys.argv[2], sys.argv[3], pika.BasicProperties(reply_to=reply_to))";
    let (_broker, site) = shared();
    let worker = site.worker(&[]);
    succeed(python().args(["-c", PUBLISH, &site.url, &site.jobs, &jobs::tiny("odd").to_string()]));
    assert_eq!([&site.result()["status"], &site.result()["status"]], ["ok", "ok"]);
    worker.nth_event("reply_to_ignored", 1);
    assert!(worker.events("broker_lost").is_empty());
}

#[test]
fn a_correlation_id_that_is_not_utf8_costs_only_its_own_job() {
    // lapin cannot send such a message.
    const PUBLISH: &str = "import pika, sys
channel = pika.BlockingConnection(pika.URLParameters(sys.argv[1])).channel()
channel.confirm_delivery()
channel.basic_publish('', sys.argv[2], sys.argv[3], pika.BasicProperties(correlation_id=b'\\xff\\xfe'))";
    let (_broker, site) = shared();
    let mut worker = site.worker(&[TWO_SLOTS, NO_GRACE]);
    site.client.publish(&site.jobs, &jobs::held("beside"));
    worker.solver(0);
    succeed(python().args(["-c", PUBLISH, &site.url, &site.jobs, &jobs::tiny("odd").to_string()]));

    let result = site.result();
    let told = [&result["job_id"], &result["status"], &result["errors"][0]["code"]];
    assert_eq!(told, ["odd", "rejected", "unreadable_properties"]);
    until("a dead job", || site.client.depth(&site.dead) == 1);
    site.client.publish_with(&site.jobs, b"behind it", persistent());
    assert_eq!(site.result()["status"], "rejected");
    until("two dead jobs", || site.client.depth(&site.dead) == 2);

    let listing = succeed(&mut site.command(&["dead", "list"], &[]));
    let dead: Vec<Value> = listing.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!([&dead[0]["job_id"], &dead[1]["code"]], ["odd", "invalid_json"]);
    assert!(dead[0]["error"].as_str().unwrap().contains("not UTF-8"));
    until("the listing to end", || site.client.depth(&site.dead) == 2);
    succeed(&mut site.command(&["dead", "retry", "odd"], &[]));
    assert_eq!(site.result()["status"], "ok");

    worker.stop();
    assert_eq!(worker.event_where("job_finished", |job| job["job_id"] == "beside")["attempt"], 1);
}
