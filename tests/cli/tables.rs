//! Planners' files of many kinds, each with its answer in `tests/tables/answers.jsonl`.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::{BY_WORK, slitwise};

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

/// For each group the reels of each width: those ordered, or with no orders those made.
fn reels(result: &Value) -> Vec<Value> {
    let ordered = list(&result["orders"]).map(|order| (order, &order["width"], &order["quantity"]));
    let runs = list(&result["patterns"]).filter(|_| list(&result["orders"]).next().is_none());
    let made = runs.flat_map(|run| list(&run["reels"]).map(move |reel| (run, reel, &run["count"])));
    let mut groups = BTreeMap::<String, BTreeMap<String, u64>>::new();
    for (owner, width, reels) in ordered.chain(made) {
        let group = groups.entry(owner["group"].to_string()).or_default();
        *group.entry(width.to_string()).or_default() += reels.as_u64().unwrap();
    }
    groups.values().map(|group| json!(group)).collect()
}

fn holds(key: &str, wanted: &Value, result: &Value) -> bool {
    let orders = || list(&result["orders"]);
    let has = |text: &Value, part: &Value| {
        text.as_str().unwrap().to_lowercase().contains(&part.as_str().unwrap().to_lowercase())
    };
    match key {
        "file" | "flags" => true,
        "refused" => list(&result["errors"]).any(|error| has(&error["message"], wanted)),
        _ if result["status"] != "ok" => false,
        "warns" => list(&result["warnings"]).next().is_some(),
        "reels" => {
            let found = reels(result);
            found.len() == list(wanted).count() && list(wanted).all(|group| found.contains(group))
        }
        "ids" => {
            orders().count() == list(wanted).count()
                && orders().zip(list(wanted)).all(|(order, id)| has(&order["id"], id))
        }
        "bands" => orders().map(|it| json!([it["min"], it["max"]])).eq(list(wanted).cloned()),
        "has_orders" => orders().next().is_some() && result.get("jumbo_lower_bound").is_none(),
        figure => result["after"][figure] == *wanted,
    }
}

#[test]
fn each_file_gives_its_answer() {
    let mut misses = Vec::new();
    for line in include_str!("../tables/answers.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let flags: Vec<_> = list(&case["flags"]).map(|flag| flag.as_str().unwrap()).collect();
        let (file, flags) = (case["file"].as_str().unwrap(), flags.join(" "));
        let result = slitwise(&format!("reduce tests/tables/{file} {BY_WORK} {flags}"), "").json();
        let wrong = case.as_object().unwrap().iter().filter(|(key, it)| !holds(key, it, &result));
        misses.extend(wrong.map(|(key, _)| format!("{file} {flags}: {key} of {result}")));
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}
