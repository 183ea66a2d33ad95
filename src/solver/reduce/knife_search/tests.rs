use proptest::prelude::*;

use super::fewer_knife_changes;
use crate::model::{Figures, Job, Objective, Plan};
use crate::solver::budget::Budget;
use crate::solver::problem::Problem;
use crate::solver::sequence;
use crate::testing::{self, fixtures};

/// The figures after sequencing, and after the search, which must be legal and no worse.
fn searched(job: &Job, steps: u64) -> [Figures; 2] {
    let (problem, seed) = (Problem::of_job(job), job.options.seed);
    let start =
        sequence::sequence(job.plan.merged(), &job.machine, seed, &mut Budget::of_steps(steps));
    let plan = fewer_knife_changes(
        &problem,
        start.clone(),
        &job.machine,
        seed,
        &mut Budget::of_steps(steps),
    );
    assert_eq!(plan.merged(), plan);
    assert!(problem.allows(&problem.rules.runs_of(&plan)), "{plan:?}");
    assert!(
        problem.score_in_order(&plan, &job.machine) <= problem.score_in_order(&start, &job.machine)
    );
    [start, plan].map(|plan| Figures::of(&plan, job))
}

#[test]
fn as_the_objective_it_goes_far_below_the_best_sequence() {
    let mut job = fixtures::problem_2();
    job.options.objective = Objective::KnifeChanges;
    let [sequenced, searched] = searched(&job, 200_000);
    assert_eq!(sequenced.knife_changes, 23);
    assert!(searched.knife_changes <= 12, "{searched:?}");
}

#[test]
fn as_a_tie_break_it_saves_knives_with_no_more_patterns() {
    // Either way round there are two patterns, but 10 + 41 and 20 + 31 end at the same knife.
    let job = testing::job(80, &[(2, &[10, 20]), (2, &[31, 41])]);
    let mut runs = job.plan.runs.clone();
    runs.push(testing::plan(&[(7, &[13, 13, 13, 13, 13, 13])]).runs.remove(0));
    let [sequenced, searched] = searched(&Job { plan: Plan { runs }, ..job }, 10_000);
    assert_eq!([sequenced.patterns, sequenced.knife_changes], [3, 10]);
    assert_eq!([searched.patterns, searched.knife_changes], [3, 9]);
}

#[test]
fn a_band_is_used_where_it_saves_a_knife() {
    let mut job = testing::job(100, &[(9, &[60, 40]), (1, &[60, 39])]);
    job.orders = vec![testing::order(40, [9, 9, 10]), testing::order(39, [0, 1, 1])];
    job.options.objective = Objective::KnifeChanges;
    assert_eq!(searched(&job, 10_000).map(|figures| figures.knife_changes), [3, 2]);
    job.locked.runs.push(job.plan.runs[1].clone());
    assert_eq!(searched(&job, 10_000).map(|figures| figures.knife_changes), [3, 3]);
}

proptest! {
    #![proptest_config(testing::config(300))]

    #[test]
    fn any_job_stays_legal_and_gets_no_worse(
        job in prop_oneof![testing::tiny_job(), testing::medium_job(), testing::mill_job()],
        steps in 1..10_000_u64,
    ) {
        searched(&job, steps);
    }
}
