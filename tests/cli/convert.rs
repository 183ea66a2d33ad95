//! `slitwise convert`, and the flags that complete a file.

use serde_json::json;

use crate::slitwise;

const EXPORT: &str = "VBELN;BREIT;KWMENG;WICKEL\n71;1400;14;in\n72;2000;20;out\n";

#[test]
fn a_refusal_lists_the_headers_and_the_flags_to_give() {
    let outcome = slitwise("convert - --jumbo-width 5600", EXPORT);
    assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""));
    assert!(outcome.stderr.contains("`VBELN`, `BREIT`, `KWMENG`, `WICKEL`"), "{}", outcome.stderr);
    assert!(outcome.stderr.contains("--column width="));
}

#[test]
fn columns_are_kept_in_a_file_and_a_flag_overrules_it() {
    let folder = tempfile::tempdir().unwrap();
    let kept = folder.path().join("columns.txt");
    let lines = "\u{feff}# The weekly export\r\nwidth = BREIT\r\n\r\ntonnes=KWMENG\r\ngroup=4\r\n";
    std::fs::write(&kept, lines).unwrap();
    let flags = format!("--columns {} --column ignore=WICKEL", kept.display());
    let outcome =
        slitwise(&format!("convert - --jumbo-width 5600 --jumbo-weight 9 {flags}"), EXPORT);
    let order = json!({"id": "71", "group": "paper", "width": 1400, "weight_kg": 14000});
    assert_eq!(outcome.json()["orders"][0], order);
    let told: Vec<_> = outcome.stderr.split_whitespace().collect();
    let columns = "1 `VBELN` id 2 `BREIT` width 3 `KWMENG` weight in t 4 `WICKEL` ignore";
    assert_eq!(told.join(" "), format!("row 1: orders {columns}"));

    std::fs::write(&kept, "width=BREIT\nwieght=KWMENG\n").unwrap();
    let outcome = slitwise(&format!("convert - {flags}"), EXPORT);
    assert!(outcome.status == 2 && outcome.stderr.contains("in line 2"));
}

#[test]
fn flags_reach_the_job_in_its_own_unit() {
    let job = r#"{"unit": "cm", "orders": [{"width": 140, "weight_kg": 7000}]}"#;
    let flags = "--jumbo 5.6m --jumbo 420:12 --max-trim 4in --grammage 100 --reel-length 5000 \
        --tolerance 10 --pattern-cost 0.5 --knife-cost 0.02 --jumbo-cost 3 --alternatives 2 --repair";
    let job = slitwise(&format!("convert - {flags}"), job).json();
    let jumbos = json!([{"id": "560", "width": 560}, {"id": "420", "width": 420, "available": 12}]);
    assert_eq!((&job["jumbos"], &job["machine"]["max_trim"]), (&jumbos, &json!(10.16)));
    assert_eq!(job["groups"], json!([{"id": "paper", "grammage_gsm": 100, "reel_length_m": 5000}]));
    assert!(job["orders"][0].to_string().contains("percent\":10"));
    let options = ["objective", "costs", "alternatives", "repair"].map(|key| &job["options"][key]);
    let costs = json!({"jumbo": 3, "pattern": 0.5, "knife_change": 0.02});
    assert_eq!(options, [&json!("cost"), &costs, &json!(2), &json!(true)]);

    let job = r#"{"unit": "picas", "orders": [{"width": 140, "quantity": 7}]}"#;
    assert_eq!(slitwise("convert - --jumbo-width 5600mm", job).status, 1);
}

#[cfg(target_os = "linux")]
#[test]
fn an_oversize_file_of_jobs_is_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("jobs.jsonl");
    std::fs::write(&path, "{}\n").unwrap();
    std::fs::File::options().write(true).open(&path).unwrap().set_len((1 << 30) + 1).unwrap();
    // With half a GiB of address space, reading it would fail in another way.
    let script =
        format!("ulimit -v 500000; exec {} convert \"$0\"", env!("CARGO_BIN_EXE_slitwise"));
    let output =
        std::process::Command::new("sh").args(["-c", &script]).arg(&path).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("larger than 1 GiB"));
}
