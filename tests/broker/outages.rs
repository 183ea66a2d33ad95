//! A broker that is down, restarted, frozen, cut off or short of memory.

use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use crate::support::client::{json, persistent};
use crate::support::proxy::Proxy;
use crate::support::site::Site;
use crate::support::worker::Worker;
use crate::support::{all_output, jobs, until};
use crate::{LISTEN, alone, shared};

const QUICK_HEARTBEAT: (&str, &str) = ("AMQP__HEARTBEAT", "1s");

/// Shows that the worker began its one job once and answered it once, and that nothing is left.
#[track_caller]
fn assert_solved_once(site: &Site, worker: &mut Worker) {
    assert_eq!(site.result()["status"], "ok");
    assert_eq!(worker.event("job_finished")["attempt"], 1);
    until("the job to be reclaimed", || site.client.depth(&site.jobs) == 0);
    worker.stop();
    site.assert_no_job_left();
    let left = [&site.results, &site.dead].map(|queue| site.client.depth(queue));
    assert_eq!((worker.events("job_started").len(), left), (1, [0, 0]));
}

#[test]
fn the_worker_outlasts_a_broker_that_is_killed_or_down_at_the_start() {
    let (mut broker, site) = alone();
    let mut busy = site.worker(&[LISTEN]);
    broker.let_new_queues_reach_the_disk();
    site.client.publish(&site.jobs, &jobs::held("in hand"));
    busy.solver(0);

    broker.kill();
    busy.event("broker_lost");
    site.release("in hand");
    let readiness = [busy.get("/healthz").0, busy.get("/readyz").0];
    let elsewhere = Site::new(&broker.url);
    let late = elsewhere.starting_worker(&[]);
    let waits =
        [0, 6].map(|place| late.nth_event("broker_unavailable", place)["retry_in_ms"].as_u64());
    broker.revive();
    assert_eq!(readiness, [200, 503]);
    assert!(waits[0] <= Some(50) && (Some(250)..=Some(500)).contains(&waits[1]), "{waits:?}");

    busy.event("job_reclaimed");
    assert_solved_once(&site, &mut busy);
    late.event("ready");
    elsewhere.assert_working();
}

#[test]
fn a_restart_under_many_workers_parks_no_job_and_a_wait_rides_it_out() {
    let (mut broker, site) = alone();
    let workers = [(); 6].map(|()| site.worker(&[("AMQP__TIMEOUT", "3m")]));
    let job = tempfile::Builder::new().suffix(".json").tempfile().unwrap();
    std::fs::write(&job, jobs::held("long").to_string()).unwrap();
    let mut submit = site.command(&["submit", "--wait", job.path().to_str().unwrap()], &[]);
    let submit = submit.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    until("the job to start", || {
        workers.iter().any(|worker| !worker.events("job_started").is_empty())
    });

    broker.restart();
    workers.iter().for_each(|worker| drop(worker.nth_event("ready", 1)));
    site.release("long");
    let output = submit.wait_with_output().unwrap();
    assert!(output.status.success(), "{}", all_output(&output));
    for mut worker in workers {
        worker.stop();
        assert!(worker.events("job_started").iter().all(|job| job["attempt"] == 1));
        // The stream is "not found" for a moment as the broker starts.
        assert!(worker.events("control_unavailable").is_empty());
    }
    assert_eq!(site.client.depth(&site.dead), 0);
}

#[test]
fn a_frozen_broker_is_noticed_and_waited_for() {
    let (broker, site) = alone();
    let mut worker = site.worker(&[QUICK_HEARTBEAT, ("AMQP__TIMEOUT", "2s")]);
    site.client.publish(&site.jobs, &jobs::held("in hand"));
    worker.solver(0);

    broker.signal("STOP");
    let earlier = worker.events("broker_unavailable").len();
    let unavailable = worker.nth_event("broker_unavailable", earlier);
    broker.signal("CONT");
    assert_eq!(unavailable["cause"], "timeout");

    worker.event("job_reclaimed");
    site.release("in hand");
    assert_solved_once(&site, &mut worker);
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
    worker.event("job_requeued");
    worker.event("job_reclaimed");
    worker.stop();
    site.assert_no_job_left();
}

