//! Which of two legal plans is the better.

use super::pattern::Row;
use super::problem::{Lots, Problem};

/// Less is better, field by field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// The objective's own measure.
    pub first: usize,
    /// Extra jumbos drawn on, for paper or for waste. They come before the tie-breaks because
    /// they may buy only a strict gain in the objective.
    pub extra: u64,
    pub tie_breaks: [usize; 2],
    /// How far production is from what was ordered.
    pub deviation: Lots,
    pub jumbos: Lots,
}

impl Problem {
    /// The score of a plan whose runs and reels are in an order that costs `knife_changes`.
    pub fn score(&self, rows: &[Row], knife_changes: usize) -> Score {
        let rules = &self.rules;
        let single_runs = rows.iter().filter(|row| rules.is_single(row.count)).count();
        let [first, second, third] = self.objective.rank(rows.len(), single_runs, knife_changes);
        let jumbos = rows.iter().map(|row| row.count).sum();
        let more_waste = (rules.waste(rows) - self.before.waste).millionths().max(0) as u128;
        let for_waste = more_waste.div_ceil(rules.jumbo_width.millionths() as u128) as u64;
        let made = rules.production(rows);
        Score {
            first,
            extra: rules.jumbos(jumbos).0.saturating_sub(self.before.jumbos.0).max(for_waste),
            tie_breaks: [second, third],
            deviation: made
                .iter()
                .zip(&self.demands)
                .map(|(made, demand)| (made - demand.target).abs())
                .sum(),
            jumbos,
        }
    }
}
