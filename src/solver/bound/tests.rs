use proptest::prelude::*;

use super::vanderbeck::Vanderbeck;
use crate::solver::budget::Budget;
use crate::solver::columns::{Pool, Relaxation};
use crate::solver::problem::Problem;
use crate::testing::{brute_force, config, fixtures, tiny_job};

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
}
