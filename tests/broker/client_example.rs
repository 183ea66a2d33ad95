//! The Python client in `examples/`.

use serde_json::{Value, json};

use crate::shared;
use crate::support::{all_output, in_project, jobs, python};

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
    let good = submit(&jobs::tiny("from python"));
    assert!(good.status.success(), "{}", all_output(&good));
    let result: Value = serde_json::from_slice(&good.stdout).unwrap();
    assert_eq!(
        [&result["job_id"], &result["after"]["patterns"]],
        [&json!("from python"), &json!(1)]
    );

    let bad = submit(&json!({"jumbo_width": 100}));
    assert_eq!(bad.status.code(), Some(1), "{}", all_output(&bad));
    assert!(String::from_utf8_lossy(&bad.stderr).contains("missing_key"));
}
