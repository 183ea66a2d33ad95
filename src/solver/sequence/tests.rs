use std::collections::BTreeMap;

use proptest::prelude::*;

use super::align::Aligner;
use super::*;
use crate::model::{Count, Run, Width};
use crate::testing::{self, fixtures};

fn changes(plan: &Plan, machine: &Machine) -> usize {
    plan.knife_changes(machine)
}

fn runs(plan: &Plan) -> Vec<(Vec<Width>, Count)> {
    let mut runs: Vec<_> = plan.runs.iter().map(|run| (run.pattern(), run.count)).collect();
    runs.sort();
    runs
}

/// The knife changes after sequencing, which must keep the runs and be no worse.
fn sequenced(plan: &Plan, machine: &Machine, steps: u64) -> usize {
    let result = sequence(plan.clone(), machine, 0, &mut Budget::of_steps(steps));
    assert_eq!(runs(&result), runs(plan));
    assert!(changes(&result, machine) <= changes(plan, machine));
    changes(&result, machine)
}

fn orders<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    items.iter().fold(vec![Vec::new()], |shorter, item| {
        let grown = shorter.iter().flat_map(|order| {
            (0..=order.len())
                .map(|at| [&order[..at], std::slice::from_ref(item), &order[at..]].concat())
        });
        grown.collect()
    })
}

/// Tries every order of the runs, and along each every order of the reels.
fn brute_force(plan: &Plan, machine: &Machine) -> usize {
    let along = |runs: Vec<Run>| {
        let mut costs = BTreeMap::from([(machine.knife_positions.clone(), 0)]);
        for run in runs {
            let cheapest = |reels: Vec<Width>| {
                let knives: Vec<Width> = machine.knives(&reels).collect();
                let moved =
                    |before: &[Width]| knives.iter().filter(|k| !before.contains(k)).count();
                let cost = costs.iter().map(|(before, cost)| cost + moved(before)).min().unwrap();
                (knives, cost)
            };
            costs = orders(&run.reels).into_iter().map(cheapest).collect();
        }
        costs.into_values().min().unwrap()
    };
    orders(&plan.runs).into_iter().map(along).min().unwrap()
}

fn annealed(plan: &Plan, machine: &Machine, steps: u64) -> usize {
    let mut budget = Budget::of_steps(steps);
    let mut walk = Walk::new(Line::new(plan, machine), plan.runs.len(), 0, &budget);
    let mut best = Snapshot::of(&walk.line);
    let reels = plan.runs.iter().map(|run| run.reels.len()).sum();
    anneal::anneal(&mut walk, reels, &mut best, &mut budget);
    changes(&best.plan(machine, |slot| plan.runs.get(slot.run()).cloned()), machine)
}

#[test]
fn the_worked_example_falls_from_eleven_to_seven() {
    let plan =
        testing::plan(&[(1, &[50, 40, 60, 40]), (1, &[30, 50, 50, 50]), (1, &[60, 40, 40, 40])]);
    assert_eq!(changes(&plan, &Machine::default()), 11);
    assert_eq!(sequenced(&plan, &Machine::default(), u64::MAX), 7);
}

#[test]
fn annealing_reaches_the_exact_answer_of_a_small_plan() {
    let (plan, machine) = (fixtures::problem_2().plan, Machine::default());
    let mut line = Line::new(&plan, &machine);
    assert!(exact::solve(&mut line, Ticks::MAX, &mut Budget::of_steps(u64::MAX)));
    assert_eq!(line.changes(), 23);
    assert_eq!(annealed(&plan, &machine, 100_000), 23);
}

#[test]
fn a_large_plan_repeats_and_reaches_its_best_known() {
    let (plan, machine) = (fixtures::problem_4().plan, Machine::default());
    let again = || sequence(plan.clone(), &machine, 7, &mut Budget::of_steps(500_000));
    assert_eq!(again(), again());
    assert!(changes(&again(), &machine) <= 77);
}

#[test]
fn long_runs_that_differ_in_one_reel_come_to_differ_in_one_knife() {
    let mut random = fastrand::Rng::with_seed(1);
    let common: Vec<i64> = (0..59).map(|_| random.i64(10_000..90_000)).collect();
    let run = |own| {
        let mut reels = testing::widths(&[&common[..], &[own]].concat());
        random.shuffle(&mut reels);
        Run::new(Count(1), reels)
    };
    let plan = Plan { runs: [5_001, 5_002, 5_003].map(run).to_vec() };
    assert_eq!(sequenced(&plan, &Machine::default(), 10_000), 62);
    assert!(annealed(&plan, &Machine::default(), 300_000) <= 70);
}

proptest! {
    #![proptest_config(testing::config(200))]

    #[test]
    fn a_tiny_plan_equals_brute_force(job in testing::tiny_job()) {
        let best = brute_force(&job.plan, &job.machine);
        prop_assert_eq!(sequenced(&job.plan, &job.machine, u64::MAX), best);
        prop_assert_eq!(annealed(&job.plan, &job.machine, 5_000), best);
    }

    #[test]
    fn any_budget_gives_the_same_runs_and_no_more_changes(
        job in testing::medium_job(),
        steps in 1..5_000_u64,
    ) {
        sequenced(&job.plan, &job.machine, steps);
    }

    #[test]
    fn a_run_gets_its_best_order_between_its_neighbours(mut job in testing::medium_job()) {
        job.plan.runs.truncate(3);
        job.plan.runs.iter_mut().for_each(|run| run.reels.truncate(5));
        let middle = job.plan.runs.len() / 2;
        let mut line = Line::new(&job.plan, &job.machine);
        Aligner::new(0).align(&mut line, middle + 1);
        let costs = orders(&job.plan.runs[middle].reels).into_iter().map(|reels| {
            job.plan.runs[middle].reels = reels;
            changes(&job.plan, &job.machine)
        });
        prop_assert_eq!(Some(line.changes() as usize), costs.min());
    }
}
