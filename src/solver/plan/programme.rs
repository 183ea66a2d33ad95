//! The linear relaxation of what a draft has still to make.

use super::book::Book;
use super::draft::Draft;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::{NOISE, Prices, Relaxation, least_loss};
use crate::solver::problem::{Lots, Paper, Pattern, Run};

/// The draft's runs are the columns, in the same order.
pub struct Programme<'a> {
    pub draft: Draft<'a>,
    /// For each run, a count that it may not pass for now.
    pub ceilings: Vec<Lots>,
    /// Every pattern that a plan of so much paper could use is a column already.
    pub listed_for: Paper,
    relaxation: Relaxation<'a>,
}

impl<'a> Programme<'a> {
    pub fn new(book: &'a Book) -> Self {
        let relaxation = Relaxation::new(&book.rules, &book.demands);
        Self { draft: Draft::new(book), ceilings: Vec::new(), listed_for: Paper::ZERO, relaxation }
    }

    /// Says whether the pattern was new.
    pub fn add(&mut self, pattern: &Pattern) -> bool {
        let is_new = self.relaxation.add(pattern);
        self.take_new_columns();
        is_new
    }

    pub fn prices(&self) -> &Prices {
        &self.relaxation.prices
    }

    /// The further lots that the last solution cuts to a run's pattern.
    pub fn value(&self, place: usize) -> f64 {
        self.relaxation.generator.simplex.value(place)
    }

    /// The least paper with which the draft could be completed, if jumbos could be cut in parts;
    /// in lots of the dearest. With an `aim`, any figure within it will do.
    pub fn solve(&mut self, aim: Option<Paper>, budget: &mut Budget) -> Option<f64> {
        (0..self.ceilings.len()).for_each(|column| self.limit(column));
        let (draft, generator) = (&self.draft, &mut self.relaxation.generator);
        let Book { rules, lenient, demands, .. } = draft.book;
        for (row, left) in rules.row_demands(&draft.left, &draft.used).iter().enumerate() {
            // With no upper ends, prices stay positive and settle much sooner.
            let most =
                if *lenient && row < demands.len() { f64::INFINITY } else { left.max.float() };
            generator.simplex.set_row_range(row, left.min.float().max(0.0), most);
        }
        // Under a least used width a spare jumbo is of use only if many patterns leave room for it,
        // which the fewest jumbos never would. So the aim is made a floor.
        let rest = aim.map(|aim| rules.in_lots(aim - draft.paper));
        let floor = rest.filter(|_| !lenient && rules.jumbos.len() == 1);
        generator.set_paper_range(floor.unwrap_or(f64::NEG_INFINITY), f64::INFINITY);
        let by_reel = if rules.min_count == Lots::ONE { 3 } else { 12 };
        budget.spend(draft.runs.iter().map(|run| 8 + by_reel * run.pattern.len() as Ticks).sum());
        let is_listed = aim.is_some_and(|aim| aim <= self.listed_for);
        let is_enough =
            |paper, _: &Prices| is_listed || floor.is_some_and(|at| paper <= at + NOISE);
        let is_open =
            |own: &Pattern| draft.tidy_count(own, Lots::ZERO, Lots::ONE, Lots::MAX).is_some();
        let paper = self.relaxation.solve(&draft.left, &is_open, is_enough, budget);
        self.take_new_columns();
        Some(rules.in_lots(self.draft.paper) + paper?)
    }

    /// Every legal pattern that a plan of at most `paper` could use, widest reels first; `None` if
    /// there are more than `most`, or the budget ends.
    pub fn affordable(
        &mut self,
        paper: Paper,
        most: usize,
        budget: &mut Budget,
    ) -> Option<Vec<Pattern>> {
        let (book, prices) = (self.draft.book, &self.relaxation.prices);
        let (rules, knapsack) = (&book.rules, &mut self.relaxation.generator.pricing.knapsack);
        knapsack.set(&prices.of_row, book.caps(), None, budget).then_some(())?;
        let most_loss = (rules.in_lots(paper) - prices.worth) / rules.min_count.float() + NOISE;
        let of_jumbo = |jumbo| prices.of_jumbo(rules, jumbo);
        let listing = least_loss(knapsack, rules, of_jumbo, most_loss, (most, true), budget)?;
        let mut patterns: Vec<Pattern> = listing.patterns().collect();
        patterns.sort_by_key(|pattern| pattern[0]);
        Some(patterns)
    }

    /// The number of lots nearest to `wanted` that a run could be given next.
    pub fn step(&self, place: usize, wanted: Lots) -> Option<Lots> {
        let Run { pattern, count } = &self.draft.runs[place];
        self.draft.tidy_count(pattern, *count, wanted, self.ceilings[place] - *count)
    }

    fn take_new_columns(&mut self) {
        for column in self.ceilings.len()..self.relaxation.generator.patterns.len() {
            self.draft.place(&self.relaxation.generator.patterns[column]);
            self.ceilings.push(Lots::MAX);
        }
    }

    fn limit(&mut self, column: usize) {
        let ceiling = self.ceilings[column].min(self.draft.book.rules.max_count);
        let most = self.step(column, Lots::ONE).map(|_| ceiling - self.draft.runs[column].count);
        let simplex = &mut self.relaxation.generator.simplex;
        simplex.set_column_range(column, 0.0, most.unwrap_or_default().float());
    }
}
