//! Small plans that other cutting tools have got wrong.

use serde_json::json;

use crate::reduce;

#[test]
fn repeated_rows_merge_before_the_least_run_is_judged() {
    let orders = [[1770, 1120], [1120, 1770]];
    let rows: Vec<_> = (0..10).map(|row| json!({"count": 1, "reels": orders[row % 2]})).collect();
    let job = json!({"jumbo_width": 3000, "machine": {"kerf": 5, "min_run": 2}, "patterns": rows});
    let result = reduce("", &job.to_string()).json();
    assert_eq!(result["before"]["patterns"], 1);
    assert_eq!(result["patterns"].as_array().unwrap().len(), 1);
    assert_eq!(result["patterns"][0]["count"], 10);
}

#[test]
fn an_exact_fit_in_decimals_has_no_waste() {
    let job = r#"{"jumbo_width": 3.3, "unit": "m", "patterns": [
        {"count": 2, "reels": [1.1, 1.1, 1.1]}, {"count": 1, "reels": [0.1, 0.2, 3.0]}]}"#;
    let outcome = reduce("", job);
    assert_eq!((outcome.status, &outcome.json()["after"]["waste"]), (0, &json!(0)));
    assert!(outcome.stdout.contains(r#""knives":[1.1,2.2,3.3]"#));
}

#[test]
fn reordering_takes_eleven_knife_changes_to_seven() {
    let rows = [[50, 40, 60, 40], [30, 50, 50, 50], [60, 40, 40, 40]];
    let rows = rows.map(|reels| json!({"count": 1, "reels": reels}));
    let job = json!({"jumbo_width": 200, "options": {"stages": ["sequence"]}, "patterns": rows});
    let result = reduce("", &job.to_string()).json();
    assert_eq!([&result["before"]["knife_changes"], &result["after"]["knife_changes"]], [11, 7]);
}

#[test]
fn a_wide_pattern_and_a_zero_count_are_reported_together() {
    let job = r#"{"jumbo_width": 1000, "patterns": [{"count": 1, "reels": [500, 500]},
        {"count": 2, "reels": [600, 401]}, {"count": 0, "reels": [300]}]}"#;
    let outcome = reduce("", job);
    let result = outcome.json();
    let [wide, zero] = result["errors"].as_array().unwrap().as_slice() else { panic!("{result}") };
    assert_eq!((outcome.status, &result["status"]), (1, &json!("rejected")));
    assert_eq!([&wide["path"], &zero["path"]], ["patterns[1]", "patterns[2].count"]);
    assert!(wide["message"].as_str().unwrap().starts_with("is 1 too wide"));
    assert!(zero["message"].as_str().unwrap().starts_with("is 0"));
}

#[test]
fn a_mistyped_rule_is_refused_with_the_right_spelling() {
    let job = r#"{"jumbo_width": 1000, "machine": {"max_reel": 2},
        "patterns": [{"count": 1, "reels": [500, 500]}]}"#;
    let error = &reduce("", job).json()["errors"][0];
    assert_eq!(error["path"], "machine.max_reel");
    assert!(error["message"].as_str().unwrap().contains("did you mean `max_reels`?"));
    let misplaced = reduce("", &job.replace(r#""machine": {"max_reel": 2}"#, r#""max_reels": 2"#));
    assert!(misplaced.stdout.contains("move it into `machine`"));
}
