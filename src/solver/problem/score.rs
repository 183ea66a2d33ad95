//! Which of two legal plans is the better.

use super::limits::Problem;
use super::pattern::{Run, WidthId};
use super::units::{Paper, Reels};
use crate::model::{Count, Machine, Objective, Plan, TotalWidth};

/// Less is better, field by field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// The objective's own measure: a count, or a cost.
    pub first: i128,
    /// Extra jumbos drawn on, for paper or for waste. They come before the tie-breaks because
    /// they may buy only a strict gain in the objective.
    pub extra: u128,
    /// Counted only where there are fillers.
    pub waste: TotalWidth,
    pub tie_breaks: [usize; 3],
    /// How far production is from what was ordered.
    pub deviation: Reels,
    pub paper: Paper,
}

/// The sums that a score is made from, for a method that keeps them up to date move by move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tally {
    pub patterns: usize,
    pub single_runs: usize,
    pub reels_listed: usize,
    pub paper: Paper,
    pub waste: TotalWidth,
    pub deviation: Reels,
}

impl Problem {
    pub fn tally(&self, runs: &[Run]) -> Tally {
        let rules = &self.rules;
        let made = rules.ids().zip(rules.production(runs));
        Tally {
            patterns: runs.len(),
            single_runs: runs.iter().filter(|run| rules.is_single(run.count)).count(),
            reels_listed: runs.iter().map(|run| run.pattern.len()).sum(),
            paper: rules.paper(runs),
            waste: runs.iter().map(|run| rules.waste(&run.pattern, run.count)).sum(),
            deviation: made.map(|(width, made)| self.deviation(width, made)).sum(),
        }
    }

    /// How far `made` is from the order. Fillers are welcome.
    pub fn deviation(&self, width: WidthId, made: Reels) -> Reels {
        let over = made - self.demands[width.index()].target;
        let welcome = self.fillers.get(width.index()).copied().unwrap_or_default();
        (-over).max(over - welcome).max(Reels::ZERO)
    }

    /// The score of a plan that holds each pattern once.
    pub fn score_in_order(&self, plan: &Plan, machine: &Machine) -> Score {
        self.score(&self.tally(&self.rules.runs_of(plan)), plan.knife_changes(machine))
    }

    /// Knife changes are not known until a plan is sequenced, so patterns stand in for them.
    pub fn unsequenced_score(&self, tally: &Tally) -> Score {
        self.score(tally, tally.patterns * self.knife_changes_a_pattern)
    }

    pub fn score_of(&self, runs: &[Run]) -> Score {
        self.unsequenced_score(&self.tally(runs))
    }

    #[inline]
    pub fn score(&self, tally: &Tally, knife_changes: usize) -> Score {
        let ranked = self.objective.rank(tally.patterns, tally.single_runs, knife_changes);
        let paper_cost = self.rules.cost(tally.paper);
        let jumbos = |more: i128, a_jumbo: i128| match more {
            ..=0 => 0,
            more => (more as u128).div_ceil(a_jumbo.max(1) as u128),
        };
        let for_paper = jumbos((paper_cost - self.given.paper).0, self.extra_jumbo.paper.0);
        let more_waste = (tally.waste - self.given.waste).millionths();
        let set_ups = || {
            self.pattern_cost * Count(tally.patterns as u64)
                + self.knife_change_cost * Count(knife_changes as u64)
        };
        Score {
            first: match self.objective {
                Objective::Cost => (paper_cost + set_ups()).0,
                _ => ranked[0] as i128,
            },
            extra: for_paper.max(jumbos(more_waste, self.extra_jumbo.waste.millionths())),
            waste: if self.fillers.is_empty() { TotalWidth::default() } else { tally.waste },
            tie_breaks: ranked,
            deviation: tally.deviation,
            paper: tally.paper,
        }
    }

    /// What one more pattern adds to [`Score::first`] of a plan that is not sequenced.
    pub fn score_of_a_pattern(&self) -> i128 {
        let knives = self.knife_changes_a_pattern;
        match self.objective {
            Objective::Cost => {
                (self.pattern_cost + self.knife_change_cost * Count(knives as u64)).0
            }
            Objective::KnifeChanges => knives as i128,
            _ => 1,
        }
    }

    /// Whether a plan of more patterns can be the better for its knife changes.
    pub fn trades_patterns_for_knives(&self) -> bool {
        self.objective == Objective::KnifeChanges
            || self.objective == Objective::Cost && self.knife_change_cost.0 > 0
    }

    /// Under the cost objective, what a pattern costs in lots of the dearest jumbo.
    pub fn lots_a_pattern(&self) -> Option<f64> {
        let a_lot = self.rules.cost(self.rules.dearest).0 as f64;
        (self.objective == Objective::Cost).then(|| self.score_of_a_pattern().max(1) as f64 / a_lot)
    }
}
