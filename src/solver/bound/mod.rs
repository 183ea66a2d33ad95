//! Proven floors on the number of patterns.

pub mod exact;
mod packing;
mod programme;

pub use packing::by_packing;
pub use programme::Programme;

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Programme;
    use crate::model::Budget;
    use crate::solver::columns::Menu;
    use crate::solver::problem::Problem;
    use crate::testing::{brute_force, config, fixtures, tiny_job};

    /// The programme's bound from the whole menu, and from knapsacks with no menu at all.
    fn both_bounds(problem: &Problem) -> [usize; 2] {
        let whole = Menu::new(problem, &mut Budget::of_steps(10_000_000));
        assert!(whole.complete);
        let none = Menu { choices: Vec::new(), complete: false, ..whole.clone() };
        [whole, none].map(|menu| {
            let mut programme = Programme::new(problem, &menu).unwrap();
            programme.advance(&mut Budget::of_steps(10_000_000));
            programme.bound
        })
    }

    #[test]
    fn the_programme_reaches_the_known_bounds() {
        for (job, bound) in [(fixtures::problem_3(), 9), (fixtures::problem_4(), 50)] {
            assert_eq!(both_bounds(&Problem::new(&job, &job.plan)), [bound; 2]);
        }
    }

    proptest! {
        #![proptest_config(config(150))]

        #[test]
        fn the_programme_never_passes_the_optimum(job in tiny_job()) {
            let fewest = brute_force::fewest_patterns(&job);
            prop_assert!(both_bounds(&Problem::new(&job, &job.plan)).iter().all(|&bound| bound <= fewest));
        }
    }
}
