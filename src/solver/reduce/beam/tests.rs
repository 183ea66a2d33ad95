use rustc_hash::FxHashMap;

use super::expand::Expander;
use super::grid::Grid;
use super::level::Level;
use super::list::Patterns;
use super::long_runs::LongRuns;
use super::messages::{Expectation, Messages};
use super::model::Model;
use super::relist::Rest;
use super::state::State;
use super::tableau::Tableau;
use crate::model::{Count, Job};
use crate::solver::budget::Budget;
use crate::solver::columns::{Knapsack, Prices};
use crate::solver::problem::{Problem, Reels};
use crate::solver::reduce::lanes::Lanes;
use crate::testing;

const SIZES: [usize; 5] = [43, 37, 31, 26, 19];

/// So much of each width, with jumbos to spare, so that every pattern is open at every count.
fn job(quantities: [usize; 5]) -> Job {
    let widths = SIZES.map(|size| [size as i64]);
    let runs: Vec<_> =
        quantities.iter().zip(&widths).map(|(&many, own)| (many as u64, &own[..])).collect();
    let mut job = testing::job(100, &runs);
    job.options.extra_jumbos = Some(Count(100_000));
    job
}

/// The beam's estimate for the whole job, once its messages have settled.
fn estimate(job: &Job, ln_lambda: f32) -> f32 {
    let (problem, budget) = (Problem::of_job(job), &mut Budget::of_steps(u64::MAX));
    let mut model = Model::new(&problem, Prices::by_size(&problem.rules, &problem.demands));
    model.single_handicap = 0.0;
    let rest = Rest { model: &model, left: &model.most, spare: model.allowances };
    let patterns = rest.cheapest(1_000, true, &mut Knapsack::new(&problem.rules), budget).unwrap();
    let grid = Grid::new(&model, 1);
    let (mut root, mut expander) =
        (State::root(&model, &grid, patterns), Expander::new(&model, grid, ln_lambda, 1.0));
    (0..40).for_each(|_| _ = expander.settle(&mut root, false, budget));
    root.ln_z - model.ln_doubt(&root.left)
}

/// The weight of every collection of runs that makes `left`, by a recursion on its first width.
fn exact(
    left: [usize; 5],
    patterns: &[[usize; 5]],
    lambda: f64,
    known: &mut FxHashMap<[usize; 5], f64>,
) -> f64 {
    let Some(first) = left.iter().position(|&left| left > 0) else { return 1.0 };
    if let Some(&weight) = known.get(&left) {
        return weight;
    }
    let mut weight = 0.0;
    for pattern in patterns.iter().filter(|pattern| pattern[first] > 0) {
        for count in (1..).take_while(|count| (0..5).all(|at| count * pattern[at] <= left[at])) {
            let rest = std::array::from_fn(|at| left[at] - count * pattern[at]);
            let share = (count * pattern[first]) as f64 / left[first] as f64;
            weight += share * lambda * exact(rest, patterns, lambda, known);
        }
    }
    known.insert(left, weight);
    weight
}

#[test]
fn the_estimate_is_near_an_exact_count() {
    let mixes =
        (1..6_usize.pow(5)).map(|code| std::array::from_fn(|at| code / 6_usize.pow(at as u32) % 6));
    let fits = |mix: &[usize; 5]| {
        mix.iter().zip(SIZES).map(|(reels, size)| reels * size).sum::<usize>() <= 100
    };
    let patterns: Vec<[usize; 5]> = mixes.filter(fits).collect();
    for quantities in [[5, 6, 7, 4, 9], [3, 3, 8, 2, 5]] {
        for ln_lambda in [-1.0, -2.0, -3.0] {
            let exact =
                exact(quantities, &patterns, f64::exp(ln_lambda), &mut FxHashMap::default()).ln();
            let estimate = f64::from(estimate(&job(quantities), ln_lambda as f32));
            assert!(
                (estimate - exact).abs() < 0.5,
                "{quantities:?} at {ln_lambda}: {estimate} against {exact}"
            );
        }
    }
}

