//! The checker is given results that are wrong in one way each, and must name that way.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::{accepted, solved, value};
use crate::model::{
    Count, Figures, GroupReport, Job, Objective, Plan, Solution, StopReason, Width,
};
use crate::wire::{JobMessage, ResultMessage, Status};
use crate::{check, testing};

const JOB: &str = r#"{"job_id": "a", "unit": "mm", "jumbo_width": 1000, "metadata": {"k": 1},
    "patterns": [{"count": 2, "reels": [600, 400]}]}"#;

type Corruption<'a> = &'a dyn Fn(&mut Job, &mut Plan);

fn message(job: Job) -> JobMessage {
    let mut message = accepted(JOB);
    message.job = job;
    message
}

/// `plan` with true figures, so that only the plan itself can be at fault.
pub fn honest(job: &Job, plan: Plan) -> Solution {
    let figures = |plan| Figures::of(plan, job);
    let groups = Figures::by_group(&job.plan, job).into_iter().zip(Figures::by_group(&plan, job));
    Solution {
        before: figures(&job.plan),
        after: figures(&plan),
        lower_bound: 1,
        jumbo_lower_bound: None,
        stop_reason: StopReason::Converged,
        stages: Vec::new(),
        orders: job.share_out(&plan),
        paper_cost_lower_bound: None,
        groups: groups
            .map(|(before, after)| GroupReport { before, after, lower_bound: 0 })
            .collect(),
        alternatives: Vec::new(),
        warnings: Vec::new(),
        plan,
    }
}

pub fn findings(job: &Job, solution: &Solution) -> String {
    check::result(job, solution, None).iter().map(|fault| format!("{fault}\n")).collect()
}

/// The pointer to every number in `value`.
pub fn numbers(value: &Value, pointer: &str) -> Vec<String> {
    let below = |key: &dyn std::fmt::Display, item| numbers(item, &format!("{pointer}/{key}"));
    match value {
        Value::Number(_) => vec![pointer.into()],
        Value::Array(items) => {
            items.iter().enumerate().flat_map(|(n, item)| below(&n, item)).collect()
        }
        Value::Object(keys) => keys.iter().flat_map(|(key, item)| below(key, item)).collect(),
        _ => Vec::new(),
    }
}

pub fn passes(result: &Value, job: &JobMessage) -> bool {
    ResultMessage::from_json(result.to_string().as_bytes()).unwrap().verify(job).is_empty()
}

proptest! {
    #![proptest_config(testing::config(48))]

    #[test]
    fn a_change_to_any_one_figure_is_caught(job in testing::medium_job()) {
        let job = message(job);
        let result = value(&solved(&job));
        prop_assert!(passes(&result, &job), "{result}");
        // Times, and a lower bound that is still below the plan, cannot be told from the job.
        let unknowable = ["/schema_version", "/elapsed_ms", "/stages", "/lower_bound"];
        for pointer in numbers(&result, "") {
            if unknowable.iter().any(|start| pointer.starts_with(start)) {
                continue;
            }
            let mut wrong = result.clone();
            let number = wrong.pointer_mut(&pointer).unwrap();
            let more = number.as_u64().map(|whole| json!(whole + 1));
            *number = more.unwrap_or_else(|| json!(number.as_f64().unwrap().floor() + 2.0));
            prop_assert!(!passes(&wrong, &job), "{pointer} of {result}");
        }
    }

    #[test]
    fn each_broken_rule_is_named(job in testing::medium_job(), pick in any::<prop::sample::Index>()) {
        let job = Job { orders: Vec::new(), ..job };
        let plan = job.plan.merged();
        prop_assert_eq!(findings(&job, &honest(&job, plan.clone())), "");
        let index = pick.index(plan.runs.len());
        let (run, tick) = (plan.runs[index].clone(), Width::from_millionths(1));
        let used = job.machine.used_width(&run.reels);
        let distinct = run.reels.iter().collect::<std::collections::BTreeSet<_>>().len();
        let corruptions: [(&str, Corruption); 13] = [
            ("is too wide", &|job, _| {
                job.jumbos[0].width = used + job.machine.edge_trim + job.machine.edge_trim - tick;
            }),
            ("min_used_width", &|job, _| job.machine.min_used_width = Some(used + tick)),
            ("max_reels", &|job, _| job.machine.max_reels = Some(run.reels.len() - 1)),
            ("max_distinct_widths", &|job, _| job.machine.max_distinct_widths = Some(distinct - 1)),
            ("min_run", &|job, _| job.machine.min_run = Some(run.count + Count(1))),
            ("run_multiple", &|job, _| job.machine.run_multiple = Some(run.count + Count(1))),
            ("locked", &|job, _| job.locked.runs = vec![run.clone(), run.clone()]),
            ("twice", &|_, plan| plan.runs.push(run.clone())),
            ("are allowed", &|_, plan| plan.runs[index].count += Count(1)),
            ("are allowed", &|_, plan| plan.runs[index].reels[0] = run.reels[0] - tick),
            (".count: is 0", &|_, plan| plan.runs[index].count = Count(0)),
            ("has 0 reels", &|_, plan| plan.runs[index].reels.clear()),
            ("is empty", &|_, plan| plan.runs.clear()),
        ];
        for (expected, corrupt) in corruptions {
            let (mut wrong_job, mut wrong_plan) = (job.clone(), plan.clone());
            corrupt(&mut wrong_job, &mut wrong_plan);
            let found = findings(&wrong_job, &honest(&wrong_job, wrong_plan));
            prop_assert!(found.contains(expected), "{expected} is not in: {found}");
        }
    }
}

