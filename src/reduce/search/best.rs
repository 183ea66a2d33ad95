//! The best plan so far, which the methods share.

use crate::model::{Objective, Ticks};
use crate::reduce::{Problem, Row, Score, merged};

#[derive(Clone)]
pub struct Best<'a> {
    pub problem: &'a Problem,
    pub rows: Vec<Row>,
    pub score: Score,
    /// No plan has fewer patterns.
    pub lower_bound: usize,
}

impl<'a> Best<'a> {
    pub fn new(problem: &'a Problem, rows: Vec<Row>, lower_bound: usize) -> Self {
        Self { problem, score: problem.unsequenced_score(&rows), rows, lower_bound }
    }

    /// Keeps `rows` if they are a legal plan that is no worse.
    pub fn offer(&mut self, rows: impl IntoIterator<Item = Row>) {
        let rows = merged(rows);
        let score = self.problem.unsequenced_score(&rows);
        if score <= self.score && self.problem.allows(&rows) {
            (self.rows, self.score) = (rows, score);
        }
    }

    /// About what one offer costs.
    pub fn ticks_an_offer(&self) -> Ticks {
        self.rows.iter().map(|row| 100 + 10 * row.pattern.len() as Ticks).sum()
    }

    /// Whether nothing is left to gain in the number of patterns, nor in what ranks before it.
    pub fn is_proven(&self) -> bool {
        let singles_settled =
            self.problem.objective != Objective::SingleRuns || self.score.first == 0;
        self.rows.len() <= self.lower_bound && singles_settled
    }
}
