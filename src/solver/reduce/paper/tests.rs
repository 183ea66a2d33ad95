use proptest::prelude::*;

use super::*;
use crate::model::{Budget, Count, Job};
use crate::solver::problem::{Lots, Pattern, Problem, Row, merged};
use crate::testing::{self, fixtures};

type Stage = fn(&Problem, Vec<Row>, &mut Budget) -> Vec<Row>;

const STAGES: [Stage; 4] = [two_to_one, staircase, three_to_two, rounds];

fn reduce(stage: Stage, job: &Job, steps: u64) -> (Problem, Vec<Row>) {
    let problem = Problem::new(job, &job.plan);
    let rows = stage(&problem, problem.start.clone(), &mut Budget::of_steps(steps));
    assert!(problem.allows(&rows), "{rows:?}");
    assert_eq!(merged(rows.clone()), rows);
    assert!(rows.len() <= problem.start.len());
    assert_eq!(problem.rules.production(&rows), problem.rules.production(&problem.start));
    (problem, rows)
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

/// Whether some `from` of `rows` can be replaced by at most two new rows, and by fewer than `from`,
/// trying every pattern and count.
fn brute_force_reduces(problem: &Problem, rows: &[Row], from: u32) -> bool {
    let rules = &problem.rules;
    let mut all = vec![Pattern::default()];
    for width in rules.ids() {
        for mut pattern in all.clone() {
            while rules.load(&pattern) + rules.size(width) <= rules.capacity {
                pattern.add(width);
                all.push(pattern.clone());
            }
        }
    }
    all.retain(|pattern| rules.fits(pattern));
    (0..1_u32 << rows.len()).filter(|group| group.count_ones() == from).any(|group| {
        let part = |bit| (0..rows.len()).filter(move |place| group >> place & 1 == bit);
        let old: Vec<Row> = part(1).map(|place| rows[place].clone()).collect();
        let (made, total) = (rules.production(&old), old.iter().map(|row| row.count).sum::<Lots>());
        let works = |new: &[Row]| {
            let kept = part(0).map(|place| rows[place].clone());
            rules.production(new) == made
                && new.iter().all(|row| rules.allows_count(row.count))
                && problem.allows(&merged(kept.chain(new.iter().cloned())))
        };
        let row = |pattern: &Pattern, count| Row { pattern: pattern.clone(), count };
        let usable = |count: Lots| {
            let made = &made;
            all.iter().filter(move |pattern| {
                pattern.groups().all(|(width, reels)| reels as Lots * count <= made[width.index()])
            })
        };
        usable(total).any(|only| works(&[row(only, total)]))
            || from == 3
                && (1..=total / 2).any(|x| {
                    usable(total - x)
                        .any(|a| usable(x).any(|b| works(&[row(a, total - x), row(b, x)])))
                })
    })
}

proptest! {
    #![proptest_config(testing::config(400))]

    #[test]
    fn every_stage_keeps_every_rule(job in testing::medium_job(), steps in 1..20_000_u64) {
        for stage in STAGES {
            reduce(stage, &job, steps);
        }
    }

    #[test]
    fn two_to_one_misses_nothing(job in testing::tiny_job()) {
        let (problem, rows) = reduce(two_to_one, &job, u64::MAX);
        prop_assert!(!brute_force_reduces(&problem, &rows, 2));
        let reducible = brute_force_reduces(&problem, &problem.start, 2);
        prop_assert_eq!(rows.len() < problem.start.len(), reducible);
    }

    #[test]
    fn three_to_two_misses_nothing(job in testing::tiny_job()) {
        let (problem, rows) = reduce(three_to_two, &job, u64::MAX);
        prop_assert!(!brute_force_reduces(&problem, &rows, 3));
        let reducible = brute_force_reduces(&problem, &problem.start, 3);
        prop_assert_eq!(rows.len() < problem.start.len(), reducible);
    }
}
