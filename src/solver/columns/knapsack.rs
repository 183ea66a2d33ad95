//! Finds the legal patterns that are worth the most, given a value for each width.

use crate::model::{Budget, Ticks};
use crate::solver::problem::{Pattern, Rules, Size, WidthId};

/// The table's size is held to this by measuring room more coarsely.
const MOST_CELLS: usize = 1 << 19;
const MOST_STEPS_OF_ROOM: usize = 1 << 13;
const TICKS_A_NODE: Ticks = 6;
const TIE: f64 = 1e-9;

/// A depth-first walk over patterns, pruned by a dynamic programme.
///
/// The programme ignores the limits on reels and on distinct widths, and may round sizes down, so
/// it never underrates what a branch can reach. The walk itself keeps every rule.
pub struct Knapsack<'a> {
    rules: &'a Rules,
    values: Vec<f64>,
    /// The most reels of each width.
    caps: Vec<usize>,
    min_load: Size,
    grain: Size,
    steps: usize,
    /// For each width and each room, the most that it and the narrower widths can add.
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
        let most_steps = (MOST_CELLS / rules.sizes.len()).min(MOST_STEPS_OF_ROOM) as Size;
        let grain = rules.capacity / most_steps + 1;
        let steps = (rules.capacity / grain) as usize + 1;
        Self {
            rules,
            values: Vec::new(),
            caps: Vec::new(),
            min_load: 0,
            grain,
            steps,
            table: Vec::new(),
        }
    }

    /// Sets each width's value and most reels, and the most room that a pattern may leave.
    /// Returns false if the budget ran out first.
    pub fn set(
        &mut self,
        values: &[f64],
        caps: impl Iterator<Item = usize>,
        slack: Size,
        budget: &mut Budget,
    ) -> bool {
        let (rules, steps) = (self.rules, self.steps);
        values.clone_into(&mut self.values);
        self.caps.clear();
        let that_fit = |size: &Size| ((rules.capacity / size) as usize).min(rules.max_reels);
        self.caps.extend(caps.zip(&rules.sizes).map(|(cap, size)| cap.min(that_fit(size))));
        self.min_load = rules.min_load.max(rules.capacity.saturating_sub(slack));
        self.table.resize((values.len() + 1) * steps, 0.0);
        // Each reel's size loses less than a grain to rounding.
        let rounding = (self.grain - 1) * rules.max_reels as Size;
        let may_leave = (rules.capacity - self.min_load + rounding) / self.grain;
        for (room, cell) in self.table[values.len() * steps..].iter_mut().enumerate() {
            *cell = if room as Size <= may_leave { 0.0 } else { f64::NEG_INFINITY };
        }
        for width in (0..values.len()).rev() {
            let (row, below) = self.table[width * steps..].split_at_mut(steps);
            row.copy_from_slice(&below[..steps]);
            let size = (rules.sizes[width] / self.grain) as usize;
            for reels in 1..=self.caps[width] {
                let value = values[width] * reels as f64;
                for (cell, rest) in row[(size * reels).min(steps)..].iter_mut().zip(&*below) {
                    *cell = if rest + value > *cell { rest + value } else { *cell };
                }
            }
            if !budget.spend(((1 + self.caps[width]) * steps / 4) as Ticks) {
                return false;
            }
        }
        true
    }

    /// Calls `visit` with each pattern worth at least `least_value`, and its value. `visit` gives
    /// the least value from then on, or `None` to stop. Returns whether the walk was finished.
    pub fn each(
        &self,
        least_value: f64,
        budget: &mut Budget,
        visit: impl FnMut(&[WidthId], f64) -> Option<f64>,
    ) -> bool {
        let mut walk = Walk { reels: Vec::new(), least_value, visit, budget };
        self.descend(&mut walk, 0, self.rules.capacity, 0.0, self.rules.max_distinct).is_some()
    }

    /// The best pattern worth more than `above`, and some lesser ones.
    pub fn best(&self, above: f64, budget: &mut Budget) -> Best {
        let relaxed = self.table[self.steps - 1];
        let (mut patterns, mut top) = (Vec::new(), above);
        let cap = 100_000 + 4 * self.table.len() as Ticks;
        // Most often a legal pattern meets the table's own optimum, and the first pass finds it.
        for least in [relaxed - TIE, above + TIE].into_iter().filter(|&least| least > above) {
            let finished = budget.with_cap(cap, |budget| {
                self.each(least, budget, |reels, value| {
                    patterns.push(reels.iter().copied().collect());
                    top = value;
                    Some(value + 2.0 * TIE)
                })
            });
            if !patterns.is_empty() || (finished && least <= above + TIE) {
                return Best {
                    patterns,
                    ceiling: if finished { top + 2.0 * TIE } else { relaxed },
                };
            }
        }
        Best { patterns, ceiling: relaxed.max(above) }
    }

    fn descend<F>(
        &self,
        walk: &mut Walk<F>,
        first: usize,
        room: Size,
        value: f64,
        distinct_left: usize,
    ) -> Option<()>
    where
        F: FnMut(&[WidthId], f64) -> Option<f64>,
    {
        let (sizes, listed) = (&self.rules.sizes, walk.reels.len());
        let lacking = self.min_load - (self.rules.capacity - room);
        if lacking <= 0 && value >= walk.least_value {
            walk.least_value = (walk.visit)(&walk.reels, value)?;
        }
        let reels_left = self.rules.max_reels - listed;
        if reels_left == 0 || distinct_left == 0 || room < sizes[sizes.len() - 1] {
            return Some(());
        }
        let reach = |width: usize, room: Size| {
            self.table[width * self.steps + (room / self.grain) as usize]
        };
        let first = first + sizes[first..].partition_point(|&size| size > room);
        for (width, &size) in sizes.iter().enumerate().skip(first) {
            walk.budget.spend(TICKS_A_NODE).then_some(())?;
            if value + reach(width, room) < walk.least_value
                || size * (reels_left as Size) < lacking
            {
                break;
            }
            let (mut room, mut value) = (room, value);
            for _ in 0..self.caps[width].min(reels_left) {
                (room, value) = (room - size, value + self.values[width]);
                if room < 0 {
                    break;
                }
                walk.reels.push(WidthId::new(width));
                if value + reach(width + 1, room) >= walk.least_value {
                    walk.budget.spend(3 * TICKS_A_NODE);
                    self.descend(walk, width + 1, room, value, distinct_left - 1)?;
                }
            }
            walk.reels.truncate(listed);
        }
        Some(())
    }
}
