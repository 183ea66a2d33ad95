//! The checker on groups, stock, fillers, costs, alternatives and repair.

use serde_json::json;

use super::result::{findings, honest, numbers, passes};
use super::{EXTREMES, accepted, value};
use crate::model::{Code, Count, Fault, GroupIndex, Job, JumboIndex, Plan, Quantity, Solution};
use crate::testing;
use crate::wire::ResultMessage;

const JOB: &str = r#"{"unit": "mm",
    "jumbos": [{"id": "wide", "width": 900}, {"id": "slim", "width": 700, "available": 2, "group": "A"}],
    "groups": [{"id": "A", "grammage_gsm": 80, "reel_length_m": 1000}, {"id": "B"}],
    "patterns": [
        {"count": 3, "reels": [400, 400], "group": "A", "jumbo": "wide"},
        {"count": 2, "reels": [200, 200, 200], "group": "A", "jumbo": "slim"},
        {"count": 2, "reels": [400, 400], "group": "B", "jumbo": "wide"}],
    "orders": [
        {"group": "A", "width": 400, "weight_kg": 64}, {"group": "A", "width": 400, "quantity": 4},
        {"group": "B", "width": 100, "quantity": 0, "max": 2, "filler": true}],
    "options": {"objective": "cost", "costs": {"pattern": 0.1, "knife_change": 0.01}, "alternatives": 2}}"#;

/// Runs given as group, jumbo, count and reels.
fn plan(runs: &[(usize, usize, u64, &[i64])]) -> Plan {
    let mut plan = testing::plan(&runs.iter().map(|run| (run.2, run.3)).collect::<Vec<_>>());
    for (run, &(group, jumbo, ..)) in plan.runs.iter_mut().zip(runs) {
        (run.group, run.jumbo) = (GroupIndex(group), JumboIndex(jumbo));
    }
    plan
}

fn on_more_paper() -> Plan {
    plan(&[(0, 0, 6, &[400, 200]), (1, 0, 2, &[400, 400])])
}

fn right(job: &Job) -> Solution {
    Solution { alternatives: vec![on_more_paper()], ..honest(job, job.plan.clone()) }
}

#[test]
fn a_change_to_any_one_figure_or_label_is_caught() {
    let job = accepted(JOB);
    let result = value(&job.checked(right(&job.job)).unwrap());
    assert_eq!([&result["after"]["paper_cost"], &result["after"]["cost"]], [6.555556, 6.905556]);
    assert_eq!(result["orders"][1]["runs"], json!([{"run": 0, "reels": 4}]));
    assert_eq!(result["orders"][1]["produced_kg"], 128);
    assert!(passes(&result, &job));
    let unknowable = ["schema_version", "elapsed_ms", "lower_bound"];
    for pointer in numbers(&result, "") {
        let mut wrong = result.clone();
        let number = wrong.pointer_mut(&pointer).unwrap();
        let more = number.as_u64().map(|whole| json!(whole + 1));
        *number = more.unwrap_or_else(|| json!(number.as_f64().unwrap().floor() + 2.0));
        let is_unknowable = unknowable.iter().any(|key| pointer.ends_with(key));
        assert!(is_unknowable || !passes(&wrong, &job), "{pointer}");
    }
    for pointer in ["/patterns/0/group", "/patterns/0/jumbo", "/orders/0/group", "/groups/0/id"] {
        for label in [json!("B"), json!("slim"), json!(null)] {
            let mut wrong = result.clone();
            *wrong.pointer_mut(pointer).unwrap() = label;
            assert!(wrong["groups"][0]["id"].is_null() || !passes(&wrong, &job), "{pointer}");
        }
    }
}

