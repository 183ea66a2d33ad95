//! The real runs of the largest counts, beside the smooth model of all the others.
//!
//! Few widths have enough left for a long run, so few mixes are open to it, and often none of them
//! fits. The smooth model would count on a fraction of one, put the heavy widths off, and die.

use std::iter::repeat_n;

use super::candidates::{Candidate, Candidates};
use super::grid::Grid;
use super::list::MOST_DISTINCT;
use super::messages::{Expectation, Messages};
use super::model::Model;
use super::state::{Next, State};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::beam::{MIXES_FOR_LONG_RUNS, MOST_LONG_RUNS, SHORTER_RUNS};
use crate::solver::problem::{Fill, JumboId, Lots, Pattern, Rules, Run, Size, WidthId};

#[derive(Default)]
pub struct LongRuns {
    /// The least count, in cells, from which every run is here.
    pub shortest: u16,
    pub candidates: Candidates,
    /// Each pattern after its largest count in cells.
    patterns: Vec<(u16, Pattern)>,
    /// Each run as its place in `patterns`, its count and its marginal.
    runs: Vec<(usize, Lots, f32)>,
}

/// A walk over the mixes that are open to one count.
struct Walk<'a> {
    rules: &'a Rules,
    /// Widest first, each with its most reels, and the most load of it and the narrower ones.
    open: Vec<(WidthId, usize, Size)>,
    reels: Vec<WidthId>,
    found: Vec<Pattern>,
    mixes_left: usize,
}

impl LongRuns {
    /// Lists the runs of ever smaller counts, for as long as they are few.
    pub fn list(&mut self, (model, grid, state): (&Model, &Grid, &State), budget: &mut Budget) {
        let rules = &model.problem.rules;
        let least = grid.nearest(rules.min_count.float());
        let mut count = state.cells[..rules.widths.len()].iter().copied().max().unwrap_or(0);
        self.shortest = count.max(least - 1) + 1;
        self.patterns.clear();
        while self.shortest > least {
            count = ((f32::from(count) * SHORTER_RUNS) as u16).max(least);
            let most_room = model.most_room(state.used.spare, grid.lots(count));
            let Some(found) = Walk::all(rules, &state.cells, count, most_room, budget) else {
                break;
            };
            let longest = |pattern: &Pattern| {
                let counts =
                    rules.entries(pattern).map(|(row, reels)| state.cells[row] / reels as u16);
                counts.min().unwrap_or(0)
            };
            let runs: usize =
                found.iter().map(|own| usize::from((longest(own) + 1).saturating_sub(count))).sum();
            if runs > MOST_LONG_RUNS
                || found.iter().any(|own| rules.entries(own).count() > MOST_DISTINCT)
            {
                break;
            }
            self.shortest = count;
            self.patterns = found.into_iter().map(|own| (longest(&own), own)).collect();
        }
    }

    /// Weighs the listed runs, and adds what the messages of lane 0 expect of them.
    pub fn survey(
        &mut self,
        (model, grid, state): (&Model, &Grid, &State),
        ln_lambda: f32,
        messages: &Messages,
        expected: &mut Expectation,
        budget: &mut Budget,
    ) {
        self.candidates.clear();
        self.runs.clear();
        let (ln_lambda, tighter) = (ln_lambda + (grid.grain as f32).ln(), model.tighter());
        for (place, (longest, pattern)) in self.patterns.iter().enumerate() {
            let costs = model.costs(pattern);
            for count in self.shortest..=*longest {
                let lots = grid.lots(count);
                let taken = costs.map(|cost| cost * lots.float());
                if lots > model.problem.rules.max_count
                    || (0..2).any(|which| taken[which] > state.used.spare[which])
                {
                    break;
                }
                let taken = taken.map(|own| own as f32);
                let penalty = state.multipliers[0] * taken[0] + state.multipliers[1] * taken[1];
                let weight = (ln_lambda + model.handicap(lots) - penalty).exp();
                let (mut cells, mut distinct, mut marginal) = ([0; MOST_DISTINCT], 0, weight);
                for (row, reels) in model.problem.rules.entries(pattern) {
                    let cell = messages.stretches[row].cells.start + reels * usize::from(count);
                    (cells[distinct], marginal) =
                        (cell as u16, marginal * messages.to_run[cell].0[0]);
                    distinct += 1;
                }
                let costs = [taken[tighter], taken[1 - tighter]];
                self.candidates.add(distinct, Candidate { cells, weight, costs });
                self.runs.push((place, lots, marginal));
                expected.runs += marginal;
                expected.parts += marginal * distinct as f32;
                for (which, taken) in taken.into_iter().enumerate() {
                    expected.mean[which] += marginal * taken;
                    expected.variance[which] += marginal * taken * taken;
                }
            }
        }
        budget.spend(50 * self.runs.len() as Ticks);
    }

