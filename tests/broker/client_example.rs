//! The Python client in `examples/`.

use serde_json::{Value, json};

use crate::shared;
use crate::support::{all_output, in_project, jobs, python, succeed};

#[test]
fn the_python_client_gets_its_result_and_says_when_there_is_no_plan() {
    let (_broker, site) = shared();
    let folder = tempfile::tempdir().unwrap();
    let submit = |job: &Value| {
        let path = folder.path().join("job.json");
        std::fs::write(&path, job.to_string()).unwrap();
        let mut client = python();
        client.arg(in_project("examples/client.py")).arg(path);
        client.args(["--url", &site.url, "--queue", &site.jobs]).output().unwrap()
    };
    assert!(all_output(&submit(&jobs::tiny("early"))).contains("start a worker"));

    let _worker = site.worker(&[]);
    let mut job: Value =
        std::fs::read_to_string(in_project("examples/problem-4.json")).unwrap().parse().unwrap();
    job["options"] = json!({"work_limit": 500_000, "time_limit_ms": 600_000});
    let good = submit(&job);
    assert!(good.status.success(), "{}", all_output(&good));
    let result: Value = serde_json::from_slice(&good.stdout).unwrap();
    assert!(result["after"]["patterns"].as_u64().unwrap() <= 56, "{}", result["after"]);
    std::fs::write(folder.path().join("result.json"), &good.stdout).unwrap();
    succeed(site.command(&["check", "job.json", "result.json"], &[]).current_dir(&folder));

    let bad = submit(&json!({"jumbo_width": 100}));
    assert_eq!(bad.status.code(), Some(1), "{}", all_output(&bad));
    assert!(String::from_utf8_lossy(&bad.stderr).contains("missing_key"));
}
