use proptest::prelude::*;

use super::exact::{self, Verdict};
use super::farkas::Farkas;
use super::partitions::Partitions;
use super::vanderbeck::Vanderbeck;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::{Pool, Relaxation};
use crate::solver::problem::Problem;
use crate::testing::{brute_force, config, fixtures, mill_job, tiny_job};

/// Vanderbeck's bound from the whole pool, and from knapsacks with no pool at all.
fn both_bounds(problem: &Problem) -> [usize; 2] {
    let budget = &mut Budget::of_steps(100_000_000);
    let prices = Relaxation::prices_for(problem, budget);
    let pool = Pool::new(problem, &prices, 300_000, budget).unwrap();
    [Some(&pool), None].map(|pool| {
        let mut programme = Vanderbeck::new(problem, &prices).unwrap();
        programme.advance(pool, budget);
        programme.bound
    })
}

/// The partition bound, and whether the search that it prunes rules out each number of `runs`.
/// Each stage has so many `ticks`.
fn by_partitions<const N: usize>(
    problem: &Problem,
    ticks: Ticks,
    runs: [usize; N],
) -> Option<(usize, [bool; N])> {
    let budget = &mut Budget::of_steps(100_000_000);
    let prices = Relaxation::prices_for(problem, budget);
    let mut pool = Pool::new(problem, &prices, 4_000, budget)?;
    if let Some(mut farkas) = Farkas::new(problem, &pool) {
        budget.with_cap(ticks, |budget| farkas.tighten(problem, &mut pool, 0, budget));
    }
    let mut partitions = Partitions::new(problem, (&pool, &prices), budget)?;
    budget.with_cap(ticks, |budget| partitions.advance(&pool, usize::MAX, budget));
    let known = (&pool, &prices, partitions.floors.as_ref());
    let is_ruled_out = |runs| {
        let verdict = budget.with_cap(ticks, |budget| exact::at_most(runs, problem, known, budget));
        matches!(verdict, Verdict::Impossible)
    };
    Some((partitions.bound(), runs.map(is_ruled_out)))
}

#[test]
fn partitions_pass_the_programme() {
    assert_eq!(
        by_partitions(&Problem::of_job(&fixtures::problem_4()), 400_000_000, []),
        Some((53, []))
    );
}

#[test]
fn the_programme_reaches_the_known_bounds() {
    for (job, bound) in [(fixtures::problem_3(), 9), (fixtures::problem_4(), 50)] {
        assert_eq!(both_bounds(&Problem::of_job(&job)), [bound; 2]);
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_programme_never_passes_the_optimum(job in tiny_job()) {
        let fewest = brute_force::fewest_patterns(&job);
        prop_assert!(both_bounds(&Problem::of_job(&job)).iter().all(|&bound| bound <= fewest));
    }

    #[test]
    fn partitions_and_their_floors_keep_the_optimum(job in tiny_job()) {
        let fewest = brute_force::fewest_patterns(&job);
        let (bound, ruled_out) = by_partitions(&Problem::of_job(&job), 2_000_000, [fewest - 1, fewest]).unwrap();
        prop_assert!(bound <= fewest);
        prop_assert_eq!(ruled_out, [true, false]);
    }
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn partitions_never_rule_out_a_mills_own_plan(job in mill_job()) {
        let problem = Problem::of_job(&job);
        let given = problem.start.len();
        let outcome = by_partitions(&problem, 3_000_000, [given]);
        prop_assume!(outcome.is_some());
        prop_assert!(outcome.is_some_and(|(bound, [ruled_out])| bound <= given && !ruled_out));
    }
}
