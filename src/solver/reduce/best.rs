//! The best plan so far, which the methods share.

use crate::model::{Control, Objective, Ticks};
use crate::solver::problem::{Problem, Row, Score, merged};

#[derive(Clone)]
pub struct Best<'a> {
    pub problem: &'a Problem,
    pub rows: Vec<Row>,
    pub score: Score,
    /// No plan has fewer patterns.
    pub lower_bound: usize,
    control: &'a Control,
}

impl<'a> Best<'a> {
    pub fn new(
        problem: &'a Problem,
        rows: Vec<Row>,
        lower_bound: usize,
        control: &'a Control,
    ) -> Self {
        Self { problem, score: problem.unsequenced_score(&rows), rows, lower_bound, control }
    }

    /// Keeps `rows` if they are a legal plan that is no worse.
    pub fn offer(&mut self, rows: impl IntoIterator<Item = Row>) {
        self.offer_and_measure(rows);
    }

    /// Also returns the objective's measure of `rows`, if they are legal.
    pub fn offer_and_measure(&mut self, rows: impl IntoIterator<Item = Row>) -> Option<usize> {
        let rows = Some(merged(rows)).filter(|rows| self.problem.allows(rows))?;
        let score = self.problem.unsequenced_score(&rows);
        if score <= self.score {
            self.control.report_patterns(rows.len());
            (self.rows, self.score) = (rows, score);
        }
        Some(score.first)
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
