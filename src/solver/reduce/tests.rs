use fastrand::Rng;
use proptest::prelude::*;

use super::alone::Method;
use super::anneal::Aim;
use super::beam::Form;
use crate::model::{Count, Job, Plan, Run, Width};
use crate::solver::problem::{Lots, Problem};
use crate::testing::{self, config, fixtures, medium_job, mill_job};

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
    let problem = Problem::of_job(&job);
    assert!(problem.start.len() > 30);
    let local = [Method::Anneal(Aim::Objective), Method::Redeal]
        .map(|own| (own, 2 * problem.start.len() / 3));
    for (method, most) in Method::BEAMS.map(|beam| (beam, 6)).into_iter().chain(local) {
        let patterns = method.run(&problem, 1_000_000).len();
        assert!(patterns <= most, "{method:?} left {patterns} patterns");
    }
}

#[test]
fn the_smooth_beam_copes_with_more_patterns_than_could_be_listed() {
    let job = scrambled(7, 12);
    let patterns = Method::Beam(Form::Smooth).run(&Problem::of_job(&job), 1_000_000).len();
    assert!(patterns <= 7, "{patterns} patterns");
}

#[test]
fn every_beam_keeps_to_the_largest_count_that_a_run_may_have() {
    let job = scrambled(6, 5);
    let mut problem = Problem::of_job(&job);
    problem.rules.max_count = problem.start.iter().map(|run| run.count).max().unwrap();
    // So no plan has fewer than 17 patterns.
    assert_eq!(
        (problem.start.len(), problem.max_paper.0, problem.rules.max_count),
        (31, 33, Lots(2))
    );
    for method in Method::BEAMS {
        let patterns = method.run(&problem, 1_000_000).len();
        assert!(patterns <= 18, "{method:?} left {patterns} patterns");
    }
}

#[test]
fn millions_with_no_common_factor_are_reduced() {
    let problem = Problem::of_job(&testing::random_plan(40, 36, 5_000_000));
    let patterns = Method::Beam(Form::Smooth).run(&problem, 2_000_000).len();
    assert!(patterns <= 35, "{patterns} patterns");
}

#[test]
fn redealing_finds_the_papers_higher_reductions() {
    for (job, fewest) in
        [(fixtures::catalyst(), 3), (fixtures::problem_1(), 3), (fixtures::problem_2(), 4)]
    {
        assert_eq!(Method::Redeal.run(&Problem::of_job(&job), 200_000).len(), fewest);
    }
}

#[test]
fn the_greedy_method_halves_a_plan_of_many_widths() {
    let problem = Problem::of_job(&testing::random_plan(200, 220, 10));
    let patterns = Method::Greedy.run(&problem, 1_000_000).len();
    assert!(patterns <= 110, "{patterns} patterns");
}

proptest! {
    #![proptest_config(config(200))]

    /// `Best::offer` panics at any illegal plan, and the annealer at running sums that are wrong.
    #[test]
    fn no_method_offers_an_illegal_plan(job in prop_oneof![medium_job(), mill_job()], scale in 0..3_u32) {
        // Quantities in the thousands take the beam onto a coarse grid.
        let problem = Problem::of_job(&testing::scaled(job, 31_u64.pow(scale)));
        for method in Method::BEAMS.into_iter().chain(Method::OTHERS) {
            prop_assert!(problem.allows(&method.run(&problem, 20_000)), "{method:?}");
        }
    }
}

#[test]
#[should_panic = "an illegal plan was offered"]
fn an_illegal_offer_fails_a_test() {
    let problem = Problem::of_job(&fixtures::problem_1());
    let budget = crate::solver::budget::Budget::of_steps(1);
    let mut best = super::best::Best::new(&problem, problem.start.clone(), 1, &budget);
    best.offer(problem.start[1..].to_vec());
}
