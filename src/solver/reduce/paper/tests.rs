use proptest::prelude::*;

use super::*;
use crate::model::{Count, Job};
use crate::solver::budget::Budget;
use crate::solver::problem::{Lots, Pattern, Problem, Run, merged};
use crate::testing::{self, fixtures};

type Stage = fn(&Problem, Vec<Run>, &mut Budget) -> Vec<Run>;

const STAGES: [Stage; 4] = [two_to_one, staircase, three_to_two, rounds];

fn reduce(stage: Stage, job: &Job, steps: u64) -> (Problem, Vec<Run>) {
    let problem = Problem::of_job(job);
    let runs = stage(&problem, problem.start.clone(), &mut Budget::of_steps(steps));
    assert!(problem.allows(&runs), "{runs:?}");
    assert_eq!(merged(runs.clone()), runs);
    assert!(runs.len() <= problem.start.len());
    assert_eq!(problem.rules.production(&runs), problem.rules.production(&problem.start));
    (problem, runs)
}

fn patterns(stage: Stage, job: Job) -> usize {
    reduce(stage, &job, u64::MAX).1.len()
}

#[test]
fn two_to_one_merges_unequal_counts() {
    assert_eq!(patterns(two_to_one, fixtures::two_to_one()), 1);
    assert_eq!(patterns(two_to_one, fixtures::staircase()), 3);
}

#[test]
fn staircase_finds_its_own_kind_and_not_allwood() {
    assert_eq!(patterns(staircase, fixtures::staircase()), 2);
    assert_eq!(patterns(staircase, fixtures::allwood()), 3);
}

#[test]
fn three_to_two_finds_allwood_and_three_to_one() {
    assert_eq!(patterns(three_to_two, fixtures::allwood()), 2);
    assert_eq!(patterns(three_to_two, fixtures::three_to_one()), 1);
}

#[test]
fn rounds_match_the_paper() {
    assert_eq!(patterns(rounds, fixtures::catalyst()), 3);
    assert_eq!(patterns(rounds, fixtures::allwood()), 2);
    assert_eq!(patterns(rounds, fixtures::two_to_one()), 1);
    assert!(patterns(rounds, fixtures::problem_1()) <= 3);
    assert!(patterns(rounds, fixtures::problem_2()) <= 4);
    assert!(patterns(rounds, fixtures::problem_3()) <= 19);
    assert!(patterns(rounds, fixtures::problem_4()) <= 70);
}

#[test]
fn counts_in_the_millions_take_little_work() {
    let mut job = fixtures::allwood();
    job.plan.runs.iter_mut().for_each(|run| run.count.0 *= 1_999_993);
    assert_eq!(reduce(three_to_two, &job, 100).1.len(), 2);
    assert_eq!(reduce(rounds, &job, 100).1.len(), 2);
}

#[test]
fn no_run_grows_past_the_limit_on_jumbos() {
    let mut job = testing::job(10, &[(1, &[5, 5]), (1, &[4, 4]), (1, &[5, 4])]);
    job.plan.runs.iter_mut().for_each(|run| run.count = Count(9_000_000));
    for stage in STAGES {
        assert_eq!(patterns(stage, job.clone()), 3);
    }
}

/// Whether some `from` of `runs` can be replaced by at most two new runs, and by fewer than `from`,
/// trying every pattern and count.
fn brute_force_reduces(problem: &Problem, runs: &[Run], from: u32) -> bool {
    let rules = &problem.rules;
    let mut all = vec![Pattern::default()];
    for width in rules.ids() {
        for mut pattern in all.clone() {
            while rules.load(&pattern) + rules.size(width) <= rules.capacity() {
                pattern.add(width);
                all.push(pattern.clone());
            }
        }
    }
    all.retain(|pattern| rules.fits(pattern));
    (0..1_u32 << runs.len()).filter(|group| group.count_ones() == from).any(|group| {
        let part = |bit| (0..runs.len()).filter(move |place| group >> place & 1 == bit);
        let old: Vec<Run> = part(1).map(|place| runs[place].clone()).collect();
        let (made, total) = (rules.production(&old), old.iter().map(|run| run.count).sum::<Lots>());
        let works = |new: &[Run]| {
            let kept = part(0).map(|place| runs[place].clone());
            rules.production(new) == made
                && new.iter().all(|run| rules.allows_count(run.count))
                && problem.allows(&merged(kept.chain(new.iter().cloned())))
        };
        let run = |pattern: &Pattern, count| Run { pattern: pattern.clone(), count };
        let usable = |count: Lots| {
            let made = &made;
            all.iter().filter(move |pattern| {
                pattern.widths().all(|(width, reels)| count * reels <= made[width.index()])
            })
        };
        usable(total).any(|only| works(&[run(only, total)]))
            || from == 3
                && (1..=total.0 / 2).map(Lots).any(|x| {
                    usable(total - x)
                        .any(|a| usable(x).any(|b| works(&[run(a, total - x), run(b, x)])))
                })
    })
}

proptest! {
    #![proptest_config(testing::config(400))]

    #[test]
    fn every_stage_keeps_every_rule(job in testing::mill_job(), steps in 1..20_000_u64) {
        for stage in STAGES {
            reduce(stage, &job, steps);
        }
    }

    #[test]
    fn two_to_one_misses_nothing(job in testing::tiny_job()) {
        let (problem, runs) = reduce(two_to_one, &job, u64::MAX);
        prop_assert!(!brute_force_reduces(&problem, &runs, 2));
        let reducible = brute_force_reduces(&problem, &problem.start, 2);
        prop_assert_eq!(runs.len() < problem.start.len(), reducible);
    }

    #[test]
    fn three_to_two_misses_nothing(job in testing::tiny_job()) {
        let (problem, runs) = reduce(three_to_two, &job, u64::MAX);
        prop_assert!(!brute_force_reduces(&problem, &runs, 3));
        let reducible = brute_force_reduces(&problem, &problem.start, 3);
        prop_assert_eq!(runs.len() < problem.start.len(), reducible);
    }
}