    /// The `most` likeliest that make the `pivot`, if there is one.
    pub fn likeliest(&mut self, pivot: Option<usize>, most: usize) -> impl Iterator<Item = Next> {
        let patterns = &self.patterns;
        let makes = |place: usize, row| patterns[place].1.contains(&WidthId::new(row));
        self.runs.retain(|&(place, _, marginal)| {
            marginal > 0.0 && pivot.is_none_or(|row| makes(place, row))
        });
        self.runs.sort_unstable_by(|a, b| b.2.total_cmp(&a.2));
        self.runs.iter().take(most).map(|&(place, count, marginal)| Next {
            run: Run { pattern: patterns[place].1.clone(), count },
            marginal,
        })
    }
}

impl<'a> Walk<'a> {
    /// The patterns that could be cut `count` times, unless there are too many mixes to try.
    fn all(
        rules: &'a Rules,
        cells: &[u16],
        count: u16,
        most_room: Size,
        budget: &mut Budget,
    ) -> Option<Vec<Pattern>> {
        let (mut open, mut reach) = (Vec::new(), Size::ZERO);
        for width in rules.ids().rev().filter(|id| cells[id.index()] >= count) {
            let most = usize::from(cells[width.index()] / count).min(rules.most_reels(width));
            reach += rules.size(width) * most;
            open.push((width, most, reach));
        }
        open.reverse();
        let mut walk = Self {
            rules,
            open,
            reels: Vec::new(),
            found: Vec::new(),
            mixes_left: MIXES_FOR_LONG_RUNS,
        };
        let mut empty = rules.empty(JumboId::default());
        empty.most_room = most_room;
        let is_finished = walk.extend(0, empty);
        let mixes = MIXES_FOR_LONG_RUNS - walk.mixes_left;
        budget.spend((200 + 2 * cells.len() + 10 * mixes + 60 * walk.found.len()) as Ticks);
        is_finished.map(|()| walk.found)
    }

    fn extend(&mut self, first: usize, fill: Fill) -> Option<()> {
        let rules = self.rules;
        if rules.is_complete(fill) {
            self.found.push(Pattern::new(JumboId::default(), self.reels.iter().copied()));
        }
        let too_wide = self.open[first..].partition_point(|own| rules.size(own.0) > fill.room);
        let (reels_left, lacking) = (rules.max_reels - fill.reels, fill.room - fill.most_room);
        for place in first + too_wide..self.open.len() {
            let (width, most, reach) = self.open[place];
            if reach.min(rules.size(width) * reels_left) < lacking {
                break;
            }
            for reels in 1..=most {
                let Some(fuller) = rules.add(fill, width, reels) else { break };
                self.mixes_left = self.mixes_left.checked_sub(1)?;
                self.reels.extend(repeat_n(width, reels));
                self.extend(place + 1, fuller)?;
                self.reels.truncate(fill.reels);
            }
        }
        Some(())
    }
}
