//! The best plan so far, which the methods share.

use crate::model::{Objective, Turn};
use crate::solver::budget::{Budget, Ticks, Watch};
use crate::solver::problem::{Problem, Run, Score, merged};

#[derive(Clone)]
pub struct Best<'a> {
    pub problem: &'a Problem,
    pub runs: Vec<Run>,
    pub score: Score,
    /// No plan has fewer patterns.
    pub lower_bound: usize,
    watch: Watch,
}

impl<'a> Best<'a> {
    pub fn new(problem: &'a Problem, runs: Vec<Run>, lower_bound: usize, budget: &Budget) -> Self {
        Self {
            problem,
            score: problem.score_of(&runs),
            runs,
            lower_bound,
            watch: budget.watch.clone(),
        }
    }

    /// Keeps `runs` if they are no worse, and returns the objective's measure of them.
    ///
    /// A method that offers an illegal plan is at fault, and fails its tests here. In a release
    /// build the plan is refused.
    pub fn offer(&mut self, runs: impl IntoIterator<Item = Run>) -> i128 {
        let runs = merged(runs);
        let (is_legal, score) = (self.problem.allows(&runs), self.problem.score_of(&runs));
        debug_assert!(is_legal, "an illegal plan was offered: {runs:?}");
        if is_legal && score <= self.score {
            self.watch.report_patterns(runs.len());
            (self.runs, self.score) = (runs, score);
        }
        score.first
    }

    /// Gives a method its turn, and tells any listener how it went.
    pub fn turn<T>(&mut self, method: &'static str, work: impl FnOnce(&mut Self) -> T) -> T {
        let (began, before) = (self.watch.control.elapsed(), self.runs.len());
        let outcome = work(self);
        let (control, patterns) = (&self.watch.control, [before, self.runs.len()]);
        let elapsed = control.elapsed().saturating_sub(began);
        control.tell(Turn { method, elapsed, patterns, lower_bound: Some(self.lower_bound) });
        outcome
    }

    /// About what one offer costs.
    pub fn ticks_an_offer(&self) -> Ticks {
        self.runs.iter().map(|run| 100 + 10 * run.pattern.len() as Ticks).sum()
    }

    /// Whether nothing is left to gain in the number of patterns, nor in what ranks before it.
    pub fn is_proven(&self) -> bool {
        self.runs.len() <= self.lower_bound
            && match self.problem.objective {
                Objective::SingleRuns => self.score.first == 0,
                Objective::Cost => !self.problem.paper_can_change(),
                _ => true,
            }
    }
}
