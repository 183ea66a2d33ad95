//! Jobs with groups, several jumbos, amounts, costs and repair.

use serde_json::{Value, json};

use super::job::errors;
use super::result::numbers;
use super::{EXTREMES, accepted, notices, solved, value};
use crate::model::{Count, Decimal, Width};
use crate::wire::job::{Overrides, read_json};
use crate::wire::{JobMessage, Notice};

/// Capitals stand for parts of a job that are in order.
fn spelt_out(keys: &str) -> String {
    let parts = [
        ("ONE", r#""jumbo_width": 1000"#),
        ("TWO", r#""jumbos": [{"id": "wide", "width": 1000}, {"id": "slim", "width": 800}]"#),
        ("GROUPS", r#""groups": [{"id": "A"}, {"id": "B"}]"#),
        ("PLAN", r#""patterns": [{RUN}]"#),
        ("RUN", r#""count": 2, "reels": [500, 400]"#),
        ("ORDERS", r#""orders": [{ORDER}]"#),
        ("ORDER", r#""width": 500, "quantity": 4"#),
        ("TONNE", r#""orders": [{"width": 500, "weight_kg": 1000}]"#),
        ("REPAIR", r#""options": {"repair": true}"#),
    ];
    parts.iter().fold(format!("{{{keys}}}"), |job, (name, part)| job.replace(name, part))
}

/// A line has the keys of a job, `=>`, and its faults.
const FAULTS: &str = r#"
ONE, TWO, ORDERS => conflicting_keys jumbo_width
"jumbos": 5, ORDERS => wrong_type jumbos
"jumbos": [{"width": 900}], ORDERS => missing_key jumbos[0].id
"jumbos": [{"id": "a", "width": 0}], ORDERS => out_of_range jumbos[0].width
"jumbos": [{"id": "a", "width": 900, "cost": 0}], ORDERS => out_of_range jumbos[0].cost
"jumbos": [{"id": "a", "width": 900}, {"id": "a", "width": 800}], ORDERS => duplicate_id jumbos[1].id
"jumbos": [{"id": "a", "width": 900, "group": "Z"}], ORDERS => unknown_value jumbos[0].group
"jumbos": [{"id": "a", "width": 900}], PLAN => none
"jumbos": [{"id": "a", "width": 900, "available": 1}], PLAN => out_of_stock jumbos[0].available
"jumbos": [{"id": "a", "width": 900, "available": 1}], PLAN, REPAIR => none
"jumbos": [{"id": "a", "width": 900, "available": 9}], GROUPS, "orders": [{ORDER, "group": "A"}] => missing_key jumbos[0].group
"jumbos": [{"id": "a", "width": 900, "group": "A"}], GROUPS, "orders": [{ORDER, "group": "B"}] => missing_key orders[0].group
"jumbos": [{"id": "a", "width": 900, "group": "A"}], GROUPS, "patterns": [{RUN, "group": "B"}] => conflicting_keys patterns[0].jumbo
TWO, PLAN => missing_key patterns[0].jumbo
TWO, "patterns": [{RUN, "jumbo": "slim"}] => too_wide patterns[0]
TWO, "patterns": [{RUN, "jumbo": "slim"}], REPAIR => none
TWO, "patterns": [{RUN, "jumbo": "slim", "locked": true}], REPAIR => too_wide patterns[0]
TWO, "patterns": [{"count": 1, "reels": [1001], "jumbo": "wide"}], REPAIR => too_wide patterns[0]
TWO, "patterns": [{"count": 1, "reels": [1001], "jumbo": "wyde"}] => unknown_value patterns[0].jumbo
ONE, "patterns": [{RUN, "jumbo": "wide"}] => unknown_value patterns[0].jumbo
ONE, "patterns": [{RUN, "group": "A"}], ORDERS => missing_key orders[0].group
ONE, "groups": [{"id": "A"}], PLAN, ORDERS => none
ONE, GROUPS, PLAN => missing_key patterns[0].group
ONE, GROUPS, "patterns": [{RUN, "group": "C"}] => unknown_value patterns[0].group
ONE, "groups": [{"id": "A"}, {"id": "A"}], "patterns": [{RUN, "group": "A"}] => duplicate_id groups[1].id
ONE, "patterns": [{RUN, "group": "A"}, {RUN, "group": "B"}], "machine": {"min_run": 4} => min_run patterns[0].count, min_run patterns[1].count
ONE, PLAN, "machine": {"max_trim": 100} => none
ONE, PLAN, "machine": {"max_trim": 99} => max_trim patterns[0]
ONE, ORDERS, "machine": {"max_trim": 9, "edge_trim": 5} => out_of_range machine.max_trim
ONE, "orders": [{"width": 5}] => missing_key orders[0].quantity
ONE, "orders": [{"width": 5, "weight_kg": "heavy"}] => wrong_type orders[0].weight_kg
ONE, "orders": [{"width": 5, "length_m": -1}] => out_of_range orders[0].length_m
ONE, "orders": [{ORDER, "weight_kg": 1}] => conflicting_keys orders[0]
ONE, "orders": [{ORDER, "min": 3, "over_percent": 5}] => conflicting_keys orders[0].min
ONE, "orders": [{"width": 5, "weight_kg": 1, "max": 3}] => conflicting_keys orders[0].max
ONE, "orders": [{ORDER, "tolerance_percent": 101}] => out_of_range orders[0].tolerance_percent
ONE, "orders": [{ORDER, "over_percent": 1e12}] => limit_exceeded orders[0].quantity
ONE, "orders": [{ORDER, "filler": true}] => missing_key orders[0].max
ONE, TONNE => missing_key orders[0].weight_kg
ONE, "groups": [{"id": "A", "grammage_gsm": 80, "reel_length_m": 900}], TONNE => missing_key orders[0].weight_kg
ONE, "groups": [{"id": "A", "grammage_gsm": 0}], TONNE => out_of_range groups[0].grammage_gsm
ONE, "groups": [{"id": "A", "jumbo_weight_kg": []}], TONNE => wrong_type groups[0].jumbo_weight_kg
ONE, "groups": [{"id": "A", "diameter_mm": 90, "core_mm": 90}], ORDERS => out_of_range groups[0].core_mm
TWO, "groups": [{"id": "A", "jumbo_weight_kg": 900}], TONNE => conflicting_keys groups[0].jumbo_weight_kg
ONE, PLAN, "options": {"objective": "cost"} => missing_key options.costs
ONE, PLAN, "options": {"objective": "cost", "costs": {"patern": 1}} => unknown_key options.costs.patern
ONE, PLAN, "options": {"costs": {"jumbo": 0, "pattern": 1e10}} => out_of_range options.costs.jumbo, out_of_range options.costs.pattern
ONE, PLAN, "options": {"alternatives": 9} => out_of_range options.alternatives
ONE, PLAN, "options": {"answer_by": "2030-01-31T06:00:00"} => wrong_type options.answer_by
ONE, PLAN, "options": {"answer_by": "1970-01-01T00:00:00+01:00"} => wrong_type options.answer_by
"#;

#[test]
fn each_fault_has_its_code_and_place_and_no_echo() {
    for (keys, expected) in FAULTS.trim().lines().map(|line| line.split_once(" => ").unwrap()) {
        assert_eq!(errors(spelt_out(keys)), expected, "{keys}");
    }
}

#[test]
fn the_limits_on_groups_and_jumbos_admit_their_value_and_refuse_one_more() {
    let listed = |n| (0..n).map(|id| json!({"id": format!("{id}"), "width": 9})).collect::<Value>();
    let order = |group: usize| json!({"width": 5, "quantity": 1, "group": format!("{group}")});
    let groups = |n| json!({"jumbo_width": 9, "orders": (0..n).map(order).collect::<Value>()});
    let jumbos = |n| json!({"jumbos": listed(n), "orders": [order(0)]});
    assert_eq!([groups(500), jumbos(50)].map(|job| errors(job.to_string())), ["none"; 2]);
    assert_eq!(errors(groups(501).to_string()), "limit_exceeded groups");
    assert_eq!(errors(jumbos(51).to_string()), "limit_exceeded jumbos");
}

#[test]
fn amounts_become_the_whole_reels_just_inside_their_tolerance() {
    let by_area = json!({"grammage_gsm": 100, "reel_length_m": 5000});
    let wound = json!({"diameter_mm": 1200, "core_mm": 100, "thickness_um": 150});
    for (unit, group, order, band) in [
        ("mm", &by_area, json!({"weight_kg": 5100, "tolerance_percent": 5}), [20, 20, 21]),
        ("mm", &by_area, json!({"weight_kg": 5100}), [21; 3]),
        ("mm", &by_area, json!({"weight_kg": 5125, "tolerance_percent": 10}), [19, 21, 22]),
        ("cm", &by_area, json!({"weight_kg": 5000}), [2; 3]),
        ("m", &by_area, json!({"weight_kg": 750_000}), [3; 3]),
        ("in", &by_area, json!({"weight_kg": 63_500}), [10; 3]),
        ("", &by_area, json!({"length_m": 42_000, "over_percent": 20}), [9, 9, 10]),
        // A reel is 7487.46 m long.
        ("", &wound, json!({"length_m": 74_874}), [10; 3]),
        ("", &wound, json!({"length_m": 74_875}), [11; 3]),
        ("", &json!({"jumbo_weight_kg": 3000}), json!({"weight_kg": 4500}), [3; 3]),
        // In floats 1.15 x 100 is just below 115.
        ("", &wound, json!({"quantity": 100, "tolerance_percent": 15}), [85, 100, 115]),
        (
            "",
            &wound,
            json!({"quantity": 10, "tolerance_percent": 50, "under_percent": 0}),
            [10, 10, 15],
        ),
    ] {
        let mut job =
            json!({"unit": unit, "jumbo_width": 1000, "groups": [group], "orders": [order]});
        (job["groups"][0]["id"], job["orders"][0]["width"]) = (json!("A"), json!(500));
        let result = value(&solved(&accepted(&job.to_string())));
        let found = ["min", "quantity", "max"].map(|key| &result["orders"][0][key]);
        assert_eq!(found, band.map(Value::from).each_ref(), "{job} gave {result}");
        assert_eq!(result["warnings"], json!([]));
    }
}

#[test]
fn an_amount_with_no_whole_reel_in_its_tolerance_is_rounded_up_with_a_warning() {
    let result = solved(&accepted(&spelt_out(
        r#"ONE, "groups": [{"id": "A", "jumbo_weight_kg": 1000}],
        "orders": [{"width": 500, "weight_kg": 1200, "tolerance_percent": 5}]"#,
    )));
    assert_eq!(notices(&result, "warnings"), ["rounded_up orders[0]"]);
    let order = &value(&result)["orders"][0];
    assert_eq!([&order["quantity"], &order["produced_kg"]], [3, 1500]);
}

fn every_key() -> Value {
    json!({
        "schema_version": 1, "job_id": "a", "unit": "mm",
        "jumbos": [
            {"id": "PM3", "width": 5600},
            {"id": "store", "width": 4200, "available": 12, "cost": 0.6, "group": "B"},
        ],
        "groups": [
            {"id": "B", "grammage_gsm": 135, "diameter_mm": 1200, "core_mm": 76, "thickness_um": 180},
            {"id": "A", "reel_length_m": 6000, "jumbo_weight_kg": 4000},
        ],
        "patterns": [{"count": 6, "reels": [2150, 2050], "locked": true, "group": "B", "jumbo": "store"}],
        "orders": [
            {"id": "1", "group": "B", "width": 2150, "weight_kg": 6700.5, "under_percent": 5},
            {"group": "A", "width": 2050, "length_m": 60000, "over_percent": 2.5},
            {"group": "A", "width": 600, "quantity": 0, "max": 20, "filler": true},
        ],
        "machine": {"max_trim": 300},
        "options": {
            "time_limit_ms": 5, "seed": 1, "objective": "cost", "extra_jumbos": 0, "stages": ["search"],
            "costs": {"jumbo": 2, "pattern": 0.5, "knife_change": 0.02}, "alternatives": 4,
            "repair": true, "answer_by": "2030-01-31T06:00:00Z",
        },
    })
}

#[test]
fn no_number_however_large_or_small_upsets_the_reading() {
    let job = every_key();
    for pointer in numbers(&job, "") {
        for extreme in EXTREMES {
            let mut odd = job.clone();
            *odd.pointer_mut(&pointer).unwrap() = json!("EXTREME");
            let odd = odd.to_string().replace(r#""EXTREME""#, extreme);
            match JobMessage::from_json(odd.as_bytes(), None) {
                Ok(read) => assert_eq!(accepted(&read.to_json()).job, read.job, "{odd}"),
                Err(rejected) => {
                    let result = rejected.into_result();
                    let is_clear = |it: &Notice| !it.path.is_empty() && it.message.contains("; ");
                    assert!(result.errors().iter().all(is_clear), "{:?}", result.errors());
                }
            }
        }
    }
}

#[test]
fn a_job_with_every_key_is_written_as_it_was_put() {
    let job = every_key();
    for time in ["T06:00:00Z", "t07:30:00+01:30", " 01:00:00.0-05:00"] {
        let written = accepted(&job.to_string().replace("T06:00:00Z", time)).to_json();
        assert_eq!(serde_json::from_str::<Value>(&written).unwrap(), job);
    }
}

#[test]
fn flags_complete_a_job_and_replace_its_jumbos() {
    let read = |keys: &str, overrides: &Overrides| {
        read_json(spelt_out(keys).as_bytes(), overrides).finish(None, overrides)
    };
    let written = |job: JobMessage| serde_json::from_str::<Value>(&job.to_json()).unwrap();
    let number = |units| Some(Decimal::from_units(units));
    let jumbos = vec![(Width::from_units(950), Some(Count(3))), (Width::from_units(1000), None)];
    let flags = Overrides { jumbos, pattern_cost: number(2), ..Overrides::default() };
    let job = written(read(r#"TWO, "patterns": [{RUN, "jumbo": "wide"}]"#, &flags).unwrap());
    let stock = json!([{"id": "950", "width": 950, "available": 3}, {"id": "wide", "width": 1000}]);
    assert_eq!(job["jumbos"], stock);
    assert_eq!([&job["patterns"][0]["jumbo"], &job["options"]["objective"]], ["wide", "cost"]);
    let lost = read(r#""jumbo_width": 900, PLAN"#, &flags).unwrap_err();
    assert_eq!(notices(&lost, "errors"), ["unknown_value patterns[0].jumbo"]);

    let (jumbo_weight_kg, tolerance_percent) = (number(200), number(10));
    let flags = Overrides { jumbo_weight_kg, tolerance_percent, ..Overrides::default() };
    let job = read("ONE, TONNE", &flags).unwrap();
    assert_eq!([job.job.orders[0].band.min.0, job.job.orders[0].band.max.0], [9, 11]);
    assert_eq!(accepted(&job.to_json()).job, job.job);
}
