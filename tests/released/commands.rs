//! Stored results and CSV plans, through the commands.

use std::process::Command;

use serde_json::Value;

use crate::{SOLVED, stored, text};

fn slitwise(arguments: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_slitwise"));
    let output = command.args(arguments.split(' ')).current_dir(stored("")).output().unwrap();
    assert!(output.status.success(), "{arguments}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn stored_results_pass_the_check_and_are_drawn() {
    for name in SOLVED {
        let pair = format!("{name}.job.json {name}.result.json");
        assert_eq!(slitwise(&format!("check {pair}")), "ok\n");
        assert!(slitwise(&format!("report {pair} --format html")).contains("<svg"));
    }
}

#[test]
fn stored_csv_plans_come_back_with_their_runs_and_rules() {
    for name in SOLVED {
        let read = slitwise(&format!("reduce {name}.csv --work-limit 0 --format json"));
        let [new, old] = [read, text(&format!("{name}.result.json"))]
            .map(|json| serde_json::from_str::<Value>(&json).unwrap());
        for key in ["patterns", "machine", "jumbo_width", "unit", "after"] {
            assert_eq!(new[key], old[key], "{name}.{key}");
        }
        assert_eq!(new["warnings"], Value::Array(Vec::new()));
    }
}
