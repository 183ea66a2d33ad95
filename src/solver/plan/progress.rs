//! The best plan for a book so far, and what is known about better ones.

use fastrand::Rng;

use super::book::Book;
use crate::solver::problem::{Paper, Run};

pub struct Progress<'a> {
    pub book: &'a Book,
    pub best: Option<Vec<Run>>,
    /// No plan takes less.
    pub bound: Paper,
    /// Only a plan of at most this is of interest, and one of at most `enough` ends the search.
    pub target: Paper,
    pub enough: Paper,
    pub random: Rng,
}

impl<'a> Progress<'a> {
    pub fn new(book: &'a Book, seed: u64) -> Self {
        let (bound, target, random) = (book.least_paper(), book.most_paper(), Rng::with_seed(seed));
        Self { book, best: None, bound, target, enough: Paper::ZERO, random }
    }

    pub fn is_settled(&self) -> bool {
        self.best.is_some() && self.target < self.bound.max(self.enough)
    }

    /// Keeps the plan if it is the best so far. Gives its paper, unless it is too long for a result.
    pub fn offer(&mut self, runs: Vec<Run>) -> Option<Paper> {
        let paper = self.book.within_limits(&runs).then(|| self.book.rules.paper(&runs))?;
        if paper <= self.target {
            (self.best, self.target) = (Some(runs), paper - Paper(1));
        }
        Some(paper)
    }
}
