//! `reduce`, `check` and `report`: formats, flags and exit statuses.

use crate::{BY_WORK, reduce, slitwise};

const JOB: &str = r#"{"jumbo_width": 10, "patterns": [{"count": 1, "reels": [4, 4]}, {"count": 1, "reels": [5, 5]}]}"#;

#[test]
fn every_example_is_solved_checked_and_drawn() {
    let problems = (1..=4).map(|number| format!("problem-{number}.json"));
    let tables = ["plan.csv", "orders.csv"].map(|name| format!("{name} --jumbo-width 5600"));
    for example in problems.chain(tables) {
        let solved = slitwise(&format!("reduce examples/{example} {BY_WORK}"), "");
        assert_eq!(solved.status, 0, "{}", solved.stdout);
        assert_eq!(solved.json()["job_id"], example.split('.').next().unwrap());
        let checked = slitwise(&format!("check examples/{example} -"), &solved.stdout);
        assert_eq!((checked.status, checked.stdout.as_str()), (0, "ok\n"));
        let drawn = slitwise(&format!("report examples/{example} -"), &solved.stdout);
        assert!(drawn.status == 0 && drawn.stdout.starts_with("<!DOCTYPE html>"));
    }
}

#[test]
fn a_wrong_result_fails_its_check_and_is_not_drawn() {
    let right = slitwise(&format!("reduce examples/problem-1.json {BY_WORK}"), "").stdout;
    for (wrong, expected) in [
        (right.replace("\"jumbos\":5", "\"jumbos\":4"), "after.jumbos: is 4, but should be 5"),
        (right.replace("problem-1", "problem-9"), "no result has this job's job_id"),
        (right.replace("\"count\":", "\"count\":-"), "not a result message"),
    ] {
        let checked = slitwise("check examples/problem-1.json -", &wrong);
        assert!(checked.status == 1 && checked.stdout.contains(expected), "{}", checked.stdout);
        let drawn = slitwise("report examples/problem-1.json -", &wrong);
        assert!(drawn.status == 1 && drawn.stdout.is_empty() && drawn.stderr.contains(expected));
    }
}

#[test]
fn flags_override_the_job() {
    assert_eq!(reduce("", JOB).json()["after"]["patterns"], 1);
    assert_eq!(reduce("--stages sequence", JOB).json()["after"]["patterns"], 2);
    let ruled = reduce("--max-distinct-widths 1 --knife-positions 4,8", JOB).json();
    assert_eq!([&ruled["after"]["patterns"], &ruled["before"]["knife_changes"]], [2, 2]);
}

#[test]
fn each_line_gets_a_result_and_the_worst_sets_the_exit_status() {
    let outcome = reduce("", &format!("{JOB}\n{{}}\n{JOB}\n"));
    let is_ok: Vec<_> =
        outcome.stdout.lines().map(|line| line.contains(r#""status":"ok""#)).collect();
    assert_eq!((outcome.status, is_ok), (1, vec![true, false, true]));
    assert_eq!(outcome.stderr, "", "a progress line is for a terminal only");
}

#[test]
fn usage_faults_exit_with_two_and_lose_no_other_job() {
    let missing = slitwise(&format!("reduce absent.json - {BY_WORK}"), JOB);
    assert_eq!((missing.status, missing.json()["status"].as_str()), (2, Some("ok")));
    assert!(missing.stderr.contains("cannot read absent.json"));
    for arguments in ["reduce", "reduce - --time-limit 5", "reduce - --min-run 0", "check - -"] {
        assert_eq!(slitwise(arguments, JOB).status, 2, "{arguments}");
    }
    let several = reduce("--format svg", &format!("{JOB}\n{JOB}"));
    assert_eq!((several.status, several.stdout.as_str()), (2, ""));
}

#[test]
fn a_rejected_job_leaves_a_document_empty_and_says_why() {
    let outcome = reduce("--format html --jumbo-width 9", JOB);
    assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""));
    assert!(outcome.stderr.contains("patterns[1]: is 1 too wide"));
}

#[test]
fn results_in_any_order_are_paired_with_jobs_that_have_no_id() {
    let folder = tempfile::tempdir().unwrap();
    let night = folder.path().join("night.jsonl").display().to_string();
    std::fs::write(&night, format!("{JOB}\n{}\n", JOB.replace("10", "11"))).unwrap();
    let results = slitwise(&format!("reduce {night} {BY_WORK}"), "").stdout;
    let reversed: Vec<&str> = results.lines().rev().collect();
    assert_eq!(slitwise(&format!("check {night} -"), &reversed.join("\n")).stdout, "ok\n");
}

#[test]
fn the_report_of_a_rejected_result_gives_its_errors() {
    let rejected = slitwise("reduce examples/problem-1.json --jumbo-width 5", "").stdout;
    let drawn = slitwise("report examples/problem-1.json -", &rejected);
    assert!(drawn.status == 1 && drawn.stderr.contains("too wide"), "{}", drawn.stderr);
}

#[test]
fn a_terminal_shows_the_best_so_far_and_then_the_cutting_sheet() {
    let reduce = crate::command("reduce examples/problem-4.json --time-limit 1h --threads 1");
    let screen = crate::terminal::until_shown_then_ctrl_c(&reduce, "patterns so far");
    assert!(screen.contains("interrupted after") && screen.contains("knives"), "{screen}");
}

/// The watcher's thread exists only while a job is being solved, so it shows when to send.
#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_the_best_plan_so_far() {
    for (files, status) in [("", 0), ("examples/problem-1.json", 130)] {
        let arguments =
            format!("reduce examples/problem-4.json {files} --time-limit 1h --threads 1");
        let mut child = crate::command(&arguments).spawn().unwrap();
        let id = child.id().to_string();
        while std::fs::read_dir(format!("/proc/{id}/task")).unwrap().count() < 2 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        let mut kill = std::process::Command::new("sh");
        assert!(kill.args(["-c", &format!("kill -INT {id}")]).status().unwrap().success());
        let output = child.wait_with_output().unwrap();
        let result = String::from_utf8(output.stdout).unwrap();
        assert_eq!(output.status.code(), Some(status));
        assert!(result.contains(r#""stop_reason":"interrupted""#));
        assert_eq!(slitwise("check examples/problem-4.json -", &result).stdout, "ok\n");
    }
}
