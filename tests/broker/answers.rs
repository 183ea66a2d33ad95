//! A job comes back solved, to the right place and with the right properties.

use lapin::types::AMQPValue;
use serde_json::json;

use crate::support::client::{block_on, json, persistent, table};
use crate::support::{jobs, succeed};
use crate::{HASTY, shared};

#[test]
fn a_job_on_either_queue_comes_back_reduced_and_checked() {
    let (_broker, site) = shared();
    let mut worker = site.worker(&[]);
    // The broker would refuse this if the worker had declared anything else.
    site.declare();
    let folder = tempfile::tempdir().unwrap();
    for queue in [&site.jobs, &site.bulk] {
        let mut job = jobs::tiny("week 51");
        job["metadata"] = json!({"machine": "PM3"});
        site.client.publish(queue, &job);

        let message = site.client.take(&site.results);
        let (result, properties) = (json(&message), &message.properties);
        assert!(result["after"]["patterns"].as_u64() < result["before"]["patterns"].as_u64());
        assert_eq!(result["metadata"], job["metadata"]);
        assert_eq!(properties.correlation_id(), &Some("week 51".into()));
        assert_eq!(properties.content_type(), &Some("application/json".into()));
        assert_eq!(properties.delivery_mode(), &Some(2));

        std::fs::write(folder.path().join("job"), job.to_string()).unwrap();
        std::fs::write(folder.path().join("result"), &message.data).unwrap();
        succeed(site.command(&["check", "job", "result"], &[]).current_dir(&folder));
    }
    worker.stop();
    site.assert_no_job_left();
    assert_eq!(site.client.depth(&site.dead), 0);
}

#[test]
fn ids_and_the_trace_pass_to_the_result_and_the_log() {
    let (_broker, site) = shared();
    let worker = site.worker(&[]);
    let trace = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01";
    let mut job = jobs::tiny("");
    job["job_id"].take();
    let body = job.to_string().into_bytes();
    let sent = persistent().with_message_id("m-1".into());
    let full = (sent.clone().with_correlation_id("c-1".into()).with_user_id("guest".into()))
        .with_expiration("600000".into())
        .with_headers(table(&[("traceparent", json!(trace))]));

    site.client.publish_with(&site.jobs, &body, full);
    let message = site.client.take(&site.results);
    let properties = &message.properties;
    assert_eq!(json(&message)["job_id"], "c-1");
    assert_eq!(properties.correlation_id(), &Some("c-1".into()));
    assert_eq!(properties.message_id(), &Some("m-1:ok".into()));
    assert_eq!((properties.user_id(), properties.expiration()), (&None, &None));
    let headers = properties.headers().as_ref().unwrap().inner();
    assert_eq!(headers.get("traceparent"), Some(&AMQPValue::LongString(trace.into())));
    assert_eq!(worker.event("job_finished")["traceparent"], trace);

    site.client.publish_with(&site.jobs, &body, sent);
    assert_eq!(site.result()["job_id"], "m-1");

    let [first, repeat, other] = ["a", "a", "b"].map(|id| {
        site.client.publish_with(&site.jobs, &body, persistent().with_correlation_id(id.into()));
        site.client.take(&site.results).properties.message_id().clone().unwrap()
    });
    assert!(first == repeat && first != other);
}

#[test]
fn reply_to_is_honoured_only_when_it_can_be_and_should_be() {
    let (_broker, site) = shared();
    let mut worker = site.worker(&[]);
    let (own, full) = (format!("{}.own", site.results), format!("{}.full", site.results));
    site.client.declare(&own, &[]);
    site.client
        .declare(&full, &[("x-max-length", json!(0)), ("x-overflow", json!("reject-publish"))]);
    let ask = |reply_to: &str| {
        let job = jobs::tiny(reply_to).to_string();
        site.client.publish_with(
            &site.jobs,
            job.as_bytes(),
            persistent().with_reply_to(reply_to.into()),
        );
    };

    ask(&own);
    assert_eq!(json(&site.client.take(&own))["status"], "ok");
    let made_up =
        ["amq.rabbitmq.reply-to.x", "amq.rabbitmq.reply-to.%%.y", "amq.rabbitmq.reply-tox"];
    for unusable in ["gone", &full, &site.jobs, &site.bulk, &site.dead, &site.control]
        .into_iter()
        .chain(made_up)
    {
        ask(unusable);
        assert_eq!(site.result()["job_id"], unusable);
        worker.event_where("reply_to_ignored", |event| event["reply_to"] == unusable);
    }
    worker.stop();
    assert!(worker.events("broker_lost").is_empty());

    let _worker = site.worker(&[("WORKER__REPLY_TO", "false")]);
    ask(&own);
    assert_eq!(site.result()["job_id"], own);
    assert_eq!([site.client.depth(&own), site.client.depth(&site.dead)], [0, 0]);
}

#[test]
fn a_direct_reply_arrives_once_or_else_goes_to_the_result_queue() {
    const DIRECT: &str = "amq.rabbitmq.reply-to";
    let (_broker, site) = shared();
    let mut worker = site.worker(&[]);
    let mut replies = site.client.stream(DIRECT);
    let ask = |id| {
        let job = jobs::tiny(id).to_string();
        site.client.publish_with(
            &site.jobs,
            job.as_bytes(),
            persistent().with_reply_to(DIRECT.into()),
        );
    };
    ask("here");
    assert_eq!(json(&replies.next().unwrap())["job_id"], "here");
    worker.stop();

    ask("gone");
    block_on(site.client.channel().close(200, "".into())).unwrap();
    let _worker = site.worker(&[]);
    assert_eq!(site.result()["job_id"], "gone");
}

#[test]
fn a_long_time_limit_is_clamped_with_a_warning() {
    let (_broker, site) = shared();
    let _worker = site.worker(&[HASTY]);
    site.client.publish(&site.jobs, &jobs::held("long"));
    let result = site.result();
    assert_eq!([&result["status"], &result["stop_reason"]], ["ok", "time_limit"]);
    assert_eq!(result["warnings"][0]["code"], "time_limit_clamped");
}
