//! PRX, JSON Lines, and telling formats apart.

use super::{jumbo, read};
use crate::import::{Hints, Source};
use crate::model::{Count, Machine, Width};

pub const PRX: &str = " PRX0 4 : Number of threads\n PRX0 1000 : PM Max Width\n \
    PRX0 800 : PM Min Width\n PRX0 5 : PM Max out\n PRX0 3 : PM Max dist\n PRX0 2 : Pat Mult\n \
    PRX0 2 : NPAT\n PRX0 3 : NPAR\n PRX0 001 : Run number\n \
    PRX1\n 300 600\n 400\n PRX2\n 1 1 1\n PRX3\n 4 2\n PRX4\n 0 1 1 3\n 0 0\n";

#[test]
fn prx_gives_its_plan_widest_first_and_its_rules() {
    let hints = Hints::default();
    assert_eq!(read(PRX, &hints), "4: 600 400 | 2: 300 300 300");
    let job = Source::new(PRX.as_bytes(), None, &hints).jobs().next().unwrap().unwrap().job;
    let rules = Machine {
        max_reels: Some(5),
        max_distinct_widths: Some(3),
        min_used_width: Some(Width::from_units(800)),
        run_multiple: Some(Count(2)),
        ..Machine::default()
    };
    assert_eq!((job.widest(), job.machine), (Width::from_units(1000), rules));
    for (sound, broken, expected) in [
        ("\n 0 0\n", "\n 0\n", "invalid_prx PRX4"),
        ("1 1 1", "1 2 1", "invalid_prx PRX2"),
        ("4 2", "4 x", "invalid_prx PRX3"),
        ("2 : NPAT", "4000000000 : NPAT", "invalid_prx PRX3"),
        ("1 1 3", "1 1 4000000000", "limit_exceeded patterns[1].reels"),
        ("4 2", "4 3", "run_multiple patterns[1].count"),
    ] {
        assert_eq!(read(PRX.replace(sound, broken), &hints), expected);
    }
}

#[test]
fn a_broken_line_costs_only_its_own_job() {
    let job = r#"{"jumbo_width": 10, "patterns": [{"count": 1, "reels": [5]}]}"#;
    let hints = Hints::default();
    let outcomes = |text: String| -> Vec<String> {
        let source = Source::new(text.as_bytes(), Some("f"), &hints);
        let brief = |parsed: crate::import::Parsed| match parsed {
            Ok(job) => job.id().unwrap().into(),
            Err(result) => format!("not {}", result.job_id().unwrap()),
        };
        source.jobs().map(brief).collect()
    };
    assert_eq!(outcomes(format!("{job}\r\n\r\n{{oops\r\n{job}")), ["f-1", "not f-3", "f-4"]);
    assert_eq!(outcomes(format!("{{oops\n{job}\n")), ["not f-1", "f-2"]);
    assert_eq!(outcomes(format!("oops\n{job}\n")), ["not f-1", "f-2"]);
    assert_eq!(outcomes(job.replace("[{", "[\n{").replace("}]}", "}\n]}")), ["f"]);
    assert_eq!(outcomes(job.replace("[{", "[\n{").replace("}]}", "}")), ["not f"]);
}

#[test]
fn flags_complete_and_override_a_json_job() {
    let plan = r#""patterns": [{"count": 1, "reels": [5, 5]}]"#;
    assert_eq!(read(format!("{{{plan}}}"), &jumbo("10")), "1: 5 5");
    assert_eq!(
        read(format!(r#"{{"jumbo_width": 10, {plan}}}"#), &jumbo("9")),
        "too_wide patterns[0]"
    );
}

#[test]
fn other_files_are_named_for_what_they_are() {
    for (bytes, expected) in [
        (&b" \n"[..], "unknown_format"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "invalid_table"),
        (b"<html><table>", "unknown_format"),
        (b"PK\x03\x04 cut short", "invalid_table"),
        (b"[{}]", "wrong_type"),
        (b"{\"unit\": \"\xb5m\"}", "invalid_encoding"),
    ] {
        assert_eq!(read(bytes, &jumbo("10")), expected);
    }
}