/// With no plan in the job, the checker has to compute with a `before` that it cannot recount.
#[test]
fn no_number_however_large_or_small_upsets_the_checker() {
    let given = accepted(JOB);
    let result = value(&given.checked(right(&given.job)).unwrap());
    let mut bare = given.clone();
    bare.job.plan.runs.clear();
    for pointer in numbers(&result, "").into_iter().filter(|it| it.matches('/').count() > 1) {
        let stated = result.pointer(&pointer).unwrap().to_string();
        for extreme in EXTREMES.into_iter().filter(|&extreme| extreme != stated) {
            let mut odd = result.clone();
            *odd.pointer_mut(&pointer).unwrap() = json!("EXTREME");
            let odd = odd.to_string().replace(r#""EXTREME""#, extreme);
            let Ok(odd) = ResultMessage::from_json(odd.as_bytes()) else { continue };
            assert!(!odd.verify(&given).is_empty(), "{pointer} as {extreme}");
            assert!(!odd.verify(&bare).is_empty(), "{pointer} as {extreme}");
        }
    }
}

#[test]
fn each_way_to_fail_a_mill_job_is_named() {
    let job = accepted(JOB).job;
    assert_eq!(findings(&job, &right(&job)), "");
    let (a, b) = ((0, 0, 6, &[400, 200][..]), (1, 0, 2, &[400, 400][..]));
    for (expected, wrong) in [
        ("out of order", plan(&[b, a])),
        ("than are available", plan(&[(0, 1, 6, &[400, 200]), b])),
        ("another group's jumbo", plan(&[a, (1, 1, 4, &[400])])),
        ("of 400 in group B", plan(&[a, (0, 0, 2, &[400, 400])])),
        ("worse than the input", on_more_paper()),
    ] {
        let found = findings(&job, &honest(&job, wrong));
        assert!(found.contains(expected), "{expected} is not in: {found}");
    }
    for (expected, alternatives) in [
        ("as good as another", vec![job.plan.clone()]),
        ("more than were asked", vec![on_more_paper(); 3]),
        ("alternatives[0].patterns: make", vec![plan(&[a])]),
    ] {
        let found = findings(&job, &Solution { alternatives, ..right(&job) });
        assert!(found.contains(expected), "{expected} is not in: {found}");
    }
    let mut tight = job.clone();
    tight.machine.max_trim = "99".parse().ok();
    assert!(findings(&tight, &honest(&tight, job.plan.clone())).contains("breaks max_trim"));
    let mut misread = job.clone();
    misread.orders[0].band.max = Quantity(3);
    assert!(findings(&misread, &right(&misread)).contains("its amount in reels"));
}

#[test]
fn cost_may_buy_paper_up_to_the_extra_jumbos() {
    let mut job = accepted(&JOB.replace(r#""pattern": 0.1"#, r#""pattern": 2"#)).job;
    for (extra, is_allowed) in [(None, true), (Some(2), true), (Some(1), false), (Some(0), false)] {
        job.options.extra_jumbos = extra.map(Count);
        let found = findings(&job, &honest(&job, on_more_paper()));
        assert_eq!(found.contains("after.paper_cost"), !is_allowed, "{extra:?}: {found}");
        assert_eq!(found.is_empty(), is_allowed);
    }
}

#[test]
fn fillers_and_gathered_groups_may_add_knife_changes() {
    let mut job = testing::job(100, &[(2, &[50, 40])]);
    job.orders = vec![testing::order(10, [0, 0, 2])];
    let filled = testing::plan(&[(2, &[50, 40, 10])]);
    assert!(findings(&job, &honest(&job, filled.clone())).contains("worse than the input"));
    job.orders[0].filler = true;
    assert_eq!(findings(&job, &honest(&job, filled)), "");

    let mut job = accepted(&JOB.replace(r#""objective": "cost","#, "")).job;
    let runs: [(_, _, _, &[i64]); 4] =
        [(0, 0, 2, &[400]), (1, 0, 2, &[400]), (1, 0, 2, &[300]), (0, 0, 2, &[300])];
    (job.orders, job.plan) = (Vec::new(), plan(&runs));
    let gathered = honest(&job, plan(&[runs[0], runs[3], runs[2], runs[1]]));
    assert_eq!((gathered.before.knife_changes, gathered.after.knife_changes), (2, 3));
    assert_eq!(findings(&job, &gathered), "");
}

#[test]
fn only_a_plan_that_breaks_a_rule_is_repaired_and_may_then_be_worse() {
    let mut job = testing::job(100, &[(2, &[50, 40])]);
    let split = testing::plan(&[(2, &[50]), (2, &[40])]);
    let warnings = vec![Fault::new(Code::Repaired, "", "")];
    let repaired = Solution { warnings, ..honest(&job, split.clone()) };
    job.options.repair = true;
    assert!(!job.needs_repair() && findings(&job, &repaired).contains("worse than the input"));
    job.machine.max_reels = Some(1);
    assert!(job.needs_repair());
    assert_eq!(findings(&job, &repaired), "");
    assert!(findings(&job, &honest(&job, split)).starts_with("warnings"));
}
