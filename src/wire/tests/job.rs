use proptest::prelude::*;

use super::{accepted, notices, solved, value};
use crate::model::{Code, limits};
use crate::testing;
use crate::wire::JobMessage;

const PLAN: &str = r#""patterns": [{"count": 2, "reels": [600, 400]}]"#;

pub fn errors(json: impl AsRef<[u8]>) -> String {
    match JobMessage::from_json(json.as_ref(), None) {
        Ok(_) => "none".into(),
        Err(rejected) => notices(&rejected.into_result(), "errors").join(", "),
    }
}

fn with(keys: &str) -> String {
    format!(r#"{{"jumbo_width": 1000, {}}}"#, keys.replace("PLAN", PLAN))
}

fn repeated(times: usize, item: impl Fn(usize) -> String) -> String {
    (0..times).map(item).collect::<Vec<_>>().join(",")
}

#[test]
fn each_fault_has_its_code_and_place_and_no_echo() {
    for (keys, expected) in [
        (r#"PLAN, "orders": null, "machine": {"kerf": null}, "job_id": null"#, "none"),
        (r#""patterns": [{"count": 2.0, "reels": [6e2, "399 7/8"]}]"#, "none"),
        (r#"PLAN, "\u006datadata": 1"#, "unknown_key matadata"),
        (r#"PLAN, "jumbo_width": 900"#, "duplicate_key jumbo_width"),
        (r#"PLAN, "schema_version": 2"#, "unsupported_version schema_version"),
        (r#""patterns": []"#, "missing_key patterns"),
        (r#""patterns": {}"#, "wrong_type patterns"),
        (r#""patterns": [null]"#, "wrong_type patterns[0]"),
        (r#""patterns": [{"count": null, "reels": [5]}]"#, "missing_key patterns[0].count"),
        (r#""patterns": [{"count": "2", "reels": [5]}]"#, "wrong_type patterns[0].count"),
        (r#""patterns": [{"count": 1.5, "reels": [5]}]"#, "wrong_type patterns[0].count"),
        (r#""patterns": [{"count": -1, "reels": [5]}]"#, "out_of_range patterns[0].count"),
        (r#""patterns": [{"count": 1e99, "reels": [5]}]"#, "out_of_range patterns[0].count"),
        (r#""patterns": [{"count": 1, "reels": []}]"#, "out_of_range patterns[0].reels"),
        (r#""patterns": [{"count": 1, "reels": [5, 0]}]"#, "out_of_range patterns[0].reels[1]"),
        (r#""patterns": [{"count": 1, "reels": [-5]}]"#, "invalid_width patterns[0].reels[0]"),
        (
            r#""patterns": [{"count": 1, "reels": [0.1234567]}]"#,
            "invalid_width patterns[0].reels[0]",
        ),
        (r#"PLAN, "machine": {"kerf": 0.000001}"#, "too_wide patterns[0]"),
        (r#"PLAN, "machine": {"edge_trim": 500}"#, "out_of_range machine.edge_trim"),
        (r#"PLAN, "machine": {"min_used_width": 1001}"#, "out_of_range machine.min_used_width"),
        (r#"PLAN, "machine": {"run_multiple": 0}"#, "out_of_range machine.run_multiple"),
        (r#"PLAN, "machine": {"min_run": 3}"#, "min_run patterns[0].count"),
        (r#"PLAN, "machine": {"run_multiple": 4}"#, "run_multiple patterns[0].count"),
        (
            r#"PLAN, "machine": {"max_reels": 1, "max_distinct_widths": 1}"#,
            "max_reels patterns[0], max_distinct_widths patterns[0]",
        ),
        (
            r#""patterns": [{"count": 1, "reels": [5]}], "machine": {"min_used_width": 6}"#,
            "min_used_width patterns[0]",
        ),
        (r#"PLAN, "options": {"objective": "waste"}"#, "unknown_value options.objective"),
        (r#"PLAN, "options": {"stages": ["serch"]}"#, "unknown_value options.stages[0]"),
        (r#"PLAN, "options": {"time_limit_ms": 1e19}"#, "out_of_range options.time_limit_ms"),
        (r#"PLAN, "options": {"extra_jumbos": 1e19}"#, "out_of_range options.extra_jumbos"),
        (r#"PLAN, "options": {"seed": 1e20}"#, "out_of_range options.seed"),
        (r#""orders": [{"width": 1001, "quantity": 1}]"#, "too_wide orders[0].width"),
        (r#""orders": [{"width": 5, "quantity": 0}]"#, "out_of_range orders"),
        (r#""orders": [{"width": 5, "quantity": "x", "min": 4}]"#, "wrong_type orders[0].quantity"),
        (
            r#""orders": [{"width": 5, "quantity": 3, "min": 4, "max": 2}]"#,
            "out_of_range orders[0].min, out_of_range orders[0].max",
        ),
    ] {
        assert_eq!(errors(with(keys)), expected, "{keys}");
    }
    assert_eq!(errors(format!("{{{PLAN}}}")), "missing_key jumbo_width");
    assert_eq!(errors("[1]"), "wrong_type");
    assert_eq!(errors(b"{\"job_id\": \"\xe9\"}"), "invalid_encoding");
    for broken in ["", "{", r#"{"a": 1,}"#, "{} {}", r#"{"a": 01}"#, r#"{"job_id": "\ud800"}"#] {
        assert_eq!(errors(broken), "invalid_json", "{broken}");
    }
}

#[test]
fn each_limit_admits_its_value_and_refuses_one_more() {
    let patterns = |runs, reels| {
        let reels = repeated(reels, |_| "1".into());
        let runs = repeated(runs, |_| format!(r#"{{"count": 1, "reels": [{reels}]}}"#));
        format!(r#""patterns": [{runs}]"#)
    };
    let orders = |orders, widths: usize| {
        let order = |n| format!(r#"{{"width": 1.{:04}, "quantity": 1}}"#, n % widths);
        format!(r#""orders": [{}]"#, repeated(orders, order))
    };
    let run = |count| format!(r#"{{"count": {count}, "reels": [5]}}"#);
    type Keys<'a> = &'a dyn Fn(usize) -> String;
    let cases: [(&str, usize, Keys); 11] = [
        ("patterns", 5_000, &|n| patterns(n, 1)),
        ("patterns[0].reels", 200, &|n| patterns(1, n)),
        ("patterns", 1_000, &|n| patterns(n, 100)),
        ("orders", 10_000, &|n| orders(n, 1)),
        ("patterns", 2_000, &|n| format!("PLAN, {}", orders(n - 2, n))),
        ("patterns[0].count", 10_000_000, &|n| format!(r#""patterns": [{}]"#, run(n))),
        ("patterns[0].count", 10_000_000, &|n| {
            format!(r#""patterns": [{}, {}]"#, run(n - 1), run(1))
        }),
        ("orders[0].quantity", 1_000_000_000, &|n| {
            format!(r#""orders": [{{"width": 5, "quantity": {n}}}]"#)
        }),
        ("machine.knife_positions[0]", 1_000_000, &|n| {
            format!(r#"PLAN, "machine": {{"knife_positions": [{n}]}}"#)
        }),
        ("", 64, &|n| format!(r#"PLAN, "metadata": {}{}"#, "[".repeat(n - 1), "]".repeat(n - 1))),
        ("", limits::MESSAGE_BYTES, &|n| format!("PLAN{}", " ".repeat(n - with("PLAN").len()))),
    ];
    for (path, most, keys) in cases {
        assert_eq!(errors(with(&keys(most))), "none", "{path} at {most}");
        assert_eq!(errors(with(&keys(most + 1))), format!("limit_exceeded {path}").trim_end());
    }
}

#[test]
fn a_rejection_lists_fifty_faults_and_keeps_the_id_and_metadata() {
    let runs = repeated(70, |_| r#"{"count": 0, "reels": [5]}"#.into());
    let json = with(&format!(r#""patterns": [{runs}], "job_id": "a", "metadata": [1.10]"#));
    let result =
        JobMessage::from_json(json.as_bytes(), Some("fallback")).unwrap_err().into_result();
    assert_eq!(notices(&result, "errors").len(), 50);
    assert_eq!(result.job_id(), Some("a"));
    assert!(result.to_json().ends_with(r#""metadata":[1.10]}"#));
}

#[test]
fn metadata_comes_back_untouched_on_one_line() {
    let metadata = r#"{"z": 123456789012345678901234567890.10, "a": "\ud800 é", "z": null}"#;
    let job = accepted(&with(&format!("PLAN, \"metadata\": [\r\n\t{metadata}\n]")));
    assert!(solved(&job).to_json().ends_with(&format!(r#","metadata":[   {metadata} ]}}"#)));
}

#[test]
fn unicode_in_any_form_gives_the_same_job() {
    let json = with(r#"PLAN, "job_id": "Säge 紙""#);
    let expected = accepted(&json).to_json();
    for text in [json.clone(), format!("\u{feff}{json}")] {
        let wide = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        for bytes in [text.clone().into_bytes(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
            assert_eq!(JobMessage::from_json(&bytes, None).unwrap().to_json(), expected);
        }
    }
}

#[test]
fn totals_beyond_64_bits_are_exact() {
    let job = r#"{"jumbo_width": 999999.999999, "options": {"stages": []}, "patterns": [
        {"count": 10000000, "reels": [0.000001]}, {"count": 9999999, "reels": [0.000002]}]}"#;
    let result = solved(&accepted(job));
    assert_eq!(value(&result)["status"], "ok");
    assert!(result.to_json().contains(r#""waste":19999998999950.000003,"#));
}

#[test]
fn every_code_is_documented() {
    let page = include_str!("../../../docs/errors.md");
    for code in Code::ALL {
        assert!(page.contains(&format!("| `{}` |", code.name())), "{}", code.name());
    }
}

proptest! {
    #![proptest_config(testing::config(200))]

    #[test]
    fn a_written_job_reads_back_the_same(job in testing::medium_job()) {
        let mut message = accepted(&with("PLAN"));
        message.job = job;
        message.job.options.extra_jumbos.take_if(|extra| extra.0 == 0);
        prop_assert_eq!(accepted(&message.to_json()).job, message.job);
    }

    #[test]
    fn the_short_cut_for_widths_agrees_with_the_long_way(text in "[0-9]{0,8}\\.?[0-9]{0,8}") {
        prop_assert_eq!(crate::wire::json::exact::width(&text), text.parse());
    }
}
