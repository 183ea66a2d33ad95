//! The pipeline as a whole, under work limits and never against a clock.

use std::num::NonZeroUsize;
use std::time::Duration;

use proptest::prelude::*;

use crate::model::{
    Band, Control, Count, Failure, Group, GroupIndex, Job, Objective, Order, Solution, Stage,
    StopReason, Width,
};
use crate::testing::{self, brute_force, config, fixtures, medium_job, mill_job, tiny_job};

/// Solves within `steps`, and has the checker pass the result.
fn solve_on(mut job: Job, steps: u64, control: &Control) -> Solution {
    (job.options.time_limit, job.options.work_limit) = (Duration::from_secs(3_600), Some(steps));
    crate::solve(&job, control).unwrap()
}

fn solve(job: Job, steps: u64) -> Solution {
    solve_on(job, steps, &Control::new())
}

fn with_objective(mut job: Job, objective: Objective) -> Job {
    job.options.objective = objective;
    job
}

#[test]
fn the_papers_problems_are_solved_and_the_first_three_proven() {
    for (job, fewest) in
        [(fixtures::problem_1(), 3), (fixtures::problem_2(), 4), (fixtures::problem_3(), 13)]
    {
        let solution = solve(job, 5_000_000);
        assert_eq!((solution.after.patterns, solution.lower_bound), (fewest, fewest));
        assert_eq!(solution.stop_reason, StopReason::ProvenOptimal);
    }
    let solution = solve(fixtures::problem_4(), 5_000_000);
    assert!(solution.after.patterns <= 56 && solution.lower_bound >= 50, "{solution:?}");
}

#[test]
fn a_work_limit_repeats_exactly_at_each_thread_count() {
    for threads in [1, 2, 3].map(|threads| NonZeroUsize::new(threads).unwrap()) {
        let [first, second] = [(); 2].map(|()| {
            solve_on(fixtures::problem_4(), 1_000_000, &Control::new().with_threads(threads))
        });
        assert_eq!(first.plan, second.plan, "{threads} threads");
    }
}

#[test]
fn a_job_with_no_budget_gets_its_own_plan_back() {
    let job = fixtures::problem_3();
    let mut late = job.clone();
    late.options.time_limit = Duration::ZERO;
    for (solution, reason) in [
        (solve(job.clone(), 0), StopReason::WorkLimit),
        (crate::solve(&late, &Control::new()).unwrap(), StopReason::TimeLimit),
    ] {
        assert_eq!((&solution.plan, solution.stop_reason), (&job.plan, reason));
    }
}

#[test]
fn orders_whose_planning_was_cut_short_do_not_claim_to_have_converged() {
    let mut job = fixtures::problem_3();
    let made = std::mem::take(&mut job.plan).production().into_iter();
    let order = |(width, reels)| Order::new(width, Band::exactly(reels));
    (job.orders, job.options.stages) = (made.map(order).collect(), Vec::new());
    let solution = solve(job, 10);
    assert!(Some(solution.after.jumbos) > solution.jumbo_lower_bound);
    assert_eq!(solution.stop_reason, StopReason::WorkLimit);
}

#[test]
fn an_interrupted_job_still_has_its_knives_sequenced() {
    let control = Control::new();
    control.interrupt();
    let Solution { before, after, stop_reason, .. } =
        solve_on(fixtures::problem_3(), u64::MAX, &control);
    assert_eq!((after.patterns, stop_reason), (before.patterns, StopReason::Interrupted));
    assert!(after.knife_changes < before.knife_changes);
}

#[test]
fn counts_in_the_millions_with_no_common_factor_are_reduced() {
    let solution = solve(testing::random_plan(40, 30, 5_000_000), 3_000_000);
    assert!(solution.after.patterns <= 30, "{:?}", solution.after);
}

#[test]
fn counts_with_a_large_common_factor_reduce_like_counts_in_the_tens() {
    let mut job = fixtures::problem_3();
    job.plan.runs.iter_mut().for_each(|run| run.count.0 *= 300_000);
    assert!(solve(job, 2_000_000).after.patterns <= 13);
}

#[test]
fn a_column_that_pays_too_little_for_the_simplex_does_not_hold_up_the_bound() {
    let runs: [(u64, &[i64]); 3] =
        [(9_000_001, &[40, 50]), (9_000_001, &[30, 30, 30]), (1, &[30, 40])];
    let mut job = testing::job(100, &runs);
    job.locked = testing::job(100, &[(1, runs[0].1), (1, runs[1].1)]).plan;
    // Each lock is a run of its own in the plan.
    job.plan.runs[..2].iter_mut().for_each(|run| run.count.0 -= 1);
    job.plan.runs.extend(job.locked.runs.clone());
    assert!(solve(job, 200_000).lower_bound >= 2);
}