#[test]
fn a_valid_plan_is_refused_if_it_is_worse_or_spends_paper_for_nothing() {
    let judge = |job: &Job, runs| findings(job, &honest(job, testing::plan(runs)));
    let one = testing::job(100, &[(2, &[50, 40])]);
    assert!(judge(&one, &[(1, &[50, 50]), (1, &[40, 40])]).contains("worse than the input"));

    let mut two = testing::job(100, &[(1, &[30, 30, 30]), (1, &[30])]);
    assert!(judge(&two, &[(4, &[30])]).contains("after.jumbos"));
    two.options.extra_jumbos = Some(Count(2));
    assert_eq!(judge(&two, &[(4, &[30])]), "");
    let mut tied = testing::job(100, &[(2, &[30, 30])]);
    tied.options.extra_jumbos = Some(Count(2));
    assert!(judge(&tied, &[(4, &[30])]).contains("no gain"));

    let mut fewer = Job { orders: vec![testing::order(30, [2, 2, 4])], ..one };
    fewer.plan = testing::plan(&[(2, &[30, 30])]);
    assert!(judge(&fewer, &[(2, &[30])]).starts_with("after.waste"));
}

#[test]
fn false_bounds_and_unfair_shares_are_caught() {
    let mut job = testing::job(100, &[(1, &[50, 50]), (1, &[50, 40])]);
    job.orders = vec![testing::order(50, [1, 1, 1]), testing::order(50, [2, 2, 2])];
    let right = honest(&job, job.plan.clone());
    assert_eq!(findings(&job, &right), "");
    let proven = Solution { stop_reason: StopReason::ProvenOptimal, ..right.clone() };
    for (expected, wrong) in [
        ("lower_bound", Solution { lower_bound: 3, ..right.clone() }),
        ("lower_bound", Solution { lower_bound: 0, ..right.clone() }),
        ("stop_reason", proven.clone()),
        ("one for one", Solution { orders: Vec::new(), ..right.clone() }),
        (
            "outside its band",
            Solution { orders: right.orders.iter().rev().cloned().collect(), ..right.clone() },
        ),
    ] {
        assert!(findings(&job, &wrong).contains(expected), "{expected}");
    }
    job.options.objective = Objective::KnifeChanges;
    assert!(findings(&job, &Solution { lower_bound: 2, ..proven }).contains("stop_reason"));
    job.plan = Plan::default();
    assert!(findings(&job, &right).contains("jumbo_lower_bound"));
}

#[test]
fn a_wrong_solution_leaves_as_failed_with_no_plan() {
    let job = accepted(JOB);
    let wrong = honest(&job.job, testing::plan(&[(1, &[600, 400])]));
    let result = value(&job.unsolved(job.checked(wrong).unwrap_err()));
    assert_eq!(result["status"], "failed");
    assert_eq!(result["errors"][0]["code"], "check_failed");
    assert_eq!((result.get("patterns"), &result["metadata"]), (None, &json!({"k": 1})));
}

#[test]
fn a_result_reads_back_the_same_and_may_come_from_a_later_release() {
    let job = accepted(JOB);
    let line = solved(&job).to_json();
    assert_eq!(ResultMessage::from_json(line.as_bytes()).unwrap().to_json(), line);

    let mut later: Value = serde_json::from_str(&line).unwrap();
    later["novelty"] = json!([1]);
    later["after"]["novelty"] = json!(1);
    later["warnings"] = json!([{"code": "novelty", "path": "", "message": "", "more": 1}]);
    assert!(passes(&later, &job));
    let rejected = ResultMessage::from_json(br#"{"status": "rejected"}"#).unwrap();
    assert_eq!((rejected.status(), rejected.verify(&job).len()), (Status::Rejected, 1));
    assert!(ResultMessage::from_json(JOB.as_bytes()).is_err());
}
