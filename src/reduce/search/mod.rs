//! The search for fewer patterns.

mod anneal;
mod best;

use super::{Problem, Row};
use crate::model::{Budget, Ticks};

pub struct Searched {
    pub rows: Vec<Row>,
    pub lower_bound: usize,
    /// Whether it ended by itself, with budget to spare.
    pub finished: bool,
}

/// Anneals for twice as long each time, until that has long stopped helping.
pub fn search(
    problem: &Problem,
    rows: Vec<Row>,
    lower_bound: usize,
    seed: u64,
    budget: &mut Budget,
) -> Searched {
    let mut effort = 2_000 * (rows.len() as Ticks).pow(2);
    let (mut best, mut random) =
        (best::Best::new(problem, rows, lower_bound), fastrand::Rng::with_seed(seed));
    let mut idle_rounds = 0;
    while idle_rounds < 10 && !best.is_proven() && !budget.is_over() {
        let before = best.score;
        budget.with_cap(effort, |budget| anneal::anneal(&mut best, 0.24, &mut random, budget));
        idle_rounds = if best.score < before { 0 } else { idle_rounds + 1 };
        effort = effort.saturating_mul(2);
    }
    Searched { finished: budget.stop_reason().is_none(), rows: best.rows, lower_bound }
}
