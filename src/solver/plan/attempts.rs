//! The linear programme's bound, and then ever longer attempts to meet it.

use fastrand::Rng;

use super::book::{Book, Obstacle};
use super::dive::dive;
use super::draft::Draft;
use super::exhaustive::Exhaustive;
use super::programme::Programme;
use super::progress::Progress;
use crate::solver::budget::Budget;
use crate::solver::columns::{NOISE, Prices};
use crate::solver::effort::plan::*;
use crate::solver::problem::{Lots, Paper, Pattern, WidthId};

/// Roundings stray from the programme by up to so many more lots.
const FURTHEST_ROUNDING: f64 = 4.0;

pub struct Attempts<'a> {
    programme: Programme<'a>,
    /// No plan is likely to take less, though the margin for rounding may keep the bound below it.
    reachable: Paper,
    /// The lots of each jumbo in the first solution.
    usage: Vec<f64>,
    /// The most paper for which the patterns were listed, and for which they were few.
    tried_listing: Paper,
    listed_few: Paper,
}

impl<'a> Attempts<'a> {
    /// Solves the programme from the patterns `seen`, and raises the bound.
    pub fn new(
        progress: &mut Progress<'a>,
        seen: &[Pattern],
        budget: &mut Budget,
    ) -> Result<Self, Obstacle> {
        let (book, mut programme) = (progress.book, Programme::new(progress.book));
        seen.iter().for_each(|pattern| _ = programme.add(pattern));
        let relaxed = budget.with_share(RELAXATION, |budget| programme.solve(None, budget));
        let prices = programme.prices();
        progress.bound = progress.bound.max(prices.least_paper(&book.rules));
        if progress.best.is_none() && progress.target < progress.bound {
            let worth =
                |id: &WidthId| prices.of_row[id.index()] * book.demands[id.index()].min.float();
            let dearest = book.rules.ids().max_by(|a, b| worth(a).total_cmp(&worth(b)));
            return Err(Obstacle::Together(dearest.unwrap_or_default()));
        }
        let proven = relaxed.filter(|paper| paper * (1.0 - NOISE) <= prices.worth).unwrap_or(0.0);
        let reachable = Paper(((proven - NOISE) * book.rules.dearest.float()).ceil() as i128);
        let mut usage = vec![0.0; book.rules.jumbos.len()];
        for (place, run) in programme.draft.runs.iter().enumerate() {
            usage[run.pattern.jumbo.index()] += programme.value(place);
        }
        Ok(Self {
            programme,
            reachable,
            usage,
            tried_listing: Paper::ZERO,
            listed_few: Paper::ZERO,
        })
    }

    pub fn prices(&self) -> &Prices {
        self.programme.prices()
    }

    /// The book with a stock of each jumbo that is near what the programme uses, and that costs as
    /// much of `aim` as it can. A dive may run out of paper in the last few jumbos, since it does not
    /// see which sums their prices can make. In this book every sum is affordable.
    pub fn with_whole_jumbos(&self, aim: Paper, random: &mut Rng) -> Option<Book> {
        let book = self.programme.draft.book;
        let jumbos = || book.rules.jumbos.iter().zip(&self.usage);
        let paper = |counts: &[Lots]| {
            jumbos().zip(counts).map(|((own, _), &lots)| own.price * lots).sum::<Paper>()
        };
        let roundings = (0..ROUNDINGS).map(|tried| {
            let reach = 1.0 + FURTHEST_ROUNDING * tried as f64 / ROUNDINGS as f64;
            let rounded = jumbos().map(|(jumbo, used)| {
                let lots = (used + reach * (2.0 * random.f64() - 1.0)).round().max(0.0) as i64;
                Lots(lots).min(jumbo.available.unwrap_or(Lots::MAX))
            });
            rounded.collect::<Vec<_>>()
        });
        let counts = roundings.filter(|own| paper(own) <= aim).min_by_key(|own| -paper(own))?;
        let mut book = book.clone();
        book.rules
            .jumbos
            .iter_mut()
            .zip(counts)
            .for_each(|(jumbo, lots)| jumbo.available = Some(lots));
        Some(book)
    }

    /// Aims at the least paper first, then at 1, 2, 4 and so on steps more, up to the target.
    pub fn make(
        &mut self,
        attempt: usize,
        progress: &mut Progress,
        budget: &mut Budget,
    ) -> Result<(), Obstacle> {
        let step = Paper((progress.book.rules.dearest.0 / STEPS_A_JUMBO).max(1));
        let mut spare = Paper::ZERO;
        while !budget.is_over() {
            let least = self.reachable.max(progress.bound).max(progress.enough);
            if progress.best.is_some() && progress.target < least {
                break;
            }
            let aim = (least + spare).min(progress.target);
            // The very first dive nearly always succeeds, and needs no list.
            let first_dive = attempt == 0 && (spare == Paper::ZERO || progress.best.is_some());
            if !first_dive && (self.tried_listing < aim || aim <= self.listed_few) {
                self.list_and_exhaust(aim, attempt, progress, budget)?;
            }
            if (progress.bound..=progress.target).contains(&aim) {
                let found =
                    dive(&mut self.programme, aim, 1 << attempt, &mut progress.random, budget);
                found.and_then(|runs| progress.offer(runs));
            }
            if aim >= progress.target {
                break;
            }
            spare = (spare + spare).max(step);
        }
        Ok(())
    }

    /// If a plan of `aim` can afford few patterns, makes them all columns, and tries to see every
    /// such plan.
    fn list_and_exhaust(
        &mut self,
        aim: Paper,
        attempt: usize,
        progress: &mut Progress,
        budget: &mut Budget,
    ) -> Result<(), Obstacle> {
        let programme = &mut self.programme;
        self.tried_listing = self.tried_listing.max(aim);
        let list = |budget: &mut Budget| programme.affordable(aim, MOST_COLUMNS, budget);
        let Some(patterns) = budget.within(LISTING, TICKS_TO_LIST, list) else { return Ok(()) };
        let are_few = patterns.len() <= FEW_PATTERNS;
        if are_few {
            self.listed_few = self.listed_few.max(aim);
        }
        let range = [progress.bound.max(progress.enough.min(aim)), aim];
        let mut all =
            Exhaustive::new(Draft::new(progress.book), &patterns, programme.prices(), range);
        let cap = TICKS_TO_EXHAUST << if are_few { attempt } else { 0 };
        let finished = budget.within(EXHAUSTING, cap, |budget| all.run(budget));
        all.best.and_then(|runs| progress.offer(runs));
        if finished {
            progress.bound = aim.min(progress.target) + Paper(1);
            let impossible = progress.best.is_none() && aim == progress.target;
            return if impossible { Err(Obstacle::Together(all.furthest)) } else { Ok(()) };
        }
        if patterns.iter().all(|pattern| !programme.add(pattern) || budget.spend(300)) {
            programme.listed_for = programme.listed_for.max(aim);
        }
        Ok(())
    }
}
