//! What the project ships beside the binary must match it.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::{reduce, slitwise};

const MESSAGES: &str = include_str!("../../docs/messages.md");

/// The JSON examples of the page on messages: a job, and its result.
fn documented() -> Vec<&'static str> {
    MESSAGES.split("```json\n").skip(1).filter_map(|rest| rest.split("```").next()).collect()
}

#[test]
fn the_committed_schemas_are_current() {
    for (name, committed) in [
        ("job", include_str!("../../schemas/job.schema.json")),
        ("result", include_str!("../../schemas/result.schema.json")),
    ] {
        let is_current = slitwise(&format!("schema {name}"), "").stdout == committed;
        assert!(is_current, "run: slitwise schema {name} > schemas/{name}.schema.json");
    }
}

#[test]
fn results_have_the_keys_that_their_schema_lists() {
    fn compare(value: &Value, schema: &Value) {
        if let (Some(object), Some(listed)) = (value.as_object(), schema.get("properties")) {
            for key in schema["required"].as_array().into_iter().flatten() {
                assert!(object.contains_key(key.as_str().unwrap()), "{key} is missing");
            }
            for (key, item) in object {
                compare(item, listed.get(key).unwrap_or_else(|| panic!("{key} is not listed")));
            }
        }
        value.as_array().into_iter().flatten().for_each(|item| compare(item, &schema["items"]));
    }
    let schema = slitwise("schema result", "").json();
    let orders = r#"{"jumbo_width": 10, "orders": [{"width": 5, "quantity": 2}]}"#;
    for job in [documented()[0], orders, "{}"] {
        compare(&reduce("", job).json(), &schema);
    }
}

#[test]
fn the_documented_result_answers_the_documented_job() {
    let folder = tempfile::tempdir().unwrap();
    let job = folder.path().join("job.json");
    std::fs::write(&job, documented()[0]).unwrap();
    assert_eq!(slitwise(&format!("check {} -", job.display()), documented()[1]).stdout, "ok\n");
}

#[test]
fn every_flag_of_reduce_is_documented_and_completed() {
    let pages =
        [include_str!("../../docs/input.md"), include_str!("../../docs/output.md")].concat();
    let (help, completions) =
        (slitwise("reduce -h", "").stdout, slitwise("completions bash", "").stdout);
    let flags: BTreeSet<_> =
        help.split_whitespace().filter(|word| word.starts_with("--")).collect();
    assert!(flags.len() > 20 && help.contains("Examples:"));
    for flag in flags.into_iter().filter(|&flag| flag != "--help") {
        assert!(pages.contains(flag) && completions.contains(flag), "{flag}");
    }
}

#[test]
fn there_is_a_manual_page_a_command() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(slitwise(&format!("man {}", folder.path().display()), "").status, 0);
    let page = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(page("slitwise.1").contains("Exit status"));
    assert!(page("slitwise-reduce.1").contains("jumbo\\-width"));
}
