//! The methods in order of cost, each tried only while the best plan is above the bound.

use super::attempts::Attempts;
use super::book::{Book, Obstacle};
use super::draft::Draft;
use super::first_fit::{self, End, Fit};
use super::progress::Progress;
use super::residues;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::Prices;
use crate::solver::effort::columns::MOST_WIDTHS;
use crate::solver::effort::plan::*;
use crate::solver::problem::{Lots, Paper, Pattern, Reels, Run, merged};

impl Progress<'_> {
    /// Looks for the least paper. Obstacles prove that no plan meets the first target.
    pub fn run(&mut self, budget: &mut Budget) -> Result<(), Vec<Obstacle>> {
        let (mut seen, mut grace) = (Vec::new(), TICKS_OF_GRACE);
        let plain = self.first_fit(0, &mut seen, |ticks| {
            grace = grace.saturating_sub(ticks);
            budget.spend(ticks) || grace > 0
        });
        if let Some(paper) = plain.filter(|_| self.book.is_of_pairs()) {
            self.bound = paper;
        }
        if !self.is_settled() && !budget.is_over() {
            self.first_fit(TRIES_FOR_A_FULLER_RUN, &mut seen, |ticks| budget.spend(ticks));
        }
        if self.best.is_none() && self.target == self.book.most_paper() && !budget.is_over() {
            let explain = |budget: &mut Budget| self.book.hopeless_widths(budget);
            let hopeless = budget.within(EXPLAINING, TICKS_TO_EXPLAIN, explain);
            if !hopeless.is_empty() {
                return Err(hopeless);
            }
        }
        self.without_surplus(budget);
        let widths = self.book.demands.len();
        if !self.is_settled() && widths > 2 * WIDTHS_LEFT {
            budget.with_share(IN_PARTS, |budget| {
                self.in_lots(&Prices::by_size(&self.book.rules, &self.book.demands), 0, budget);
                self.in_two_parts(budget);
            });
        }
        if !self.is_settled() && widths > 2 * WIDTHS_LEFT {
            let share = if widths > MOST_WIDTHS { 1.0 } else { ROUNDING };
            budget.with_share(share, |budget| self.by_rounding(&seen, budget));
        }
        if self.is_settled() || widths > MOST_WIDTHS || budget.is_over() {
            return Ok(());
        }
        let mut attempts = Attempts::new(self, &seen, budget).map_err(|obstacle| vec![obstacle])?;
        for attempt in 0..ATTEMPTS {
            self.in_lots(attempts.prices(), attempt, budget);
            attempts.make(attempt, self, budget).map_err(|obstacle| vec![obstacle])?;
            self.with_whole_jumbos(&attempts, attempt, budget);
            if budget.is_over() || self.best.is_some() && attempt >= ATTEMPTS_WITH_A_PLAN {
                break;
            }
        }
        Ok(())
    }

    /// A plan of at most `target`. One of at most `enough` ends the search.
    pub fn within(
        &mut self,
        target: Paper,
        enough: Paper,
        budget: &mut Budget,
    ) -> Option<Vec<Run>> {
        (self.target, self.enough) = (self.target.min(target), enough);
        (self.bound <= self.target).then(|| self.run(budget).ok())??;
        self.best.take()
    }

    /// Gives the paper, if it found a plan without holding back reels for the limits of a result.
    fn first_fit(
        &mut self,
        tries: usize,
        seen: &mut Vec<Pattern>,
        mut spend: impl FnMut(Ticks) -> bool,
    ) -> Option<Paper> {
        let most = self.book.rules.max_reels;
        // If the plan lists too many reels, bisect for the longest patterns that will do.
        let (mut short_enough, mut too_long, mut max_reels) = (0, most + 1, most);
        while max_reels > short_enough {
            let mut draft = Draft::new(self.book);
            let end = first_fit::fill(&mut draft, Fit { tries, max_reels, leave: 0 }, &mut spend);
            let paper = (end == End::Done).then(|| self.offer(draft.plan())).flatten();
            match end {
                End::TooLong => too_long = max_reels,
                _ if max_reels == most => {
                    seen.extend(draft.runs.into_iter().map(|run| run.pattern));
                    return paper;
                }
                _ => short_enough = max_reels,
            }
            max_reels = short_enough.midpoint(too_long);
            spend(0).then_some(())?;
        }
        None
    }

    /// Tries for a plan of just what was ordered, which wins a tie. Exact quantities also leave the
    /// linear programme less room to be wrong, so this often finds what the bands would hide.
    fn without_surplus(&mut self, budget: &mut Budget) {
        let Book { rules, demands, .. } = self.book;
        let ordered = || demands.iter().map(|demand| demand.min);
        let has_surplus =
            self.best.as_ref().is_some_and(|runs| !ordered().eq(rules.production(runs)));
        let has_bands = demands.iter().any(|demand| demand.min < demand.max);
        if !has_bands || (self.is_settled() && !has_surplus) || budget.is_over() {
            return;
        }
        let (exact, seed) = (self.book.clone().without_surplus(), self.random.u64(..));
        let target = self.target + Paper(has_surplus.into());
        let plan =
            |budget: &mut Budget| Progress::new(&exact, seed).within(target, self.enough, budget);
        if let Some(runs) = budget.within(WITHOUT_SURPLUS, TICKS_WITHOUT_SURPLUS, plan) {
            self.target = target;
            self.offer(runs);
        }
    }

    /// First fit does well until the end, where it has little choice left. So plan the end apart.
    fn in_two_parts(&mut self, budget: &mut Budget) {
        let (max_reels, mut draft) = (self.book.rules.max_reels, Draft::new(self.book));
        let fit = Fit { tries: TRIES_FOR_A_FULLER_RUN, max_reels, leave: WIDTHS_LEFT };
        first_fit::fill(&mut draft, fit, |ticks| budget.spend(ticks));
        let open = draft.open_widths();
        if open < draft.left.len() && open <= MOST_WIDTHS && !budget.is_over() {
            self.complete(&draft, Lots::ONE, budget);
        }
    }

    /// For a book of several jumbos: see [`Attempts::with_whole_jumbos`].
    fn with_whole_jumbos(&mut self, attempts: &Attempts, attempt: usize, budget: &mut Budget) {
        for _ in 0..TRIES_WITH_WHOLE_JUMBOS << attempt {
            let is_fixed =
                self.book.rules.jumbos.len() == 1 || self.book.most_paper() <= self.target;
            if is_fixed || self.is_settled() || budget.is_over() {
                return;
            }
            let Some(book) = attempts.with_whole_jumbos(self.target, &mut self.random) else {
                continue;
            };
            let (mut progress, target) = (Progress::new(&book, self.random.u64(..)), self.target);
            let found = budget.with_cap(TICKS_WITH_WHOLE_JUMBOS, |budget| {
                progress.within(target, target, budget)
            });
            found.and_then(|runs| self.offer(runs));
        }
    }

    /// For a book with a `min_run`: see [`residues`]. Each attempt tries for twice as long.
    fn in_lots(&mut self, prices: &Prices, attempt: usize, budget: &mut Budget) {
        let (lot, widths) = (self.book.rules.min_count, self.book.demands.len() as Ticks);
        if lot == Lots::ONE || self.is_settled() {
            return;
        }
        budget.within(IN_LOTS, (TICKS_IN_LOTS * widths * widths) << attempt, |budget| {
            while !self.is_settled() && budget.spend(1_000 + 10 * widths) {
                let mut draft = Draft::new(self.book);
                if residues::clear(&mut draft, prices, &mut self.random, budget) {
                    let cap = TICKS_A_WIDTH_OF_THE_REST * widths;
                    budget.with_cap(cap, |budget| self.complete(&draft, lot, budget));
                }
            }
        });
    }

    /// Plans what a draft leaves as a book of its own, in runs that are multiples of `lot`.
    pub(super) fn complete(&mut self, draft: &Draft, lot: Lots, budget: &mut Budget) {
        let rules = &self.book.rules;
        let rest =
            Book::of_rest(rules, &draft.left, &draft.used, lot, |left| left.min > Reels::ZERO);
        let Some(rest) = rest else {
            self.offer(draft.plan());
            return;
        };
        let [target, enough] = [self.target, self.enough]
            .map(|paper| Paper((paper - draft.paper).0.div_euclid(lot.0.into())));
        if let Some(end) = Progress::new(&rest, self.random.u64(..)).within(target, enough, budget)
        {
            self.offer(merged(
                draft.plan().into_iter().chain(end.iter().map(|run| rest.in_whole(run))),
            ));
        }
    }
}
