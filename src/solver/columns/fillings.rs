//! The most that a jumbo can be worth where the widths are too many for the knapsack's table.

use super::pricing::multiplier;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::augmented::STEPS_OF_A_CEILING;
use crate::solver::problem::{Pattern, Rules, Size, WidthId};

const TIE: f64 = 1e-12;

/// The widths that are worth more than any narrower one, narrowest first.
pub struct Fillings<'a> {
    rules: &'a Rules,
    reels: Vec<(Size, f64, WidthId)>,
}

impl<'a> Fillings<'a> {
    /// `open` is widest first.
    pub fn new(rules: &'a Rules, open: &[WidthId], values: &[f64]) -> Self {
        let mut reels: Vec<(Size, f64, WidthId)> = Vec::new();
        for &id in open.iter().rev() {
            if values[id.index()] > reels.last().map_or(0.0, |narrower| narrower.1) {
                reels.push((rules.size(id), values[id.index()], id));
            }
        }
        Self { rules, reels }
    }

    /// Adds the one or two reels that are worth the most, and gives the work done.
    pub fn fill(&self, pattern: &mut Pattern) -> Ticks {
        let room = self.rules.room(pattern);
        let fitting = self.reels.partition_point(|reel| reel.0 <= room);
        let Some(mut wide) = fitting.checked_sub(1) else { return 0 };
        let (mut most, mut best, mut narrow) = (self.reels[wide].1, (wide, None), 0);
        while narrow <= wide && wide > 0 && pattern.len() + 2 <= self.rules.max_reels {
            let (one, other) = (self.reels[narrow], self.reels[wide]);
            let fits = one.0 + other.0 <= room;
            if fits && one.1 + other.1 > most {
                (most, best) = (one.1 + other.1, (wide, Some(narrow)));
            }
            (narrow, wide) = (narrow + usize::from(fits), wide - usize::from(!fits));
        }
        best.1.into_iter().chain([best.0]).for_each(|place| pattern.add(self.reels[place].2));
        3 * fitting as Ticks
    }
}

/// For each jumbo, no less than any pattern on it is worth; and for each width, about the best
/// pattern with it, which may not be legal. `None` if the budget ends.
///
/// The dynamic programme rounds sizes down and allows any number of each width.
pub fn ceilings(
    rules: &Rules,
    values: &[f64],
    budget: &mut Budget,
) -> Option<(Vec<f64>, Vec<Pattern>)> {
    let multiplier = multiplier(rules, values);
    let values: Vec<f64> = values.iter().map(|value| value - multiplier).collect();
    let narrowest = rules.sizes.iter().min()?.0;
    let grain = (rules.capacity().0 / STEPS_OF_A_CEILING + 1).min(narrowest);
    (rules.capacity().0 / grain <= STEPS_OF_A_CEILING).then_some(())?;
    let mut most = vec![0.0_f64; (rules.capacity().0 / grain) as usize + 1];
    let reels = Fillings::new(rules, &rules.ids().collect::<Vec<_>>(), &values).reels;
    for &(size, value, _) in &reels {
        let size = (size.0 / grain) as usize;
        for first in (size..most.len()).step_by(size) {
            let (before, after) = most.split_at_mut(first);
            for (cell, rest) in after.iter_mut().zip(&before[first - size..]) {
                *cell = if rest + value > *cell { rest + value } else { *cell };
            }
        }
        budget.spend(most.len() as Ticks / 3).then_some(())?;
    }
    let credit = multiplier * rules.max_reels as f64;
    let steps = |size: Size| (size.0 / grain) as usize;
    let mut patterns = Vec::new();
    for (&(size, _, width), jumbo) in reels.iter().zip(rules.jumbo_ids().cycle()) {
        let Some(mut room) = steps(rules.jumbo(jumbo).capacity).checked_sub(steps(size)) else {
            continue;
        };
        let mut pattern = Pattern::new(jumbo, [width]);
        while let Some(&(size, _, width)) = (reels.iter().take_while(|own| steps(own.0) <= room))
            .find(|own| own.1 + most[room - steps(own.0)] >= most[room] - TIE)
            .filter(|_| pattern.len() < rules.max_reels)
        {
            pattern.add(width);
            room -= steps(size);
        }
        budget.spend(3 * (pattern.len() * reels.len()) as Ticks).then_some(())?;
        patterns.push(pattern);
    }
    Some((rules.jumbos.iter().map(|own| most[steps(own.capacity)] + credit).collect(), patterns))
}
