use proptest::prelude::*;

use super::*;
use crate::model::{Figures, Job};
use crate::testing::{self, fixtures};

/// The figures after sequencing, and after steering, which must be legal and no worse.
fn steered(job: &Job, steps: u64) -> [Figures; 2] {
    let (problem, seed) = (Problem::new(job, &job.plan), job.options.seed);
    let start =
        sequence::sequence(job.plan.merged(), &job.machine, seed, &mut Budget::of_steps(steps));
    let plan = steer(&problem, start.clone(), seed, &mut Budget::of_steps(steps));
    let rows: Vec<Row> = plan.runs.iter().map(|run| problem.rules.row(run)).collect();
    assert_eq!(plan.merged(), plan);
    assert!(problem.allows(&rows), "{plan:?}");
    assert!(problem.score_in_order(&plan) <= problem.score_in_order(&start));
    [start, plan].map(|plan| Figures::of(&plan, job))
}

#[test]
fn as_the_objective_it_goes_far_below_the_best_sequence() {
    let mut job = fixtures::problem_2();
    job.options.objective = Objective::KnifeChanges;
    let [sequenced, steered] = steered(&job, 200_000);
    assert_eq!(sequenced.knife_changes, 23);
    assert!(steered.knife_changes <= 12, "{steered:?}");
}

#[test]
fn as_a_tie_break_it_saves_knives_with_no_more_patterns() {
    // Either way round there are two patterns, but 10 + 41 and 20 + 31 end at the same knife.
    let job = testing::job(80, &[(2, &[10, 20]), (2, &[31, 41])]);
    let mut runs = job.plan.runs.clone();
    runs.push(testing::plan(&[(7, &[13, 13, 13, 13, 13, 13])]).runs.remove(0));
    let [sequenced, steered] = steered(&Job { plan: Plan { runs }, ..job }, 10_000);
    assert_eq!([sequenced.patterns, sequenced.knife_changes], [3, 10]);
    assert_eq!([steered.patterns, steered.knife_changes], [3, 9]);
}

#[test]
fn a_band_is_used_where_it_saves_a_knife() {
    let mut job = testing::job(100, &[(9, &[60, 40]), (1, &[60, 39])]);
    job.orders = vec![testing::order(40, [9, 9, 10]), testing::order(39, [0, 1, 1])];
    job.options.objective = Objective::KnifeChanges;
    assert_eq!(steered(&job, 10_000).map(|figures| figures.knife_changes), [3, 2]);
    job.locked.runs.push(job.plan.runs[1].clone());
    assert_eq!(steered(&job, 10_000).map(|figures| figures.knife_changes), [3, 3]);
}

proptest! {
    #![proptest_config(testing::config(300))]

    #[test]
    fn any_job_stays_legal_and_gets_no_worse(
        job in prop_oneof![testing::tiny_job(), testing::medium_job()],
        steps in 1..10_000_u64,
    ) {
        steered(&job, steps);
    }
}
