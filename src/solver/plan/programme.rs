//! Gilmore and Gomory's linear programme for what a draft has still to make.

use super::book::Book;
use super::draft::Draft;
use super::pricing::{MARGIN, Pricing};
use crate::model::{Budget, Ticks};
use crate::solver::columns::simplex::{Outcome, Simplex};
use crate::solver::problem::{Lots, Pattern, Row, Size};

/// How far a figure of the simplex may be off.
pub const NOISE: f64 = 1e-6;

/// The draft's rows are the columns. There is a constraint for each width, and a last for the jumbos.
pub struct Programme<'a> {
    pub draft: Draft<'a>,
    /// For each row, a count that it may not pass for now.
    pub ceilings: Vec<Lots>,
    /// Every pattern that a plan of so many jumbos could use is a column already.
    pub listed_for: Lots,
    /// The prices that prove most about the whole book.
    pub proof: Proof,
    simplex: Simplex,
    pricing: Pricing<'a>,
}

/// Prices at which no legal pattern is worth more than one jumbo, so that no plan has fewer jumbos
/// than its production is worth. That holds whatever mistakes the simplex made in finding them.
#[derive(Clone)]
pub struct Proof {
    pub prices: Vec<f64>,
    pub worth: f64,
}

impl Proof {
    fn new(book: &Book, values: impl Iterator<Item = f64> + Clone, ceiling: f64) -> Self {
        // The ceiling is itself a sum of up to 200 values, each of which may be rounded.
        let largest = values.clone().fold(0.0, |largest: f64, value| largest.max(value.abs()));
        let prices: Vec<f64> = values.map(|value| value / (ceiling + 1e-11 * largest)).collect();
        Self { worth: book.least_worth(&prices), prices }
    }

    pub fn by_size(book: &Book) -> Self {
        Self::new(
            book,
            book.rules.sizes.iter().map(|&size| size as f64),
            book.rules.capacity as f64,
        )
    }

    pub fn bound(&self) -> Lots {
        self.worth.ceil() as Lots
    }
}

impl<'a> Programme<'a> {
    pub fn new(book: &'a Book) -> Self {
        Self {
            draft: Draft::new(book),
            ceilings: Vec::new(),
            listed_for: 0,
            proof: Proof::by_size(book),
            simplex: Simplex::new((0..=book.demands.len()).map(|_| (0.0, 0.0))),
            pricing: Pricing::new(&book.rules),
        }
    }

    /// Says whether the pattern was new.
    pub fn add(&mut self, pattern: &Pattern) -> bool {
        let new = self.draft.place(pattern) == self.ceilings.len();
        if new {
            let entries = pattern.groups().map(|(width, reels)| (width.index(), reels as f64));
            let column =
                self.simplex.add_column(1.0, entries.chain([(self.draft.left.len(), 1.0)]));
            self.ceilings.push(Lots::MAX);
            self.limit(column);
        }
        new
    }

    /// The further jumbos that the last solution cuts to a row's pattern.
    pub fn value(&self, place: usize) -> f64 {
        self.simplex.value(place)
    }

