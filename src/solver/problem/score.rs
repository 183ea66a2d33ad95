//! Which of two legal plans is the better.

use super::limits::Problem;
use super::pattern::Row;
use super::rules::Lots;
use crate::model::{Plan, TotalWidth};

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

/// The sums that a score is made from, for a method that keeps them up to date move by move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tally {
    pub patterns: usize,
    pub single_runs: usize,
    pub jumbos: Lots,
    pub waste: TotalWidth,
    pub deviation: Lots,
}

impl Problem {
    pub fn tally(&self, rows: &[Row]) -> Tally {
        let rules = &self.rules;
        let made = rules.production(rows);
        Tally {
            patterns: rows.len(),
            single_runs: rows.iter().filter(|row| rules.is_single(row.count)).count(),
            jumbos: rows.iter().map(|row| row.count).sum(),
            waste: rules.waste(rows),
            deviation: made
                .iter()
                .zip(&self.demands)
                .map(|(made, demand)| (made - demand.target).abs())
                .sum(),
        }
    }

    /// The score of a plan whose runs and reels are in an order that costs `knife_changes`.
    pub fn score(&self, rows: &[Row], knife_changes: usize) -> Score {
        self.score_of(&self.tally(rows), knife_changes)
    }

    /// The score of a plan that holds each pattern once.
    pub fn score_in_order(&self, plan: &Plan) -> Score {
        let rows: Vec<Row> = plan.runs.iter().map(|run| self.rules.row(run)).collect();
        self.score(&rows, plan.knife_changes(&self.machine))
    }

    /// Knife changes are not known until a plan is sequenced, so patterns stand in for them.
    pub fn unsequenced_score(&self, rows: &[Row]) -> Score {
        self.score(rows, rows.len())
    }

    #[inline]
    pub fn score_of(&self, tally: &Tally, knife_changes: usize) -> Score {
        let [first, second, third] =
            self.objective.rank(tally.patterns, tally.single_runs, knife_changes);
        let for_waste = match (tally.waste - self.before.waste).millionths() {
            ..=0 => 0,
            more => (more as u128).div_ceil(self.rules.jumbo_width.millionths() as u128) as u64,
        };
        Score {
            first,
            extra: self
                .rules
                .jumbos(tally.jumbos)
                .0
                .saturating_sub(self.before.jumbos.0)
                .max(for_waste),
            tie_breaks: [second, third],
            deviation: tally.deviation,
            jumbos: tally.jumbos,
        }
    }
}
