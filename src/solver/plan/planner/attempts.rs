//! The linear programme's bound, and then rounds of ever longer attempts to meet it.

use super::Planner;
use crate::model::{Budget, Ticks};
use crate::solver::plan::book::Obstacle;
use crate::solver::plan::dive::dive;
use crate::solver::plan::draft::Draft;
use crate::solver::plan::exhaustive::Exhaustive;
use crate::solver::plan::programme::{NOISE, Programme};
use crate::solver::problem::{Lots, WidthId};

const MOST_COLUMNS: usize = 20_000;
const TICKS_TO_LIST: Ticks = 20_000_000;
const TICKS_TO_EXHAUST: Ticks = 2_000_000;
/// With no more patterns than this, the exhaustive search is tried for longer in every round.
const FEW_PATTERNS: usize = 500;
/// Each round is twice as long as the one before.
const ROUNDS: usize = 12;
const ROUNDS_WITH_A_PLAN: usize = 7;

impl Planner<'_> {
    pub(super) fn by_programme(&mut self, budget: &mut Budget) -> Result<(), Obstacle> {
        let mut programme = Programme::new(self.book);
        self.seen.iter().for_each(|pattern| _ = programme.add(pattern));
        // The bound must leave time for a dive, which goes on solving the same programme anyway.
        let relaxed = budget.with_share(0.7, Ticks::MAX, |budget| programme.solve(None, budget));
        self.bound = self.bound.max(programme.proof.bound());
        if self.best.is_none() && self.target < self.bound {
            let worth = |width: &WidthId| {
                programme.proof.prices[width.index()] * self.book.demands[width.index()].min as f64
            };
            let dearest = self.book.rules.ids().max_by(|a, b| worth(a).total_cmp(&worth(b)));
            return Err(Obstacle::Together(dearest.unwrap_or_default()));
        }
        // With huge quantities the bound's margin for rounding leaves it below what can be reached.
        let is_proven = |jumbos: &f64| jumbos * (1.0 - 1e-6) <= programme.proof.worth;
        let reachable =
            relaxed.filter(is_proven).map_or(0, |jumbos| (jumbos - NOISE).ceil() as Lots);
        let (mut tried_listing, mut listed_few) = (0, 0);
        for round in 0..ROUNDS {
            self.in_lots(&programme.proof, round, budget);
            // The fewest jumbos first, then 1, 2, 4 and so on more, up to the target.
            let mut spare = 0;
            while self.target >= reachable.max(self.bound) || self.best.is_none() {
                let aim = (reachable.max(self.bound) + spare).min(self.target);
                // The very first dive nearly always succeeds, and needs no list.
                let first_dive = round == 0 && (spare == 0 || self.best.is_some());
                if !first_dive && (tried_listing < aim || aim <= listed_few) {
                    tried_listing = tried_listing.max(aim);
                    if self.list_and_exhaust(&mut programme, aim, round, budget)? <= FEW_PATTERNS {
                        listed_few = listed_few.max(aim);
                    }
                }
                if (self.bound..=self.target).contains(&aim) {
                    let found = dive(&mut programme, aim, 1 << round, &mut self.random, budget);
                    found.and_then(|rows| self.offer(rows));
                }
                if budget.is_over() || self.best.is_some() && round >= ROUNDS_WITH_A_PLAN {
                    return Ok(());
                }
                if aim >= self.target {
                    break;
                }
                spare = (2 * spare).max(1);
            }
        }
        Ok(())
    }

    /// If a plan of `aim` jumbos can afford few patterns, makes them all columns, and tries to see
    /// every such plan. Gives the number of patterns.
    fn list_and_exhaust(
        &mut self,
        programme: &mut Programme,
        aim: Lots,
        round: usize,
        budget: &mut Budget,
    ) -> Result<usize, Obstacle> {
        let list = |budget: &mut Budget| programme.affordable(aim, MOST_COLUMNS, budget);
        let Some(patterns) = budget.with_share(0.3, TICKS_TO_LIST, list) else {
            return Ok(usize::MAX);
        };
        let mut all =
            Exhaustive::new(Draft::new(self.book), &patterns, &programme.proof, [self.bound, aim]);
        let cap = TICKS_TO_EXHAUST << if patterns.len() <= FEW_PATTERNS { round } else { 0 };
        let finished = budget.with_share(0.3, cap, |budget| all.run(budget));
        all.best.and_then(|rows| self.offer(rows));
        if finished {
            self.bound = aim.min(self.target) + 1;
            let impossible = self.best.is_none() && aim == self.target;
            return if impossible {
                Err(Obstacle::Together(all.furthest))
            } else {
                Ok(patterns.len())
            };
        }
        let add = |pattern| !programme.add(pattern) || budget.spend(300);
        if patterns.iter().all(add) {
            programme.listed_for = programme.listed_for.max(aim);
        }
        Ok(patterns.len())
    }
}
