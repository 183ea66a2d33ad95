//! The methods in order of cost, each tried only while the best plan is above the bound.

use fastrand::Rng;

use super::book::{Book, Obstacle};
use super::dive::dive;
use super::draft::Draft;
use super::exhaustive::Exhaustive;
use super::first_fit::{self, End, Fit};
use super::programme::{NOISE, Programme, Proof};
use super::residues;
use crate::model::{Budget, Ticks};
use crate::reduce::{Lots, MOST_WIDTHS, Pattern, Row, WidthId, merged};

/// A plain first fit may take this much even when the budget is gone, since no plan is the worst
/// answer of all.
const TICKS_OF_GRACE: Ticks = 10_000_000;
const TRIES_FOR_A_FULLER_RUN: usize = 300;
/// A book of more than twice as many widths is cut down to this many by first fit, for a quick plan.
const WIDTHS_LEFT: usize = 60;
/// Looking at each width alone mostly makes for a clearer message, so it gets little time.
const TICKS_TO_EXPLAIN: Ticks = 5_000_000;
const TICKS_WITHOUT_SURPLUS: Ticks = 200_000_000;
const MOST_COLUMNS: usize = 20_000;
const TICKS_TO_LIST: Ticks = 20_000_000;
const TICKS_TO_EXHAUST: Ticks = 5_000_000;
/// Each round of dives may meet twice as many dead ends as the one before.
const ROUNDS: usize = 12;
const ROUNDS_WITH_A_PLAN: usize = 7;

pub struct Planner<'a> {
    book: &'a Book,
    pub best: Option<Vec<Row>>,
    /// No plan has fewer jumbos.
    pub bound: Lots,
    /// Only a plan of at most so many jumbos is of interest.
    target: Lots,
    random: Rng,
    /// Patterns to start the linear programme with.
    seen: Vec<Pattern>,
}

impl<'a> Planner<'a> {
    pub fn new(book: &'a Book, seed: u64) -> Self {
        let (bound, target) = (book.fewest_jumbos(), book.most_jumbos());
        Self { book, best: None, bound, target, random: Rng::with_seed(seed), seen: Vec::new() }
    }

    /// Obstacles prove that no plan meets the first target.
    pub fn run(&mut self, budget: &mut Budget) -> Result<(), Vec<Obstacle>> {
        let mut grace = TICKS_OF_GRACE;
        let plain = self.first_fit(0, |ticks| {
            grace = grace.saturating_sub(ticks);
            budget.spend(ticks) || grace > 0
        });
        if let Some(jumbos) = plain.filter(|_| self.book.is_of_pairs()) {
            self.bound = jumbos;
        }
        if !self.is_settled() && !budget.is_over() {
            self.first_fit(TRIES_FOR_A_FULLER_RUN, |ticks| budget.spend(ticks));
        }
        if self.best.is_none() && !budget.is_over() {
            let hopeless = budget
                .with_share(0.2, TICKS_TO_EXPLAIN, |budget| self.book.hopeless_widths(budget));
            if !hopeless.is_empty() {
                return Err(hopeless);
            }
        }
        self.without_surplus(budget);
        let widths = self.book.demands.len();
        if !self.is_settled() && widths > 2 * WIDTHS_LEFT {
            let share = if widths > MOST_WIDTHS { 1.0 } else { 0.3 };
            budget.with_share(share, Ticks::MAX, |budget| {
                self.in_lots(&Proof::by_size(self.book), 0, budget);
                self.in_two_parts(budget);
            });
        }
        if self.is_settled() || widths > MOST_WIDTHS || budget.is_over() {
            return Ok(());
        }
        self.by_programme(budget).map_err(|obstacle| vec![obstacle])
    }

    fn is_settled(&self) -> bool {
        self.best.is_some() && self.target < self.bound
    }

    /// Keeps the plan if it is the best so far. Gives its jumbos, unless it is too long for a result.
    fn offer(&mut self, rows: Vec<Row>) -> Option<Lots> {
        let jumbos =
            self.book.within_limits(&rows).then(|| rows.iter().map(|row| row.count).sum())?;
        if jumbos <= self.target {
            (self.best, self.target) = (Some(rows), jumbos - 1);
        }
        Some(jumbos)
    }

    /// Gives the jumbos, if it found a plan without holding back reels for the limits of a result.
    fn first_fit(&mut self, tries: usize, mut spend: impl FnMut(Ticks) -> bool) -> Option<Lots> {
        let most = self.book.rules.max_reels;
        // If the plan lists too many reels, bisect for the longest patterns that will do.
        let (mut short_enough, mut too_long, mut max_reels) = (0, most + 1, most);
        while max_reels > short_enough {
            let mut draft = Draft::new(self.book);
            let end = first_fit::fill(&mut draft, Fit { tries, max_reels, leave: 0 }, &mut spend);
            let jumbos = (end == End::Done).then(|| self.offer(draft.plan())).flatten();
            match end {
                End::TooLong => too_long = max_reels,
                _ if max_reels == most => {
                    self.seen.extend(draft.rows.into_iter().map(|row| row.pattern));
                    return jumbos;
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
        let (rules, demands) = (&self.book.rules, &self.book.demands);
        let ordered = || demands.iter().map(|demand| demand.min);
        let has_surplus = self.best.as_ref().is_some_and(|rows| !ordered().eq(rules.production(rows)));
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
    fn in_two_parts(&mut self, budget: &mut Budget) {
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
    fn in_lots(&mut self, proof: &Proof, round: usize, budget: &mut Budget) {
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

    fn by_programme(&mut self, budget: &mut Budget) -> Result<(), Obstacle> {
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
        let mut tried_listing = 0;
        for round in 0..ROUNDS {
            self.in_lots(&programme.proof, round, budget);
            // The fewest jumbos first, then 1, 2, 4 and so on more, up to the target.
            let mut spare = 0;
            while self.target >= reachable.max(self.bound) || self.best.is_none() {
                let aim = (reachable.max(self.bound) + spare).min(self.target);
                // The very first dive nearly always succeeds, and needs no list.
                if (round > 0 || self.best.is_none() && spare > 0) && tried_listing < aim {
                    tried_listing = aim;
                    self.list_and_exhaust(&mut programme, aim, budget)?;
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
    /// every such plan.
    fn list_and_exhaust(
        &mut self,
        programme: &mut Programme,
        aim: Lots,
        budget: &mut Budget,
    ) -> Result<(), Obstacle> {
        let list = |budget: &mut Budget| programme.affordable(aim, MOST_COLUMNS, budget);
        let Some(patterns) = budget.with_share(0.3, TICKS_TO_LIST, list) else { return Ok(()) };
        let mut all =
            Exhaustive::new(Draft::new(self.book), &patterns, &programme.proof, [self.bound, aim]);
        let finished = budget.with_share(0.3, TICKS_TO_EXHAUST, |budget| all.run(budget));
        all.best.and_then(|rows| self.offer(rows));
        if finished {
            self.bound = aim.min(self.target) + 1;
            let impossible = self.best.is_none() && aim == self.target;
            return if impossible { Err(Obstacle::Together(all.furthest)) } else { Ok(()) };
        }
        let add = |pattern| !programme.add(pattern) || budget.spend(300);
        if patterns.iter().all(add) {
            programme.listed_for = aim;
        }
        Ok(())
    }
}