#[test]
fn the_tableau_refuses_a_rest_that_no_patterns_can_make() {
    // Only 60 + 40 and 40 + 30 + 30 fill the jumbo, and nothing is spare.
    let problem = Problem::of_job(&testing::job(100, &[(6, &[60, 40]), (4, &[40, 30, 30])]));
    let budget = &mut Budget::of_steps(u64::MAX);
    let model = Model::new(&problem, Prices::by_size(&problem.rules, &problem.demands));
    let rest = Rest { model: &model, left: &model.most, spare: model.allowances };
    let patterns = rest.cheapest(100, true, &mut Knapsack::new(&problem.rules), budget).unwrap();
    let mut state = State::root(&model, &Grid::new(&model, 1), patterns);
    for (left, is_refused) in [([6, 10, 8], false), ([2, 3, 2], false), ([6, 7, 8], true)] {
        state.left = left.map(Reels).into();
        assert_eq!(Tableau::default().refuses(&model, &state, 0, budget), is_refused, "{left:?}");
    }
}

#[test]
fn a_tidy_count_leaves_nothing_or_enough_for_a_least_run() {
    let mut job = testing::job(100, &[(9, &[60, 40])]);
    job.machine.min_run = Some(Count(3));
    let problem = Problem::of_job(&job);
    let model = Model::new(&problem, Prices::by_size(&problem.rules, &problem.demands));
    let counts = |left, reels| -> Vec<u32> {
        (0..64).filter(|count| model.tidy_counts(0, Reels(left), reels) >> count & 1 == 1).collect()
    };
    assert_eq!(counts(9, 1), [3, 4, 5, 6, 9]);
    assert_eq!(counts(5, 1), [5]);
    assert_eq!(counts(12, 2), [3, 4, 6]);
    assert_eq!(counts(7, 2), [0; 0]);
}

#[test]
fn the_long_runs_are_just_those_that_fit() {
    let problem = Problem::of_job(&testing::job(100, &[(6, &[60, 40]), (4, &[40, 30, 30])]));
    let model = Model::new(&problem, Prices::by_size(&problem.rules, &problem.demands));
    let (grid, budget) = (Grid::new(&model, 1), &mut Budget::of_steps(u64::MAX));
    let state = State::root(&model, &grid, Patterns::Smooth(Vec::new()));
    let (mut long, mut messages) = (LongRuns::default(), Messages::default());
    messages.load(&state, &model, &grid, state.multipliers);
    messages.to_run.fill(Lanes::all(1.0));
    long.list((&model, &grid, &state), budget);
    long.survey((&model, &grid, &state), 0.0, &messages, &mut Expectation::default(), budget);
    let mut runs: Vec<_> =
        long.likeliest(None, 100).map(|next| (next.run.pattern.len(), next.run.count.0)).collect();
    runs.sort_unstable();
    let fitting = (1..=6).map(|count| (2, count)).chain((1..=4).map(|count| (3, count)));
    assert_eq!((long.shortest, runs), (1, fitting.collect()));
}

#[test]
fn a_stock_of_one_jumbo_must_be_used_as_far_as_the_least_paper() {
    let problem = Problem::of_job(&testing::job(100, &[(6, &[60, 40]), (4, &[40, 30, 30])]));
    let problem = problem.with_paper_as_stock().unwrap();
    let model = Model::new(&problem, Prices::by_size(&problem.rules, &problem.demands));
    assert_eq!((model.most[3], model.bands[3]), (Reels(10), Reels::ZERO));
}

#[test]
fn a_child_in_a_hurry_takes_several_runs_and_leaves_the_rest() {
    let problem = Problem::of_job(&testing::random_plan(80, 90, 10));
    let model = Model::new(&problem, Prices::by_size(&problem.rules, &problem.demands));
    let (grid, budget) = (Grid::new(&model, 1), &mut Budget::of_steps(u64::MAX));
    let rest = Rest { model: &model, left: &model.most, spare: model.allowances };
    let sample = rest.sample(2_000, &mut fastrand::Rng::with_seed(0), budget);
    let mut root = State::root(&model, &grid, sample);
    let (mut expander, mut level) = (Expander::new(&model, grid, -7.0, 1.0), Level::new(8));
    (0..10).for_each(|_| _ = expander.settle(&mut root, true, budget));
    expander.stride = 3;
    expander.expand(&root, 1, None, &mut level, budget);
    assert!(!level.is_empty());
    for child in level.into_states() {
        let runs = child.plan(&model);
        assert_eq!(runs.len(), 3);
        for (row, made) in problem.rules.production(&runs).into_iter().enumerate() {
            assert_eq!(made + child.left[row], model.most[row]);
            assert_eq!(Reels(child.cells[row].into()), child.left[row]);
        }
    }
}
