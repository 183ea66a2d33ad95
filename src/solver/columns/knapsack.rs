//! Finds the legal patterns that are worth the most, given a value for each width.

use std::ops::Range;

use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::columns::{KNAPSACK_CELLS, KNAPSACK_STEPS, TICKS_FOR_THE_BEST};
use crate::solver::problem::{Fill, JumboId, Pattern, Rules, Size, WidthId};

const TICKS_A_NODE: Ticks = 6;
const TIE: f64 = 1e-9;

/// A depth-first walk over patterns, pruned by a dynamic programme.
///
/// The programme knows only of room, and may round sizes down, so it never underrates what a
/// branch can reach. The walk itself keeps every rule.
pub struct Knapsack<'a> {
    rules: &'a Rules,
    /// The widths that may be used, widest first, each with its values for 1 reel and up.
    open: Vec<(WidthId, Range<usize>)>,
    values: Vec<f64>,
    most_room: Size,
    grain: i64,
    steps: usize,
    /// For each open width and each room, the most that it and the narrower ones can add.
    table: Vec<f64>,
}

/// What [`Knapsack::best`] found.
pub struct Best {
    /// In rising order of value.
    pub patterns: Vec<Pattern>,
    /// No pattern is worth more.
    pub ceiling: f64,
}

struct Walk<'w, F> {
    reels: Vec<WidthId>,
    least_value: f64,
    visit: F,
    budget: &'w mut Budget,
}

