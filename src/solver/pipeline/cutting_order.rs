//! From a group's unordered runs to a plan in cutting order, with few knife changes.

use std::cmp::min_by_key;

use rustc_hash::FxHashMap;

use super::group::Reduction;
use crate::model::{self, Machine, Objective, Plan};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::pipeline::*;
use crate::solver::problem::{Rules, Run};
use crate::solver::reduce::{fewer_knife_changes, search};
use crate::solver::sequence::sequence;

/// Patterns that `model` has keep its order of runs and of reels. New ones follow, widest first.
pub fn like(model: &Plan, runs: &[Run], rules: &Rules) -> Plan {
    let mut counts: FxHashMap<_, _> = runs.iter().map(|run| (&run.pattern, run.count)).collect();
    let kept = model.runs.iter().filter_map(|run| {
        let count = rules.count(counts.remove(&rules.run_of(run).pattern)?);
        Some(model::Run { count, ..run.clone() })
    });
    let mut written: Vec<_> = kept.collect();
    written.extend(
        runs.iter().filter(|run| counts.contains_key(&run.pattern)).map(|run| rules.written(run)),
    );
    Plan { runs: written }
}

/// One group's turn at the knives. `machine` has them where the group before leaves them.
pub struct Ordering<'a> {
    pub reduction: &'a Reduction,
    pub start: &'a Plan,
    pub machine: &'a Machine,
    pub seed: u64,
    /// Whether the job lets the patterns change too.
    pub searches: bool,
}

impl Ordering<'_> {
    /// Takes the reduction as [`like`] writes it.
    pub fn improve(&self, mut plan: Plan, budget: &mut Budget) -> Plan {
        let Reduction { problem, runs, lower_bound, .. } = self.reduction;
        if let Some(mut grace) =
            budget.after_interrupt(SEQUENCING_AFTER_INTERRUPT * runs.len() as Ticks)
        {
            return sequence(plan, self.machine, self.seed, &mut grace);
        }
        let trades = self.searches && problem.trades_patterns_for_knives();
        // Someone is waiting for a plan that is already proven, so the tie-breaks get a short turn.
        let is_proven = self.searches && !trades && runs.len() == *lower_bound;
        let cap =
            if is_proven { TICKS_AFTER_A_PROOF * (runs.len() as Ticks).pow(2) } else { Ticks::MAX };
        let share = match (self.searches, trades) {
            (false, _) => 1.0,
            (true, false) => SEQUENCING,
            (true, true) => SEQUENCING_BEFORE_TRADING,
        };
        plan = budget.within(share, cap, |budget| {
            // With no fewer patterns, the input's own may well sequence better.
            if runs.len() < self.start.runs.len()
                || plan == *self.start
                || !problem.affords(&problem.start)
            {
                return self.sequenced(plan, 1.0, budget);
            }
            let given = self.sequenced(self.start.clone(), 0.5, budget);
            self.better(given, self.sequenced(plan, 1.0, budget))
        });
        if trades && problem.objective == Objective::KnifeChanges && problem.affords(&problem.start)
        {
            plan = budget.with_share(RIVALS_SHARE, |budget| self.best_of_rivals(plan, budget));
        }
        if self.searches && !budget.is_over() {
            plan = budget.with_cap(cap, |budget| self.searched(plan, 1.0, budget));
        }
        plan
    }

    /// The first of two that tie.
    pub fn better(&self, one: Plan, other: Plan) -> Plan {
        min_by_key(one, other, |plan| self.reduction.problem.score_in_order(plan, self.machine))
    }

    fn sequenced(&self, plan: Plan, share: f64, budget: &mut Budget) -> Plan {
        budget.with_share(share, |budget| sequence(plan, self.machine, self.seed, budget))
    }

    fn searched(&self, plan: Plan, share: f64, budget: &mut Budget) -> Plan {
        let problem = &self.reduction.problem;
        budget.with_share(share, |budget| {
            fewer_knife_changes(problem, plan, self.machine, self.seed, budget)
        })
    }

    /// Reductions of about equal length sequence very differently, so several more are made and
    /// judged by their knives.
    fn best_of_rivals(&self, plan: Plan, budget: &mut Budget) -> Plan {
        let (Reduction { problem, lower_bound, .. }, patterns) = (self.reduction, plan.runs.len());
        let [searching, sequencing] = OF_A_RIVAL;
        let (mut best, mut left) =
            (self.searched(plan, (1.0 - searching) / RIVALS as f64, budget), RIVALS);
        while left > 0 && !budget.is_over() {
            let (seed, mut reached) = (self.seed.wrapping_add(left), 0);
            let rival = budget.with_share(1.0 / left as f64, |budget| {
                let start = problem.start.clone();
                let runs = budget
                    .with_share(searching, |budget| {
                        search(problem, start, *lower_bound, seed, budget)
                    })
                    .runs;
                reached = runs.len();
                let plan =
                    self.sequenced(like(self.start, &runs, &problem.rules), sequencing, budget);
                self.searched(plan, 1.0, budget)
            });
            best = self.better(best, rival);
            // Where a short search falls well behind the first, one long one is worth more than many.
            let is_behind = reached as f64 > 1.0 + WELL_BEHIND * patterns as f64;
            left = if is_behind { (left - 1).min(1) } else { left - 1 };
        }
        best
    }
}
