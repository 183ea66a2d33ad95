//! Raises the lower bound a little at a time, and settles small problems outright.

use super::exact::{self, Verdict};
use super::farkas::Farkas;
use super::partitions::Partitions;
use super::vanderbeck::Vanderbeck;
use crate::solver::budget::Budget;
use crate::solver::columns::{Pool, Prices};
use crate::solver::effort::bound::*;
use crate::solver::problem::{Limits, Problem, Run};

pub struct Prover<'a> {
    /// No legal plan has fewer patterns.
    pub bound: usize,
    problem: &'a Problem,
    prices: &'a Prices,
    pool: Option<Pool>,
    /// The pool is known to be longer than this.
    too_many: usize,
    /// So many of its columns have had their largest count lowered.
    tightened: usize,
    programme: Option<Vanderbeck<'a>>,
    partitions: Option<Partitions<'a>>,
}

impl<'a> Prover<'a> {
    pub fn new(problem: &'a Problem, prices: &'a Prices, bound: usize) -> Self {
        let programme = Vanderbeck::new(problem, prices);
        Self {
            bound,
            problem,
            prices,
            pool: None,
            too_many: 0,
            tightened: 0,
            programme,
            partitions: None,
        }
    }

    /// Its share of the time, beside a best plan of so many patterns: large where a proof is near,
    /// since that ends the job.
    pub fn deserves(&self, patterns: usize) -> f64 {
        let exhausting = match patterns.saturating_sub(self.bound) {
            _ if self.too_many >= MOST_COLUMNS_TO_EXHAUST && self.pool_to_exhaust().is_none() => {
                0.0
            }
            _ if patterns <= TINY_PLAN => OF_A_TINY_PLAN,
            gap => BY_GAP[gap.min(BY_GAP.len() - 1)],
        };
        let is_rising = self.programme.is_some()
            || self.partitions.as_ref().is_some_and(|partitions| !partitions.is_finished());
        f64::max(exhausting, if is_rising { PROGRAMME } else { 0.0 })
    }

    /// Raises the bound towards `patterns`. Gives a plan of fewer, if it meets one.
    pub fn advance(&mut self, patterns: usize, budget: &mut Budget) -> Option<Vec<Run>> {
        self.list(budget);
        if let Some(programme) = &mut self.programme {
            programme.advance(self.pool.as_ref(), budget);
            self.bound = self.bound.max(programme.bound);
        }
        self.programme.take_if(|programme| programme.is_finished);
        // The exact search settles a tiny plan sooner by itself.
        if self.bound.max(TINY_PLAN) < patterns {
            self.raise_by_partitions(patterns, budget);
        }
        while self.bound < patterns && !budget.is_over() {
            match self.at_most(self.bound, self.problem, budget)? {
                Verdict::Impossible => self.bound += 1,
                Verdict::Found(runs) => return Some(runs),
                Verdict::Undecided => break,
            }
        }
        None
    }

    /// A plan of at most so many `patterns` within tighter `limits`, if a full search finds one.
    pub fn find(
        &mut self,
        patterns: usize,
        limits: Limits,
        budget: &mut Budget,
    ) -> Option<Vec<Run>> {
        self.list(budget);
        self.pool_to_exhaust()?;
        match self.at_most(patterns, &self.problem.with_limits(limits), budget)? {
            Verdict::Found(runs) => Some(runs),
            _ => None,
        }
    }

    /// Lowers the largest counts first, since the partition bound gains much from that.
    fn raise_by_partitions(&mut self, patterns: usize, budget: &mut Budget) {
        let Some(pool) = &mut self.pool else { return };
        if self.tightened < pool.columns.len()
            && let Some(mut farkas) = Farkas::new(self.problem, pool)
        {
            self.tightened = budget.with_share(TIGHTENING, |budget| {
                farkas.tighten(self.problem, pool, self.tightened, budget)
            });
        }
        if self.partitions.is_none() {
            self.partitions = Partitions::new(self.problem, (pool, self.prices), budget);
        }
        if let Some(partitions) = &mut self.partitions {
            partitions.advance(pool, patterns, budget);
            self.bound = self.bound.max(partitions.bound());
        }
    }

    fn at_most(&self, patterns: usize, problem: &Problem, budget: &mut Budget) -> Option<Verdict> {
        let pool = self.pool_to_exhaust().filter(|_| patterns <= MOST_RUNS_TO_EXHAUST)?;
        let floors = self.partitions.as_ref().and_then(|partitions| partitions.floors.as_ref());
        Some(exact::at_most(patterns, problem, (pool, self.prices, floors), budget))
    }

    /// Lists the pool, if the budget allows for a longer one than was tried before.
    fn list(&mut self, budget: &mut Budget) {
        let most = (budget.left() / TICKS_A_COLUMN).min(MOST_COLUMNS as u64) as usize;
        if self.pool.is_none() && most > self.too_many {
            self.pool = Pool::new(self.problem, self.prices, most, budget);
            self.too_many = if self.pool.is_some() { MOST_COLUMNS } else { most };
        }
    }

    fn pool_to_exhaust(&self) -> Option<&Pool> {
        self.pool.as_ref().filter(|pool| pool.columns.len() <= MOST_COLUMNS_TO_EXHAUST)
    }
}