#[test]
fn an_extra_jumbo_is_spent_only_where_it_buys_a_pattern() {
    let with_extra = |mut job: Job| {
        job.options.extra_jumbos = Some(Count(1));
        let after = solve(job, 1_000_000).after;
        (after.patterns, after.jumbos.0)
    };
    assert_eq!(
        with_extra(testing::job(1_000, &[(1, &[500, 500]), (1, &[500, 300]), (1, &[300, 300])])),
        (1, 3)
    );
    assert_eq!(with_extra(testing::job(1_000, &[(1, &[300, 300, 300]), (1, &[300, 300])])), (2, 2));
    assert_eq!(
        with_extra(testing::job(1_000, &[(1, &[400, 400, 200]), (1, &[400, 200, 200])])),
        (1, 3)
    );
}

#[test]
fn a_small_plan_gets_its_tie_breaks_and_its_fewest_knife_changes() {
    let mut job = testing::job(24, &[(1, &[9, 8]), (1, &[14, 9])]);
    (job.machine.kerf, job.machine.min_used_width) =
        (Width::from_units(1), Some(Width::from_units(15)));
    assert_eq!(solve(job, 500_000).after.knife_changes, 3);

    let mut job = with_objective(testing::job(20, &[(1, &[5, 5, 5, 5])]), Objective::KnifeChanges);
    job.options.extra_jumbos = Some(Count(1));
    assert_eq!(solve(job, 500_000).after.knife_changes, 2);
}

#[test]
fn each_objective_does_best_at_its_own_measure() {
    let [patterns, single_runs, knife_changes] =
        [Objective::Patterns, Objective::SingleRuns, Objective::KnifeChanges].map(|objective| {
            solve(with_objective(fixtures::problem_3(), objective), 2_000_000).after
        });
    assert!(patterns.patterns <= single_runs.patterns.min(knife_changes.patterns));
    assert!(single_runs.single_runs <= patterns.single_runs.min(knife_changes.single_runs));
    assert!(knife_changes.knife_changes < patterns.knife_changes.min(single_runs.knife_changes));
}

#[test]
fn a_group_that_need_not_be_cut_adds_nothing_to_the_bound() {
    let mut job = testing::job(100, &[(2, &[50, 40]), (2, &[60])]);
    job.groups = vec![Group::new("needed"), Group::new("optional")];
    job.orders = vec![Order { group: GroupIndex(1), ..testing::order(60, [0, 2, 2]) }];
    job.plan.runs[1].group = GroupIndex(1);
    assert_eq!(solve(job, 100_000).lower_bound, 1);
}

/// Three jumbos of two widths each, to be repaired into pairs of jumbos.
fn to_repair(orders: &[(i64, [u64; 3])]) -> Job {
    let mut job = testing::job(100, &[(3, &[50, 40]), (200, &[60])]);
    job.orders = orders.iter().map(|&(width, band)| testing::order(width, band)).collect();
    (job.machine.run_multiple, job.options.repair, job.options.stages) =
        (Some(Count(2)), true, Vec::new());
    job
}

#[test]
fn a_repair_makes_less_only_of_the_widths_that_need_it() {
    let job = to_repair(&[(50, [2, 3, 3]), (40, [0, 3, 3]), (60, [100, 200, 200])]);
    let made = solve(job, 100_000).plan.production().into_values().map(|made| made.0);
    assert_eq!(made.collect::<Vec<_>>(), [2, 2, 200]);
}

#[test]
fn a_repair_refuses_a_lock_that_the_rules_would_make_too_long() {
    let mut job = to_repair(&[(50, [2, 3, 3]), (40, [2, 3, 3])]);
    job.locked.runs.push(job.plan.runs[0].clone());
    let Err(Failure::Rejected(faults)) = crate::solve(&job, &Control::new()) else {
        panic!("not rejected")
    };
    assert!(faults[0].message.contains("locked pattern"), "{}", faults[0]);
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn every_stage_alone_and_all_together_give_a_valid_result(job in prop_oneof![medium_job(), mill_job()], steps in 1..60_000_u64) {
        for stages in Stage::ALL.map(|stage| vec![stage]).into_iter().chain([Stage::ALL.to_vec()]) {
            let mut job = job.clone();
            job.options.stages = stages;
            let asked = job.options.stages.clone();
            // `solve` has the checker pass the result.
            prop_assert!(solve(job, steps).stages.iter().all(|own| asked.contains(&own.stage)));
        }
    }

    #[test]
    fn the_bound_is_never_above_the_optimum_nor_the_result_below(job in tiny_job(), steps in 1..5_000_u64) {
        let fewest = brute_force::fewest_patterns(&job);
        let hurried = solve(job.clone(), steps);
        prop_assert!(hurried.lower_bound <= fewest && fewest <= hurried.after.patterns);
        let unhurried = solve(with_objective(job, Objective::Patterns), 10_000_000);
        prop_assert_eq!((unhurried.lower_bound, unhurried.after.patterns), (fewest, fewest));
    }
}
