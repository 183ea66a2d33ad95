//! The methods in order of cost, each tried only while the best plan is above the bound.

mod attempts;
mod parts;

use fastrand::Rng;
use parts::WIDTHS_LEFT;

use super::book::{Book, Obstacle};
use super::draft::Draft;
use super::first_fit::{self, End, Fit};
use super::programme::Proof;
use crate::model::{Budget, Ticks};
use crate::solver::columns::MOST_WIDTHS;
use crate::solver::problem::{Lots, Pattern, Row};

/// A plain first fit may take this much even when the budget is gone, since no plan is the worst
/// answer of all.
const TICKS_OF_GRACE: Ticks = 10_000_000;
const TRIES_FOR_A_FULLER_RUN: usize = 300;
/// Looking at each width alone mostly makes for a clearer message, so it gets little time.
const TICKS_TO_EXPLAIN: Ticks = 5_000_000;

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

    pub fn is_settled(&self) -> bool {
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
}
