//! The search for fewer patterns: a portfolio of methods that share the best plan.

use fastrand::Rng;

use super::best::Best;
use super::epochs::{self, Ended};
use super::{anneal, narrow, redeal};
use crate::model::{Budget, Ticks};
use crate::solver::bound;
use crate::solver::problem::{Problem, Row};

/// The share of the time left that each narrower problem gets.
const NARROWER_SHARE: f64 = 0.35;

pub struct Searched {
    pub rows: Vec<Row>,
    pub lower_bound: usize,
    pub ended: Ended,
}

/// Improves on `rows`, and on `lower_bound`.
pub fn search(
    problem: &Problem,
    rows: Vec<Row>,
    lower_bound: usize,
    seed: u64,
    budget: &mut Budget,
) -> Searched {
    let (control, mut random) = (budget.control().clone(), Rng::with_seed(seed));
    let mut best = Best::new(problem, rows, lower_bound, &control);
    for narrower in narrow::narrower_problems(problem) {
        if best.is_proven() || budget.is_over() {
            break;
        }
        let lots = (narrower.rules.lot.0 / problem.rules.lot.0) as i64;
        let rescaled = |rows: &[Row], times: i64, over: i64| -> Vec<Row> {
            rows.iter()
                .map(|row| Row { pattern: row.pattern.clone(), count: row.count * times / over })
                .collect()
        };
        let start = Some(rescaled(&best.rows, 1, lots)).filter(|rows| narrower.allows(rows));
        // A bound on a narrower problem says nothing about this one, and stays behind.
        let floor = lower_bound.max(bound::by_packing(&narrower));
        let mut found =
            Best::new(&narrower, start.unwrap_or_else(|| narrower.start.clone()), floor, &control);
        let share = if lots > 1 { 1.0 - NARROWER_SHARE } else { NARROWER_SHARE };
        budget.with_share(share, Ticks::MAX, |budget| epochs::run(&mut found, &mut random, budget));
        best.offer(rescaled(&found.rows, lots, 1));
    }
    let ended = epochs::run(&mut best, &mut random, budget);
    if best.is_proven() {
        break_ties(&mut best, &mut random, budget);
    }
    Searched { rows: best.rows, lower_bound: best.lower_bound, ended }
}

/// A short turn for single runs, jumbos and production, once the patterns are proven fewest.
fn break_ties(best: &mut Best, random: &mut Rng, budget: &mut Budget) {
    let tally = best.problem.tally(&best.rows);
    let is_forced = best.rows.len() == 1 && !best.problem.has_bands();
    let is_ideal = tally.single_runs == 0 && tally.deviation == 0 && best.score.extra == 0;
    if (is_forced || is_ideal) && !best.problem.jumbos_can_change() {
        return;
    }
    let lower_bound = std::mem::take(&mut best.lower_bound);
    let effort = (100_000 + 2_000 * (best.rows.len() as Ticks).pow(4)).min(40_000_000);
    budget.with_share(0.1, effort, |budget| anneal::anneal(best, anneal::WARM, random, budget));
    budget.with_share(0.1, effort, |budget| redeal::redeal(best, random, budget));
    best.lower_bound = lower_bound;
}
