//! A broker that is down, restarted, frozen, cut off or short of memory.

use std::thread::sleep;
use std::time::Duration;

use crate::support::client::{json, persistent};
use crate::support::proxy::Proxy;
use crate::support::{has_ended, jobs, signal, until};
use crate::{LISTEN, NO_GRACE, alone, shared};

const QUICK_HEARTBEAT: (&str, &str) = ("AMQP__HEARTBEAT", "1s");

#[test]
fn the_worker_outlasts_a_broker_that_is_killed_or_down_at_the_start() {
    let (mut broker, site) = alone();
    let mut busy = site.worker(&[NO_GRACE, LISTEN]);
    broker.let_new_queues_reach_the_disk();
    site.client.publish(&site.jobs, &jobs::endless("in hand"));
    site.client.publish(&site.jobs, &jobs::tiny("queued"));
    let solver = busy.solver(0);

    broker.kill();
    busy.event("broker_lost");
    until("the lost job's solver to stop", || has_ended(solver));
    let readiness = [busy.get("/healthz").0, busy.get("/readyz").0];
    let mut late = site.starting_worker(&[NO_GRACE]);
    let waits =
        [0, 6].map(|place| late.nth_event("broker_unavailable", place)["retry_in_ms"].as_u64());
    broker.revive();
    assert_eq!(readiness, [200, 503]);
    assert!(waits[0] <= Some(50) && (Some(250)..=Some(500)).contains(&waits[1]), "{waits:?}");

    busy.nth_event("ready", 1);
    late.event("ready");
    assert_eq!(site.result()["job_id"], "queued");
    busy.stop();
    late.stop();
    let result = site.result();
    assert_eq!([&result["job_id"], &result["status"]], ["in hand", "ok"]);
    site.assert_no_job_left();
}

#[test]
fn a_frozen_broker_is_noticed_and_waited_for() {
    let (broker, site) = alone();
    let mut worker = site.worker(&[QUICK_HEARTBEAT, NO_GRACE, ("AMQP__TIMEOUT", "2s")]);
    site.client.publish(&site.jobs, &jobs::endless("in hand"));
    let solver = worker.solver(0);

    broker.signal("STOP");
    worker.event("broker_lost");
    until("the lost job's solver to stop", || has_ended(solver));
    let unavailable = worker.event("broker_unavailable");
    broker.signal("CONT");
    assert_eq!(unavailable["cause"], "timeout");

    worker.solver(1);
    worker.stop();
    assert_eq!(site.result()["status"], "ok");
    site.assert_no_job_left();
}

#[test]
fn a_cut_between_publish_and_confirm_gives_a_repeat_and_no_loss() {
    let (broker, site) = shared();
    let proxy = Proxy::to(broker.port());
    let mut worker = site.worker(&[("AMQP__URL", &proxy.url)]);
    proxy.silence_after(b"stop_reason");
    site.client.publish(&site.jobs, &jobs::tiny("twice"));
    let first = site.client.take(&site.results);
    assert!(worker.events("job_finished").is_empty(), "acknowledged with no confirm");

    proxy.cut();
    let second = site.client.take(&site.results);
    assert_eq!(json(&second)["job_id"], "twice");
    assert_eq!(first.properties.message_id(), second.properties.message_id());
    assert_eq!(worker.event("job_finished")["attempt"], 2);
    worker.event("job_requeued");
    worker.stop();
    site.assert_no_job_left();
}

#[test]
fn one_fault_uses_one_attempt_however_many_slots_are_idle() {
    let (broker, site) = shared();
    let proxy = Proxy::to(broker.port());
    let settings =
        [("AMQP__URL", &*proxy.url), ("WORKER__SLOTS", "8"), ("WORKER__MAX_ATTEMPTS", "9")];
    let worker = site.worker(&settings);
    site.client.publish(&site.jobs, &jobs::endless("in hand"));
    for cuts in 0..5 {
        worker.nth_event("ready", cuts);
        assert_eq!(worker.nth_event("job_started", cuts)["attempt"], cuts + 1);
        proxy.cut();
    }
}

