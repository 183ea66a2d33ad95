//! The log and the listener.

use std::process::Command;

use serde_json::json;

use crate::support::{all_output, has_ended, in_project, jobs, succeed, until};
use crate::{LISTEN, shared};

#[test]
fn the_log_and_the_metrics_tell_what_was_done() {
    let (_broker, site) = shared();
    let worker = site.worker(&[LISTEN, ("HEALTH__INTERVAL", "300ms")]);
    site.client.publish_jobs(&site.jobs, [jobs::tiny("good"), json!({})]);

    let finished = worker.event("job_finished");
    let expected = json!({
        "job_id": "good", "queue": site.jobs, "attempt": 1, "outcome": "ok", "sent_to": site.results,
        "patterns_before": 2, "patterns_after": 1, "single_runs_before": 2, "single_runs_after": 0,
        "knife_changes_before": 4, "knife_changes_after": 2, "jumbos_after": 2, "waste_after": 20.0,
    });
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(&finished[name], value, "{name}");
    }
    let [solving, total] = ["elapsed_ms", "total_ms"].map(|time| finished[time].as_f64().unwrap());
    assert!(0.0 < solving && solving < total);
    assert_eq!(worker.nth_event("job_finished", 1)["code"], "missing_key");

    let health =
        worker.event_where("health", |now| now["depth_dead"] == 1 && now["jobs_rejected"] == 1);
    let expected = json!({
        "broker": "connected", "ready": true, "slots": 1, "slots_in_use": 0,
        "depth_jobs": 0, "depth_bulk": 0, "jobs_ok": 1, "jobs_failed": 0,
    });
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(&health[name], value, "{name}");
    }
    let [median, slowest] =
        ["latency_p50_ms", "latency_p99_ms"].map(|time| health[time].as_f64().unwrap());
    assert!(0.0 < median && median <= slowest);
    assert!(health["memory_bytes"].as_u64() > Some(1 << 20));

    let metrics = worker.get("/metrics").1;
    for line in [
        "slitwise_jobs_total{outcome=\"ok\"} 1",
        "slitwise_jobs_total{outcome=\"failed\"} 0",
        "slitwise_job_duration_seconds_count 2",
        "slitwise_ready 1",
        "slitwise_patterns_before_total 2",
        "slitwise_patterns_after_total 1",
        "slitwise_knife_changes_before_total 4",
        "slitwise_knife_changes_after_total 2",
    ] {
        assert!(metrics.lines().any(|other| other == line), "no {line} in {metrics}");
    }
    until("depths", || worker.get("/metrics").1.contains("queue_depth{queue=\"results\"} 2\n"));
    let solver = worker.solver(0);
    until("the idle solver to give its memory back", || has_ended(solver));
    site.client.publish(&site.jobs, &jobs::tiny("later"));
    assert_eq!(worker.nth_event("job_finished", 2)["attempt"], 1);
}

#[test]
fn the_metrics_pass_promtool_and_are_those_that_the_alerts_use() {
    let (_broker, site) = shared();
    let worker = site.worker(&[LISTEN]);
    site.assert_working();
    let (metrics, file) = (worker.get("/metrics").1, tempfile::NamedTempFile::new().unwrap());
    std::fs::write(&file, &metrics).unwrap();
    succeed(Command::new("promtool").args(["check", "metrics"]).stdin(file.reopen().unwrap()));

    let alerts = std::fs::read_to_string(in_project("config/alerts.yml")).unwrap();
    let words = alerts.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    let used: Vec<_> = words.filter(|word| word.starts_with("slitwise_")).collect();
    assert!(used.len() >= 3 && used.iter().all(|name| metrics.contains(&format!("TYPE {name} "))));
}

#[test]
fn the_log_tells_which_jobs_are_in_hand_for_how_long_and_their_best_so_far() {
    let (_broker, site) = shared();
    let worker = site.worker(&[("LOG__LEVEL", "info"), ("HEALTH__INTERVAL", "100ms")]);
    let mut job = jobs::tiny("week \"51\"\n");
    (job["metadata"], job["options"]) =
        (json!({"is": "held after solving"}), json!({"time_limit_ms": 600_000}));
    site.client.publish(&site.jobs, &job);
    assert_eq!(worker.event("job_started")["job_id"], job["job_id"]);

    let health = worker.event_where("health", |now| now["jobs_in_hand"][0]["best_patterns"] == 1);
    let held = &health["jobs_in_hand"][0];
    assert!(
        held["job_id"] == job["job_id"] && held["queue"] == site.jobs && held["attempt"] == 1,
        "{held}"
    );
    worker.event_where("health", |now| {
        now["jobs_in_hand"][0]["held_ms"].as_f64() > held["held_ms"].as_f64()
    });
    site.release("week \"51\"\n");
    worker.event_where("health", |now| now["jobs_ok"] == 1 && now["jobs_in_hand"] == json!([]));
}

#[test]
fn the_listener_is_off_by_default_and_bears_bad_clients() {
    let (_broker, site) = shared();
    assert!(site.worker(&[]).event("starting")["listen"].is_null());

    let worker = site.worker(&[LISTEN]);
    let _stalled = worker.connect();
    assert!(worker.request(b"\xff\xfe nonsense\r\n\r\n").starts_with("HTTP/1.1 405"));
    assert!(worker.request(b"HEAD /readyz HTTP/1.0\r\n\r\n").ends_with("\r\n\r\n"));
    let statuses = ["/healthz", "/readyz?verbose", "/other"].map(|path| worker.get(path).0);
    assert_eq!(statuses, [200, 200, 404]);

    let taken = worker.event("starting")["listen"].as_str().unwrap().to_owned();
    let mut second = site.starting_worker(&[("HEALTH__LISTEN", &taken)]);
    assert_eq!(second.exit_status(), Some(3));
    assert!(second.event("cannot_start")["error"].as_str().unwrap().contains("health.listen"));
}

#[test]
fn a_url_in_the_wrong_place_does_not_show_its_password() {
    let (_broker, site) = shared();
    let output = site.run(&["worker", &site.url.replace("guest:guest", "mill:hunter2")]);
    let told = all_output(&output);
    assert!(told.contains("unexpected argument") && !told.contains("hunter2"), "{told}");
    assert_eq!(output.status.code(), Some(2));
}

#[test]
fn an_unknown_setting_is_an_error_in_json() {
    let (_broker, site) = shared();
    let mut worker = site.starting_worker(&[("WORKER__SLOTZ", "2")]);
    assert_eq!(worker.exit_status(), Some(2));
    assert!(worker.event("cannot_start")["error"].as_str().unwrap().contains("slotz"));
}
