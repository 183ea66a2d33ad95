//! The jobs of `mill-cases/`, each small enough for its answer to be worked out on paper.

use serde_json::{Value, json};
use slitwise::{Control, JobMessage};

fn solve(path: &str) -> Value {
    let text = std::fs::read_to_string(format!("{}/{path}.json", env!("CARGO_MANIFEST_DIR")));
    let mut job: Value = serde_json::from_str(&text.unwrap()).unwrap();
    job["options"]["work_limit"] = json!(3_000_000);
    job["options"]["time_limit_ms"] = json!(3_600_000);
    let result = match JobMessage::from_json(job.to_string().as_bytes(), None) {
        Ok(job) => job.solve(&Control::new()),
        Err(rejected) => rejected.into_result(),
    };
    serde_json::from_str(&result.to_json()).unwrap()
}

/// Solves a case, and requires these figures of its `after`.
fn case(name: &str, figures: Value) -> Value {
    let result = solve(&format!("tests/solver/mill-cases/{name}"));
    for (key, figure) in figures.as_object().unwrap() {
        assert_eq!(&result["after"][key], figure, "{key} of {result}");
    }
    result
}

fn each(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[test]
fn groups_are_gathered_and_the_knives_carry_over() {
    let result = case("groups", json!({"patterns": 2, "knife_changes": 2, "jumbos": 6}));
    assert_eq!(each(&result["patterns"], "group"), json!(["A", "B"]));
    assert_eq!(each(&each(&result["groups"], "after"), "knife_changes"), json!([2, 0]));
}

#[test]
fn no_reel_moves_to_another_group() {
    case("groups-apart", json!({"patterns": 2, "jumbos": 4}));
}

#[test]
fn reels_move_to_a_narrow_jumbo_that_is_in_stock() {
    case("narrow-in-stock", json!({"patterns": 1, "paper_cost": 3.28, "waste": 80}));
}

#[test]
fn a_narrow_jumbo_is_used_only_until_it_runs_out() {
    case("narrow-runs-out", json!({"patterns": 2, "paper_cost": 3.64}));
}

#[test]
fn weights_lengths_and_per_cents_become_reels() {
    let orders = &case("by-weight", json!({}))["orders"];
    assert_eq!(each(orders, "min"), json!([20, 21, 9, 9]));
    assert_eq!(each(orders, "quantity"), json!([20, 21, 10, 9]));
    assert_eq!(each(orders, "max"), json!([21, 21, 11, 10]));
}

#[test]
fn a_weight_with_no_grammage_is_refused() {
    let result = case("weight-unknown", json!({}));
    assert_eq!(result["status"], "rejected");
    assert!(result["errors"][0]["message"].as_str().unwrap().contains("grammage"));
}

#[test]
fn fillers_take_up_the_trim() {
    case("fillers", json!({"jumbos": 2, "waste": 0}));
}

#[test]
fn dear_set_ups_buy_a_jumbo() {
    case("dear-set-ups", json!({"jumbos": 6, "patterns": 1, "cost": 8}));
}

#[test]
fn cheap_set_ups_do_not() {
    case("cheap-set-ups", json!({"jumbos": 5, "patterns": 2, "cost": 6}));
}

#[test]
fn an_alternative_shows_what_a_jumbo_would_buy() {
    let result = case("alternatives", json!({"jumbos": 5, "patterns": 2}));
    let others = each(&result["alternatives"], "after");
    assert_eq!([each(&others, "jumbos"), each(&others, "patterns")], [json!([6]), json!([1])]);
}

#[test]
fn a_plan_that_breaks_a_rule_is_repaired() {
    let result = case("repair", json!({"jumbos": 2, "patterns": 1}));
    assert_eq!(each(&result["warnings"], "code"), json!(["repaired"]));
    assert_eq!(result["before"]["single_runs"], 2);
}

#[test]
fn the_week_of_the_examples_is_planned_on_both_jumbos() {
    let result = solve("examples/week");
    assert_eq!(result["warnings"], json!([]), "{result}");
    assert_eq!(each(&result["groups"], "id"), json!(["KL135", "KL175", "TL110"]));
    let jumbos = each(&result["patterns"], "jumbo");
    assert!(jumbos.as_array().unwrap().iter().any(|jumbo| *jumbo != jumbos[0]), "{jumbos}");
    assert!(result["after"]["cost"].as_f64() < result["before"]["cost"].as_f64());
}
