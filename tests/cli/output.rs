//! `-o`, folders of jobs, and a file given in place of a command.

use std::fs;
use std::path::Path;

use crate::{BY_WORK, reduce, slitwise};

const JOB: &str = r#"{"jumbo_width": 10, "patterns": [{"count": 1, "reels": [4, 4]}, {"count": 1, "reels": [5, 5]}]}"#;

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name());
    let mut names: Vec<_> = entries.map(|name| name.into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn the_extension_names_the_format_unless_a_flag_does() {
    let folder = tempfile::tempdir().unwrap();
    for (name, flags, start) in [
        ("a.txt", "", "Cutting plan: fewest patterns"),
        ("a.json", "", "{"),
        ("a.CSV", "", "count,reel_1"),
        ("a.xlsx", "", "PK"),
        ("a.html", "", "<!DOCTYPE html>"),
        ("a.svg", "", "<svg"),
        ("a.dat", "--format csv", "count,reel_1"),
    ] {
        let path = folder.path().join(name);
        let outcome = reduce(&format!("-o {} {flags}", path.display()), JOB);
        assert_eq!((outcome.status, outcome.stdout.as_str()), (0, ""), "{}", outcome.stderr);
        assert!(outcome.stderr.contains("Patterns"), "{}", outcome.stderr);
        assert!(fs::read(path).unwrap().starts_with(start.as_bytes()), "{name}");
    }
    assert_eq!(reduce("-o -", JOB).json()["status"], "ok");
}

#[test]
fn an_output_that_cannot_be_written_is_refused_before_any_search() {
    let folder = tempfile::tempdir().unwrap();
    for (name, cause) in [("a.pdf", "names no format"), ("absent/a.csv", "cannot write")] {
        let outcome = reduce(&format!("-o {}", folder.path().join(name).display()), JOB);
        assert!(outcome.status == 2 && outcome.stderr.contains(cause), "{}", outcome.stderr);
        assert!(!outcome.stderr.contains("Patterns") && names(folder.path()).is_empty());
    }
}

#[test]
fn neither_the_input_nor_an_earlier_document_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let (job, page) = (folder.path().join("job.json"), folder.path().join("plan.html"));
    fs::write(&job, JOB).unwrap();
    let same = slitwise(
        &format!("reduce {} -o {}/./job.json", job.display(), folder.path().display()),
        "",
    );
    assert!(same.status == 2 && same.stderr.contains("also an input"), "{}", same.stderr);
    assert_eq!(fs::read_to_string(job).unwrap(), JOB);

    let rejected = || reduce(&format!("-o {} --jumbo-width 9", page.display()), JOB).status;
    assert!(rejected() == 1 && !page.exists());
    fs::write(&page, "last week").unwrap();
    assert_eq!((rejected(), fs::read_to_string(&page).unwrap().as_str()), (1, "last week"));
}

#[test]
fn a_folder_is_reduced_to_one_file_or_to_a_file_a_job() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().display();
    let run = |flags: &str| slitwise(&format!("reduce {path} {BY_WORK} {flags}"), "");
    assert!(run("").status == 2 && run("").stderr.contains("no job in the folder"));
    for (name, text) in [("b.json", JOB), ("a.json", JOB), (".hidden", "?"), ("~$a.xlsx", "?")] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    // The second time, the results of the first are not taken for jobs.
    for _ in 0..2 {
        assert_eq!(run(&format!("--format html -o {path}")).status, 0);
    }
    let expected = [".hidden", "a.json", "a.result.html", "b.json", "b.result.html", "~$a.xlsx"];
    assert_eq!(names(folder.path()), expected);
    assert_eq!(run(&format!("-o {path}/new/")).status, 0);
    assert_eq!(names(&folder.path().join("new")), ["a.result.json", "b.result.json"]);

    assert_eq!(run(&format!("-o {path}/new/all.xlsx")).status, 2);
    assert_eq!(run(&format!("-o {path}/new/all.jsonl")).status, 0);
    let all = fs::read_to_string(folder.path().join("new/all.jsonl")).unwrap();
    let id = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["job_id"].clone();
    assert_eq!(all.lines().map(id).collect::<Vec<_>>(), ["a", "b"]);
}

#[test]
fn a_file_in_place_of_a_command_suggests_reduce() {
    for file in ["plan.csv", "examples"] {
        let outcome = slitwise(&format!("{file} --jumbo-width 5600"), "");
        let suggestion = format!("try: slitwise reduce {file}\n");
        assert!(outcome.status == 2 && outcome.stderr.ends_with(&suggestion), "{}", outcome.stderr);
    }
    assert!(slitwise("chek", "").stderr.contains("'check'"));
}

#[test]
fn orders_in_tonnes_are_planned_saved_and_reduced_again() {
    let job = r#"{"unit": "mm", "jumbos": [{"id": "PM3", "width": 5600}, {"id": "PM1", "width": 4300}],
        "groups": [{"id": "KL", "grammage_gsm": 135, "reel_length_m": 6000}, {"id": "TL"}],
        "orders": [{"id": "SO-1", "group": "KL", "width": 2150, "weight_kg": 21000, "tolerance_percent": 10},
            {"id": "SO-2", "group": "KL", "width": 1380, "weight_kg": 9000, "tolerance_percent": 15},
            {"id": "SO-3", "group": "TL", "width": 1820, "quantity": 9}]}"#;
    let (folder, first) = (tempfile::tempdir().unwrap(), reduce("", job).json());
    for name in ["week.xlsx", "week.csv"] {
        let path = folder.path().join(name).display().to_string();
        assert_eq!(reduce(&format!("-o {path}"), job).status, 0);
        let again = slitwise(&format!("reduce {path} {BY_WORK}"), "").json();
        assert_eq!(again["before"], first["after"], "{}", again["errors"]);
        assert_eq!(again["groups"][1]["before"], first["groups"][1]["after"]);
        assert_eq!(again["orders"][0]["max"], 13);
    }
}