impl<'a> Knapsack<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        let (values, open, table) = Default::default();
        Self { rules, values, open, most_room: Size::ZERO, grain: 1, steps: 1, table }
    }

    /// Sets each width's value and most reels, and any limit on the room that a pattern leaves.
    /// Returns false if the budget ran out first.
    pub fn set(
        &mut self,
        values: &[f64],
        caps: impl Iterator<Item = usize>,
        most_room: Option<Size>,
        budget: &mut Budget,
    ) -> bool {
        let widths = self.rules.ids().zip(caps);
        self.set_by_reels(
            widths,
            |width, reels| values[width.index()] * reels as f64,
            most_room,
            budget,
        )
    }

    /// The same for `widths`, widest first with their most reels, where the `value` of some reels
    /// need not be in proportion to their number.
    pub fn set_by_reels(
        &mut self,
        widths: impl Iterator<Item = (WidthId, usize)>,
        value: impl Fn(WidthId, usize) -> f64,
        most_room: Option<Size>,
        budget: &mut Budget,
    ) -> bool {
        let (rules, capacity) = (self.rules, self.rules.capacity().0);
        self.open.clear();
        self.values.clear();
        for (width, cap) in widths.filter(|&(_, cap)| cap > 0) {
            let first = self.values.len();
            self.values
                .extend((1..=cap.min(rules.most_reels(width))).map(|reels| value(width, reels)));
            self.open.push((width, first..self.values.len()));
        }
        let most_steps = (KNAPSACK_CELLS / (self.open.len() + 1)).min(KNAPSACK_STEPS);
        self.grain = capacity / most_steps as i64 + 1;
        self.steps = (capacity / self.grain) as usize + 1;
        let allowed = rules.jumbo_ids().map(|jumbo| rules.empty(jumbo).most_room).max();
        self.most_room = allowed.into_iter().chain(most_room).min().unwrap_or_default();
        let steps = self.steps;
        self.table.resize((self.open.len() + 1) * steps, 0.0);
        // Each reel's size loses less than a grain to rounding.
        let rounding = (self.grain - 1) * rules.max_reels as i64;
        let may_leave = (self.most_room.0 + rounding) / self.grain;
        for (room, cell) in self.table[self.open.len() * steps..].iter_mut().enumerate() {
            *cell = if room as i64 <= may_leave { 0.0 } else { f64::NEG_INFINITY };
        }
        for (place, (width, values)) in self.open.iter().enumerate().rev() {
            let (row, below) = self.table[place * steps..].split_at_mut(steps);
            row.copy_from_slice(&below[..steps]);
            let size = (rules.size(*width).0 / self.grain) as usize;
            for (reels, value) in (1..).zip(&self.values[values.clone()]) {
                for (cell, rest) in row[(size * reels).min(steps)..].iter_mut().zip(&*below) {
                    *cell = if rest + value > *cell { rest + value } else { *cell };
                }
            }
            if !budget.spend(((1 + values.len()) * steps / 4) as Ticks) {
                return false;
            }
        }
        true
    }

    /// Calls `visit` with each pattern on `jumbo` worth at least `least_value`, and its value.
    /// `visit` gives the least value from then on, or `None` to stop. Returns whether the walk was
    /// finished.
    pub fn each(
        &self,
        jumbo: JumboId,
        least_value: f64,
        budget: &mut Budget,
        visit: impl FnMut(&[WidthId], f64) -> Option<f64>,
    ) -> bool {
        let mut empty = self.rules.empty(jumbo);
        empty.most_room = empty.most_room.min(self.most_room);
        let mut walk = Walk { reels: Vec::new(), least_value, visit, budget };
        self.descend(&mut walk, 0, empty, 0.0).is_some()
    }

    /// The best pattern on `jumbo` worth more than `above`, and some lesser ones.
    pub fn best(&self, jumbo: JumboId, above: f64, budget: &mut Budget) -> Best {
        let relaxed = self.reach(0, self.rules.jumbo(jumbo).capacity);
        let (mut patterns, mut top) = (Vec::new(), above);
        let cap = TICKS_FOR_THE_BEST + 4 * self.table.len() as Ticks;
        // Most often a legal pattern meets the table's own optimum, and the first pass finds it.
        for least in [relaxed - TIE, above + TIE].into_iter().filter(|&least| least > above) {
            let finished = budget.with_cap(cap, |budget| {
                self.each(jumbo, least, budget, |reels, value| {
                    patterns.push(Pattern::new(jumbo, reels.iter().copied()));
                    top = value;
                    Some(value + 2.0 * TIE)
                })
            });
            if !patterns.is_empty() || (finished && least <= above + TIE) {
                let ceiling = if finished { top + 2.0 * TIE } else { relaxed };
                return Best { patterns, ceiling };
            }
        }
        Best { patterns, ceiling: relaxed.max(above) }
    }

    /// Up to `most` patterns on the widest jumbo that are worth nearly the most, with their values.
    pub fn near_the_best(
        &self,
        (most, within): (usize, f64),
        budget: &mut Budget,
    ) -> Vec<(Pattern, f64)> {
        let (jumbo, relaxed) = (JumboId::default(), self.reach(0, self.rules.capacity()));
        let mut found = Vec::new();
        for least in [relaxed - TIE, relaxed - within].into_iter().filter(|least| least.is_finite())
        {
            budget.with_cap(TICKS_FOR_THE_BEST, |budget| {
                self.each(jumbo, least, budget, |reels, value| {
                    found.push((Pattern::new(jumbo, reels.iter().copied()), value));
                    (found.len() <= most).then_some(least)
                })
            });
        }
        found
    }

    #[inline]
    fn reach(&self, place: usize, room: Size) -> f64 {
        let step = if self.grain == 1 { room.0 } else { room.0 / self.grain };
        self.table[place * self.steps + step as usize]
    }

    fn descend<F>(&self, walk: &mut Walk<F>, first: usize, fill: Fill, value: f64) -> Option<()>
    where
        F: FnMut(&[WidthId], f64) -> Option<f64>,
    {
        let rules = self.rules;
        if rules.is_complete(fill) && value >= walk.least_value {
            walk.least_value = (walk.visit)(&walk.reels, value)?;
        }
        let too_wide =
            self.open[first..].partition_point(|&(width, _)| rules.size(width) > fill.room);
        let (reels_left, lacking) = (rules.max_reels - fill.reels, fill.room - fill.most_room);
        for (place, &(width, ref values)) in self.open.iter().enumerate().skip(first + too_wide) {
            walk.budget.spend(TICKS_A_NODE).then_some(())?;
            if value + self.reach(place, fill.room) < walk.least_value
                || rules.size(width) * reels_left < lacking
                || reels_left == 0
            {
                break;
            }
            for (reels, more) in (1..).zip(&self.values[values.clone()]) {
                let Some(fuller) = rules.add(fill, width, reels) else { break };
                let value = value + more;
                walk.reels.push(width);
                if value + self.reach(place + 1, fuller.room) >= walk.least_value {
                    walk.budget.spend(3 * TICKS_A_NODE);
                    self.descend(walk, place + 1, fuller, value)?;
                }
            }
            walk.reels.truncate(fill.reels);
        }
        Some(())
    }
}