#[test]
fn more_cuts_than_the_delivery_limit_neither_park_a_job_nor_start_it_over() {
    let (broker, site) = shared();
    let proxy = Proxy::to(broker.port());
    let no_control = ("QUEUES__CONTROL", &*site.dead);
    let mut worker = site.worker(&[("AMQP__URL", &proxy.url), ("WORKER__SLOTS", "8"), no_control]);
    site.client.publish(&site.jobs, &jobs::held("in hand"));
    worker.solver(0);
    for cuts in 0..13 {
        proxy.cut();
        worker.nth_event("job_reclaimed", cuts);
        // A renewal publishes a copy and then acknowledges the original. A cut in between leaves both.
        until("any renewal to end", || proxy.unacknowledged() == 1);
        assert_eq!(site.client.depth(&site.jobs), 0);
    }
    site.release("in hand");
    assert_solved_once(&site, &mut worker);
    assert!(worker.events("job_rescued").is_empty());
}

#[test]
fn a_job_that_one_worker_after_another_loses_is_not_parked() {
    let (broker, site) = shared();
    site.declare();
    site.client.publish(&site.bulk, &jobs::held("passed on"));
    let start = || {
        let proxy = Proxy::to(broker.port());
        let worker = site.worker(&[("AMQP__URL", &proxy.url)]);
        assert!(worker.event("job_started")["attempt"].as_u64() <= Some(2));
        (proxy, worker)
    };
    let mut holder = start();
    for _ in 0..12 {
        holder.0.close();
        let (proxy, survivor) = std::mem::replace(&mut holder, start());
        proxy.cut();
        survivor.nth_event("ready", 1);
    }
    site.release("passed on");
    assert_eq!((&site.result()["status"], site.client.depth(&site.dead)), (&"ok".into(), 0));
}

#[test]
fn a_lost_job_is_answered_even_if_another_comes_in_its_place() {
    let (broker, site) = shared();
    let proxy = Proxy::to(broker.port());
    let worker = site.worker(&[("AMQP__URL", &proxy.url)]);
    site.client.publish(&site.jobs, &jobs::held("lost"));
    worker.solver(0);
    proxy.close();
    site.client.take(&site.jobs);
    site.client.publish(&site.jobs, &jobs::tiny("next"));
    proxy.cut();
    assert_eq!(worker.event("job_handed_back")["cause"], "no_free_slot");
    site.release("lost");
    assert_eq!([&site.result()["job_id"], &site.result()["job_id"]], ["lost", "next"]);
}

#[test]
fn a_worker_that_is_stopping_waits_for_the_broker_to_take_its_result() {
    let (broker, site) = shared();
    let proxy = Proxy::to(broker.port());
    let mut worker = site.worker(&[("AMQP__URL", &proxy.url), ("WORKER__SHUTDOWN_GRACE", "10m")]);
    site.client.publish(&site.jobs, &jobs::held("last"));
    worker.solver(0);
    proxy.close();
    worker.signal("TERM");
    site.release("last");
    worker.event("broker_unavailable");
    proxy.cut();
    assert_eq!((worker.exit_status(), &site.result()["status"]), (Some(0), &"ok".into()));
}

