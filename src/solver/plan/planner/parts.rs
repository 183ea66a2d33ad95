//! Methods that make an easier book out of this one, and give it to a planner of its own.

use super::{Planner, TRIES_FOR_A_FULLER_RUN};
use crate::model::{Budget, Ticks};
use crate::solver::columns::MOST_WIDTHS;
use crate::solver::plan::draft::Draft;
use crate::solver::plan::first_fit::{self, Fit};
use crate::solver::plan::programme::Proof;
use crate::solver::plan::residues;
use crate::solver::problem::{Lots, merged};

/// A book of more than twice as many widths is cut down to this many by first fit.
pub const WIDTHS_LEFT: usize = 60;
const TICKS_WITHOUT_SURPLUS: Ticks = 200_000_000;

impl Planner<'_> {
    /// Tries for a plan of just what was ordered, which wins a tie. Exact quantities also leave the
    /// linear programme less room to be wrong, so this often finds what the bands would hide.
    pub(super) fn without_surplus(&mut self, budget: &mut Budget) {
        let (rules, demands) = (&self.book.rules, &self.book.demands);
        let ordered = || demands.iter().map(|demand| demand.min);
        let has_surplus =
            self.best.as_ref().is_some_and(|rows| !ordered().eq(rules.production(rows)));
        let has_bands = demands.iter().any(|demand| demand.min < demand.max);
        if !has_bands || (self.is_settled() && !has_surplus) || budget.is_over() {
            return;
        }
        let exact = self.book.clone().without_surplus();
        let mut planner = Planner::new(&exact, self.random.u64(..));
        let target = self.target + Lots::from(has_surplus);
        planner.target = planner.target.min(target);
        let outcome = budget.with_share(0.4, TICKS_WITHOUT_SURPLUS, |budget| planner.run(budget));
        if let (Ok(()), Some(rows)) = (outcome, planner.best) {
            self.target = target;
            self.offer(rows);
        }
    }

    /// First fit does well until the end, where it has little choice left. So plan the end apart.
    pub(super) fn in_two_parts(&mut self, budget: &mut Budget) {
        let (rules, mut draft) = (&self.book.rules, Draft::new(self.book));
        let fit =
            Fit { tries: TRIES_FOR_A_FULLER_RUN, max_reels: rules.max_reels, leave: WIDTHS_LEFT };
        first_fit::fill(&mut draft, fit, |ticks| budget.spend(ticks));
        let open = draft.left.iter().filter(|left| left.min > 0).count();
        if open < self.book.demands.len() && open <= MOST_WIDTHS && !budget.is_over() {
            self.complete(&draft, 1, budget);
        }
    }

    /// For a book with a `min_run`: see [`residues`]. Each round tries for twice as long.
    pub(super) fn in_lots(&mut self, proof: &Proof, round: usize, budget: &mut Budget) {
        let (lots, widths) = (self.book.rules.min_count, self.book.demands.len() as Ticks);
        if lots == 1 || self.is_settled() {
            return;
        }
        budget.with_share(0.5, (20_000 * widths * widths) << round, |budget| {
            while !self.is_settled() && budget.spend(1_000 + 10 * widths) {
                let mut draft = Draft::new(self.book);
                if residues::clear(&mut draft, &proof.prices, &mut self.random, budget) {
                    budget
                        .with_cap(1_000_000 * widths, |budget| self.complete(&draft, lots, budget));
                }
            }
        });
    }

    /// Plans what a draft leaves as a book of its own, in runs that are multiples of `lots`.
    fn complete(&mut self, draft: &Draft, lots: Lots, budget: &mut Budget) {
        let Some(rest) = self.book.remainder(&draft.left, lots) else {
            self.offer(draft.plan());
            return;
        };
        let mut planner = Planner::new(&rest, self.random.u64(..));
        planner.target = planner.target.min((self.target - draft.jumbos) / lots);
        if planner.bound <= planner.target
            && let (Ok(()), Some(end)) = (planner.run(budget), planner.best)
        {
            let end = end.iter().map(|row| self.book.rules.row(&rest.rules.run(row)));
            self.offer(merged(draft.plan().into_iter().chain(end)));
        }
    }
}