    /// The fewest jumbos with which the draft could be completed, if they could be cut in parts.
    ///
    /// With an `aim`, no fewer than that. Under a least used width a spare jumbo is of use only if
    /// many patterns leave room for it, which the fewest jumbos never would.
    pub fn solve(&mut self, aim: Option<Lots>, budget: &mut Budget) -> Option<f64> {
        let lenient = self.draft.book.lenient;
        for (row, left) in self.draft.left.iter().enumerate() {
            // With no upper ends, prices stay positive and settle much sooner.
            let most = if lenient { f64::INFINITY } else { left.max as f64 };
            self.simplex.set_row_range(row, left.min.max(0) as f64, most);
        }
        let least = aim.filter(|_| !lenient).map(|aim| (aim - self.draft.jumbos) as f64);
        let jumbos_row = self.draft.left.len();
        self.simplex.set_row_range(jumbos_row, least.unwrap_or(f64::NEG_INFINITY), f64::INFINITY);
        let listed = aim.is_some_and(|aim| aim <= self.listed_for);
        (0..self.ceilings.len()).for_each(|column| self.limit(column));
        let by_reel = if self.draft.book.rules.min_count == 1 { 3 } else { 12 };
        budget.spend(
            self.draft.rows.iter().map(|row| 8 + by_reel * row.pattern.len() as Ticks).sum(),
        );
        loop {
            budget.spend(500 + 2 * self.ceilings.len() as Ticks).then_some(())?;
            let (above, jumbos) = match self.simplex.solve(budget) {
                Outcome::Optimal => {
                    (1.0, Some(self.draft.jumbos as f64 + self.simplex.objective()))
                }
                Outcome::Infeasible => (MARGIN, None),
                Outcome::Stopped => return None,
            };
            let met = least
                .and(aim)
                .zip(jumbos)
                .is_some_and(|(aim, jumbos)| jumbos <= aim as f64 + NOISE);
            if listed || met || !self.price(above - self.simplex.duals()[jumbos_row], budget) {
                return jumbos;
            }
        }
    }

    /// Every legal pattern that a plan of at most `jumbos` could use, widest reels first; `None` if
    /// there are more than `most`, or the budget ends.
    pub fn affordable(
        &mut self,
        jumbos: Lots,
        most: usize,
        budget: &mut Budget,
    ) -> Option<Vec<Pattern>> {
        let book = self.draft.book;
        let caps = book.caps(&book.demands);
        self.pricing.knapsack.set(&self.proof.prices, caps, Size::MAX, budget).then_some(())?;
        let least = 1.0 - (jumbos as f64 - self.proof.worth) / book.rules.min_count as f64 - NOISE;
        let mut patterns = Vec::new();
        let finished = self.pricing.knapsack.each(least, budget, |reels, _| {
            patterns.push(reels.iter().copied().collect());
            (patterns.len() <= most).then_some(least)
        });
        budget.spend(50 * patterns.len() as Ticks);
        finished.then_some(patterns)
    }

    /// The number of jumbos nearest to `wanted` that a row could be given next.
    pub fn step(&self, place: usize, wanted: Lots) -> Option<Lots> {
        let Row { pattern, count } = &self.draft.rows[place];
        self.draft.tidy_count(pattern, *count, wanted, self.ceilings[place] - count)
    }

    fn limit(&mut self, column: usize) {
        let ceiling = self.ceilings[column].min(self.draft.book.rules.max_count);
        let most = self.step(column, 1).map_or(0, |_| ceiling - self.draft.rows[column].count);
        self.simplex.set_column_range(column, 0.0, most as f64);
    }

    /// Adds patterns that are worth more than `above`, and says whether there were any.
    fn price(&mut self, above: f64, budget: &mut Budget) -> bool {
        let book = self.draft.book;
        let values = &self.simplex.duals()[..book.demands.len()];
        let rows = &self.draft.rows;
        let in_use = (0..rows.len()).rev().filter(|&place| self.simplex.value(place) > NOISE);
        let nearby = self.pricing.nearby(
            &self.draft,
            in_use.map(|place| &rows[place].pattern),
            values,
            above,
            budget,
        );
        if !nearby.is_empty() {
            nearby.iter().for_each(|pattern| _ = self.add(pattern));
            return true;
        }
        let Some(offer) = self.pricing.offer(&self.draft, values, above, budget) else {
            return false;
        };
        if self.draft.jumbos == 0 && offer.ceiling > 0.0 {
            let proof = Proof::new(book, values.iter().copied(), offer.ceiling);
            if proof.worth > self.proof.worth {
                self.proof = proof;
            }
        }
        offer.patterns.iter().filter(|pattern| self.add(pattern)).count() > 0
    }
}
