use fastrand::Rng;
use proptest::prelude::*;

use super::alone::Method;
use crate::model::{Count, Job, Plan, Run, Width};
use crate::solver::problem::Problem;
use crate::testing::{config, fixtures, medium_job};

/// `runs` patterns of `reels` reels that fill the jumbo exactly, scrambled by interchanges that
/// split runs. The plan has many more patterns, and is known to need no more than `runs`.
fn scrambled(runs: usize, reels: usize) -> Job {
    let mut random = Rng::with_seed(7);
    let mut jumbos = Vec::<Vec<i64>>::new();
    for _ in 0..runs {
        let mut pattern: Vec<i64> = (1..reels).map(|_| random.i64(40..60)).collect();
        pattern.push(55 * reels as i64 - pattern.iter().sum::<i64>());
        jumbos.extend(vec![pattern; random.usize(3..12)]);
    }
    for _ in 0..100_000 {
        let [one, other] = [(); 2].map(|()| random.usize(..jumbos.len()));
        let pair = |jumbo: &[i64]| jumbo[0] + jumbo[1];
        random.shuffle(&mut jumbos[one]);
        if pair(&jumbos[one]) == pair(&jumbos[other]) {
            let given = [jumbos[one][0], jumbos[one][1]];
            let taken: Vec<i64> = jumbos[other].splice(..2, given).collect();
            jumbos[one].splice(..2, taken);
        }
    }
    let run =
        |reels: Vec<i64>| Run::new(Count(1), reels.into_iter().map(Width::from_units).collect());
    let plan = Plan { runs: jumbos.into_iter().map(run).collect() }.merged();
    Job { plan, ..Job::new(Width::from_units(55 * reels as i64)) }
}

#[test]
fn each_method_alone_unscrambles_a_plan() {
    let job = scrambled(6, 5);
    let problem = Problem::new(&job, &job.plan);
    assert!(problem.start.len() > 30);
    for method in Method::ALL {
        let most = if matches!(method, Method::Anneal | Method::Redeal) {
            2 * problem.start.len() / 3
        } else {
            6
        };
        let patterns = method.run(&problem, 1_000_000).len();
        assert!(patterns <= most, "{method:?} left {patterns} patterns");
    }
}

#[test]
fn the_smooth_beam_copes_with_more_patterns_than_could_be_listed() {
    let job = scrambled(7, 12);
    let patterns = Method::SmoothBeam.run(&Problem::new(&job, &job.plan), 1_000_000).len();
    assert!(patterns <= 7, "{patterns} patterns");
}

#[test]
fn every_beam_keeps_to_the_largest_count_that_a_run_may_have() {
    let job = scrambled(6, 5);
    let mut problem = Problem::new(&job, &job.plan);
    problem.rules.max_count = problem.start.iter().map(|row| row.count).max().unwrap();
    // So no plan has fewer than 17 patterns.
    assert_eq!((problem.start.len(), problem.max_jumbos, problem.rules.max_count), (31, 33, 2));
    for method in [Method::ListedBeam, Method::SampledBeam, Method::SmoothBeam] {
        let patterns = method.run(&problem, 1_000_000).len();
        assert!(patterns <= 18, "{method:?} left {patterns} patterns");
    }
}

#[test]
fn redealing_finds_the_papers_higher_reductions() {
    for (job, fewest) in
        [(fixtures::catalyst(), 3), (fixtures::problem_1(), 3), (fixtures::problem_2(), 4)]
    {
        assert_eq!(Method::Redeal.run(&Problem::new(&job, &job.plan), 200_000).len(), fewest);
    }
}

proptest! {
    #![proptest_config(config(100))]

    /// The annealer's running sums are checked against a recount in debug builds.
    #[test]
    fn every_method_keeps_every_rule(job in medium_job()) {
        let problem = Problem::new(&job, &job.plan);
        for method in Method::ALL {
            let rows = method.run(&problem, 20_000);
            prop_assert!(problem.allows(&rows), "{method:?}");
            prop_assert!(problem.unsequenced_score(&rows) <= problem.unsequenced_score(&problem.start));
        }
    }
}