#[test]
fn a_reply_queue_that_never_confirms_is_given_up_on() {
    let (broker, site) = shared();
    let stalled = format!("{}.stalled", site.results);
    site.client.declare(&stalled, &[("x-queue-type", "quorum".into())]);
    broker.ctl(&["eval", &format!("sys:suspend(whereis('%2F_{stalled}')).")]);
    let worker = site.worker(&[("AMQP__TIMEOUT", "3s")]);
    let job = jobs::tiny("held up").to_string();
    site.client.publish_with(
        &site.jobs,
        job.as_bytes(),
        persistent().with_reply_to(stalled.as_str().into()),
    );
    assert_eq!(site.result()["job_id"], "held up");
    assert_eq!(worker.event("reply_to_ignored")["reply_to"], stalled);
    assert_eq!(worker.event("job_finished")["attempt"], 1);
}

#[test]
fn a_confirm_that_never_comes_is_not_waited_for_without_end() {
    let (broker, site) = shared();
    let proxy = Proxy::to(broker.port());
    site.declare();
    let worker = site.worker(&[("AMQP__URL", &proxy.url), ("AMQP__TIMEOUT", "2s")]);
    proxy.silence_after(b"stop_reason");
    site.client.publish(&site.jobs, &jobs::tiny("unconfirmed"));
    assert_eq!(worker.event("broker_lost")["cause"], "timeout");
    proxy.cut();
    assert_eq!(worker.event("job_finished")["outcome"], "ok");
}

#[test]
fn a_job_taken_back_at_the_consumer_timeout_is_no_longer_solved() {
    let (broker, site) = alone();
    let set = |timeout_ms: u32| {
        let settings =
            format!("[{{consumer_timeout, {timeout_ms}}}, {{channel_tick_interval, 250}}]");
        broker.ctl(&["eval", &format!("application:set_env([{{rabbit, {settings}}}]).")]);
    };
    // A channel keeps the timeout that it was opened under.
    set(500);
    let mut worker = site.worker(&[NO_GRACE]);
    set(1_800_000);
    site.client.publish(&site.jobs, &jobs::endless("too slow"));
    let solver = worker.solver(0);

    let loss = worker.event("broker_lost");
    assert!(loss["error"].as_str().unwrap().contains("timed out"), "{loss}");
    until("the lost job's solver to stop", || has_ended(solver));
    worker.solver(1);
    worker.stop();
    assert_eq!(site.result()["status"], "ok");
}

#[test]
fn a_memory_alarm_delays_a_result_and_costs_no_attempt() {
    let (broker, site) = alone();
    let mut worker = site.worker(&[QUICK_HEARTBEAT, LISTEN, ("AMQP__TIMEOUT", "2s")]);
    site.assert_working();
    // Holding the solver holds the result back until the alarm is on.
    site.client.publish(&site.jobs, &jobs::hard("delayed", 1_000));
    let solver = worker.solver(1);
    signal(solver, "STOP");
    broker.ctl(&["set_vm_memory_high_watermark", "0"]);
    signal(solver, "CONT");

    worker.event("broker_blocked");
    let readiness = worker.get("/readyz");
    // Longer than both the timeout and two heartbeats.
    sleep(Duration::from_secs(5));
    let finished = worker.events("job_finished").len();
    broker.ctl(&["set_vm_memory_high_watermark", "0.4"]);
    assert_eq!((readiness.0, finished), (503, 1));

    assert_eq!(site.result()["job_id"], "delayed");
    worker.event("broker_unblocked");
    assert_eq!(worker.get("/readyz").0, 200);
    worker.stop();
    assert!(worker.events("broker_lost").is_empty());
    site.assert_no_job_left();
}

#[test]
fn heartbeats_go_on_while_every_core_is_busy_running_or_draining() {
    let (_broker, site) = alone();
    let cores = std::thread::available_parallelism().unwrap().get();
    let slots = cores.to_string();
    let settings = [QUICK_HEARTBEAT, ("WORKER__SLOTS", &slots), ("WORKER__SHUTDOWN_GRACE", "4s")];
    let mut worker = site.worker(&settings);
    site.client.publish_jobs(&site.jobs, (0..cores).map(|_| jobs::endless("busy")));
    worker.solver(cores - 1);
    sleep(Duration::from_secs(4));
    worker.stop();

    assert!(worker.events("broker_lost").is_empty());
    for _ in 0..cores {
        assert_eq!(site.result()["stop_reason"], "interrupted");
    }
    site.assert_no_job_left();
}