#[test]
fn a_job_that_the_broker_gives_up_on_in_an_outage_is_taken_back() {
    let (broker, site) = shared();
    let proxy = Proxy::to(broker.port());
    let worker = site.worker(&[("AMQP__URL", &proxy.url)]);
    proxy.close();
    until("the worker to be gone", || site.client.consumers(&site.bulk) == 0);
    site.client.publish(&site.dead, &jobs::tiny("dead for good"));
    site.send(&site.bulk, &jobs::tiny("bounced"));
    site.client.bounce(&site.bulk);
    until("the broker to give up", || site.client.depth(&site.dead) == 2);
    // A listing publishes each dead job again, which must not hide how it died.
    assert!(site.run(&["dead", "list"]).status.success());

    proxy.cut();
    assert_eq!(worker.event("job_rescued")["message_id"], "bounced");
    assert_eq!(site.client.take(&site.results).properties.message_id(), &Some("bounced:ok".into()));
    assert_eq!(json(&site.client.take(&site.dead))["job_id"], "dead for good");
    assert_eq!(site.client.depth(&site.dead), 0);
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
fn a_job_that_outlasts_the_consumer_timeout_is_solved_once() {
    let (broker, site) = alone();
    broker.set("{consumer_timeout, 500}, {channel_tick_interval, 250}");
    let mut worker = site.worker(&[]);
    site.client.publish(&site.jobs, &jobs::held("slow"));
    let loss = worker.nth_event("broker_lost", 3);
    broker.set("{consumer_timeout, 1800000}");
    assert!(loss["error"].as_str().unwrap().contains("timed out"), "{loss}");

    site.release("slow");
    until("the job to be reclaimed", || {
        !worker.events("job_finished").is_empty()
            && worker.events("job_reclaimed").len() == worker.events("job_requeued").len()
    });
    assert_eq!(site.result()["status"], "ok");
    worker.stop();
    assert_eq!((worker.events("job_started").len(), site.client.depth(&site.dead)), (1, 0));
}

/// The proxy cancels the consumer and the broker does not, so it goes on as a revived one would.
#[test]
fn a_consumer_cancelled_at_its_timeout_hides_no_job_and_has_none_solved_again() {
    let (broker, site) = shared();
    let proxy = Proxy::to(broker.port());
    let mut worker = site.worker(&[("AMQP__URL", &proxy.url)]);
    site.client.publish(&site.jobs, &jobs::held("slow"));
    worker.solver(0);
    proxy.cancel_consumer_of(&site.jobs);
    worker.event("consumer_cancelled");
    site.release("slow");
    assert_eq!(worker.event("broker_lost")["cause"], "delivery_lost");
    worker.event("job_reclaimed");
    assert_eq!(site.client.consumers(&site.jobs), 1);
    assert_solved_once(&site, &mut worker);
}

#[test]
fn a_memory_alarm_delays_a_result_and_costs_no_attempt() {
    let (broker, site) = alone();
    let mut worker = site.worker(&[("AMQP__HEARTBEAT", "2s"), LISTEN, ("AMQP__TIMEOUT", "3s")]);
    site.assert_working();
    site.client.publish(&site.jobs, &jobs::held("delayed"));
    worker.solver(1);
    broker.ctl(&["set_vm_memory_high_watermark", "0"]);
    site.release("delayed");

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
fn heartbeats_go_on_while_every_core_is_busy_and_the_worker_drains() {
    let (_broker, site) = shared();
    let cores = std::thread::available_parallelism().unwrap().get();
    let slots = cores.to_string();
    let settings =
        [("AMQP__HEARTBEAT", "2s"), ("WORKER__SLOTS", &slots), ("WORKER__SHUTDOWN_GRACE", "7s")];
    let mut worker = site.worker(&settings);
    // A solver that is done early is held, so the worker always has these jobs to the end.
    let mut job = jobs::hard("busy", 600_000);
    job["metadata"] = serde_json::json!({"is": "held after solving"});
    site.client.publish_jobs(&site.jobs, std::iter::repeat_n(job, cores));
    worker.solver(cores - 1);
    worker.stop();

    assert!(worker.events("broker_lost").is_empty());
    for _ in 0..cores {
        assert_eq!(site.result()["status"], "ok");
    }
    site.assert_no_job_left();
}
