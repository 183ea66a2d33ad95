//! `slitwise submit`.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::shared;
use crate::support::proxy::Proxy;
use crate::support::site::Site;
use crate::support::{all_output, jobs, signal, succeed, until};

const BULK: [&str; 6] = ["submit", "--bulk", "--wait", "--out", "out", "plans"];

/// A folder with `plans/ID.json` for each job.
fn folder_of(jobs: impl IntoIterator<Item = Value>) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("plans")).unwrap();
    jobs.into_iter().for_each(|job| write(&folder, &job));
    folder
}

fn write(folder: &TempDir, job: &Value) {
    let name = format!("plans/{}.json", job["job_id"].as_str().unwrap());
    std::fs::write(folder.path().join(name), job.to_string()).unwrap();
}

fn in_folder(site: &Site, folder: &TempDir, arguments: &[&str]) -> Command {
    let mut command = site.command(arguments, &[]);
    command.current_dir(folder).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn saved(folder: &TempDir, id: &str) -> Option<Value> {
    let path = Path::new("out").join(format!("{id}.result.json"));
    Some(serde_json::from_slice(&std::fs::read(folder.path().join(path)).ok()?).unwrap())
}

#[test]
fn jobs_published_before_any_worker_are_kept_and_each_is_a_new_message() {
    let (_broker, site) = shared();
    let folder = folder_of([jobs::tiny("early")]);
    succeed(&mut in_folder(&site, &folder, &["submit", "plans/early.json", "plans"]));
    assert_eq!(site.client.depth(&site.jobs), 2);

    let _worker = site.worker(&[]);
    let [first, second] = [(); 2].map(|()| site.client.take(&site.results).properties);
    assert_eq!(first.correlation_id(), &Some("early".into()));
    assert_ne!(first.message_id(), second.message_id());
}

#[test]
fn wait_prints_its_own_results_and_takes_no_others() {
    let (_broker, site) = shared();
    let _worker = site.worker(&[]);
    site.client.publish(&site.jobs, &jobs::tiny("good"));
    let folder = folder_of([jobs::tiny("good"), json!({"job_id": "bad"})]);
    let output = in_folder(&site, &folder, &["submit", "--wait", "plans"]).output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{}", all_output(&output));

    let printed = String::from_utf8(output.stdout).unwrap();
    let results: Vec<Value> = printed.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(
        results.iter().map(|result| &result["status"]).collect::<Vec<_>>(),
        ["rejected", "ok"]
    );
    assert_eq!(site.client.depth(&site.results), 1);
}

#[test]
fn after_an_interruption_the_job_is_still_solved_and_its_result_goes_to_the_result_queue() {
    let (_broker, site) = shared();
    site.declare();
    let folder = folder_of([jobs::tiny("late")]);
    let submit = in_folder(&site, &folder, &["submit", "--wait", "plans"]).spawn().unwrap();
    until("the job", || site.client.depth(&site.jobs) == 1);
    signal(submit.id(), "TERM");
    let output = submit.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(all_output(&output).contains("1 unanswered"), "{}", all_output(&output));

    let _worker = site.worker(&[]);
    let result = site.result();
    assert_eq!([&result["job_id"], &result["status"]], ["late", "ok"]);
}

#[test]
fn a_timeout_ends_the_wait() {
    let (_broker, site) = shared();
    let folder = folder_of([jobs::tiny("late")]);
    let output = in_folder(&site, &folder, &["submit", "--wait", "--timeout", "1s", "plans"])
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(all_output(&output).contains("--timeout was reached"), "{}", all_output(&output));
}

#[test]
fn with_cancel_on_exit_the_unanswered_jobs_are_cancelled() {
    let (_broker, site) = shared();
    let worker = site.worker(&[]);
    let folder = folder_of([jobs::tiny("a"), jobs::held("b"), jobs::held("c")]);
    let submit = in_folder(&site, &folder, &["submit", "--wait", "--cancel-on-exit", "plans"])
        .spawn()
        .unwrap();
    worker.solver(1);
    signal(submit.id(), "INT");
    let output = submit.wait_with_output().unwrap();
    assert!(all_output(&output).contains("2 unanswered, and cancelled"), "{}", all_output(&output));
    for _ in ["b", "c"] {
        assert_eq!(site.result()["errors"][0]["code"], "cancelled");
    }
}

#[test]
fn a_wait_gets_the_result_that_came_while_it_was_cut_off() {
    let (broker, site) = shared();
    let (worker, proxy) = (site.worker(&[]), Proxy::to(broker.port()));
    let folder = folder_of([jobs::held("a")]);
    let arguments = ["submit", "--wait", "plans", "--url", &proxy.url];
    let mut submit = in_folder(&site, &folder, &arguments).spawn().unwrap();
    // The id is printed once the job is confirmed.
    let mut told = BufReader::new(submit.stderr.take().unwrap()).lines();
    let id = told.next().unwrap().unwrap();
    proxy.close();
    site.release("a");
    let finished = worker.event("job_finished");
    assert_eq!(id, format!("{} a", finished["message_id"].as_str().unwrap()));
    proxy.cut();

    let output = submit.wait_with_output().unwrap();
    assert!(output.status.success() && all_output(&output).contains(r#""status":"ok""#));
    assert_eq!((worker.events("job_started").len(), site.client.depth(&site.results)), (1, 0));
    assert!(site.client.look_for(finished["sent_to"].as_str().unwrap()).is_none());
}

#[test]
fn an_interrupted_wait_loses_no_result_even_to_a_reader_that_stalls() {
    let (_broker, site) = shared();
    let worker = site.worker(&[]);
    // Far more than a pipe holds.
    let folder = folder_of((0..300).map(|number| jobs::tiny(&format!("plan-{number:03}"))));
    write(&folder, &jobs::held("unanswered"));
    let submit = in_folder(&site, &folder, &["submit", "--wait", "plans"]).spawn().unwrap();
    worker.nth_event("job_finished", 299);
    signal(submit.id(), "INT");
    let output = submit.wait_with_output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout).lines().count(), 300);
    assert!(all_output(&output).contains("(1 unanswered"));
}

#[test]
fn a_resume_sends_failed_jobs_again_and_with_resend_those_that_vanished() {
    let (_broker, site) = shared();
    site.declare();
    let folder = folder_of([jobs::tiny("purged")]);
    let first = in_folder(&site, &folder, &BULK).spawn().unwrap();
    let journal = || std::fs::read_to_string(folder.path().join("out/.slitwise-journal"));
    until("the job to be sent", || journal().is_ok_and(|journal| journal.contains("sent")));
    signal(first.id(), "INT");
    assert!(all_output(&first.wait_with_output().unwrap()).contains("--resend"));
    site.client.take(&site.bulk);

    let worker = site.worker(&[]);
    succeed(in_folder(&site, &folder, &BULK).arg("--resend"));
    let failed = json!({"schema_version": 1, "status": "failed", "elapsed_ms": 1, "version": "0"});
    std::fs::write(folder.path().join("out/purged.result.json"), failed.to_string()).unwrap();
    succeed(&mut in_folder(&site, &folder, &BULK));
    assert_eq!(saved(&folder, "purged").unwrap()["status"], "ok");
    worker.nth_event("job_finished", 1);
}

#[test]
fn a_full_queue_is_an_error_and_not_a_silent_loss() {
    let (_broker, site) = shared();
    let full = [("x-max-length", json!(0)), ("x-overflow", json!("reject-publish"))];
    site.client.declare(&site.jobs, &full);
    let folder = folder_of([jobs::tiny("refused")]);
    let output = in_folder(&site, &folder, &["submit", "--passive", "plans"]).output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(all_output(&output).contains("did not take refused"), "{}", all_output(&output));
}

#[test]
fn a_bulk_run_resumes_and_does_no_job_twice() {
    let (_broker, site) = shared();
    let ids: Vec<String> = (0..100).map(|number| format!("plan-{number:03}")).collect();
    let folder = folder_of(ids.iter().map(|id| jobs::tiny(id)));
    write(&folder, &jobs::held("plan-050"));
    let worker = site.worker(&[]);

    let first = in_folder(&site, &folder, &BULK).spawn().unwrap();
    until("half the results", || saved(&folder, "plan-049").is_some());
    let rival = in_folder(&site, &folder, &BULK).output().unwrap();
    assert!(all_output(&rival).contains("another `slitwise submit`"), "{}", all_output(&rival));
    signal(first.id(), "INT");
    let first = first.wait_with_output().unwrap();
    assert!(all_output(&first).contains("50 unanswered; run the same"), "{}", all_output(&first));

    // The rest are answered while nobody is there to collect them.
    site.release("plan-050");
    worker.nth_event("job_finished", 99);
    let totals = succeed(&mut in_folder(&site, &folder, &BULK));
    assert!(totals.contains("100 ok, 0 rejected, 0 failed"), "{totals}");
    let results: Vec<Value> = ids.iter().map(|id| saved(&folder, id).unwrap()).collect();
    assert!(results.iter().zip(&ids).all(|(result, id)| result["job_id"] == *id));
    let patterns =
        |side| results.iter().map(|result| result[side]["patterns"].as_u64().unwrap()).sum::<u64>();
    assert!(
        totals.contains(&format!(" {} saved", patterns("before") - patterns("after"))),
        "{totals}"
    );
    assert_eq!(worker.events("job_started").len(), 100);

    // Only a job that has changed, or whose result has gone, is done again.
    let mut changed = jobs::tiny("plan-050");
    changed["metadata"] = json!({"revision": 2});
    write(&folder, &changed);
    std::fs::remove_file(folder.path().join("out/plan-007.result.json")).unwrap();
    succeed(&mut in_folder(&site, &folder, &BULK));
    assert_eq!(saved(&folder, "plan-050").unwrap()["metadata"], changed["metadata"]);
    assert_eq!(worker.events("job_started").len(), 102);
    assert_eq!(site.client.depth(&site.results), 0);
}

#[test]
fn on_a_terminal_a_bulk_run_shows_its_progress_and_the_time_left() {
    let (_broker, site) = shared();
    let _worker = site.worker(&[]);
    let folder = folder_of([jobs::tiny("a"), jobs::tiny("b"), jobs::held("c")]);
    let submit = in_folder(&site, &folder, &BULK);
    let screen = crate::terminal::until_shown_then_ctrl_c(&submit, " left");
    assert!(screen.contains("/3 answered") && screen.contains("interrupted"), "{screen}");
}

#[test]
fn a_bulk_run_outlasts_a_lost_connection() {
    let (broker, site) = shared();
    site.declare();
    let (proxy, folder) = (Proxy::to(broker.port()), folder_of(["a", "b"].map(jobs::tiny)));
    let submit = in_folder(&site, &folder, &BULK).args(["--url", &proxy.url]).spawn().unwrap();
    until("both jobs", || site.client.depth(&site.bulk) == 2);
    proxy.cut();

    let _worker = site.worker(&[]);
    let output = submit.wait_with_output().unwrap();
    assert!(output.status.success(), "{}", all_output(&output));
    assert!(all_output(&output).contains("trying again"));
    assert!(saved(&folder, "a").is_some() && saved(&folder, "b").is_some());
}
