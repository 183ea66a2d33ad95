//! Every plan of a small book, which settles what the linear programme leaves open.

use super::draft::Draft;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::{NOISE, Prices};
use crate::solver::problem::{Lots, Paper, Pattern, Run, WidthId};

/// Each run of a plan takes a stack frame.
const MOST_RUNS: usize = 200;

pub struct Exhaustive<'a> {
    draft: Draft<'a>,
    /// For each run, the loss of its pattern.
    losses: Vec<f64>,
    worth: f64,
    /// Only plans of at most so much paper are of interest.
    target: Paper,
    /// A plan of so little ends the search.
    enough: Paper,
    pub best: Option<Vec<Run>>,
    /// The narrowest width at which a plan came to a halt.
    pub furthest: WidthId,
}

impl<'a> Exhaustive<'a> {
    /// `patterns` are all that a plan of `target` could use, in the order of their widest reels.
    pub fn new(
        mut draft: Draft<'a>,
        patterns: &[Pattern],
        prices: &Prices,
        [enough, target]: [Paper; 2],
    ) -> Self {
        patterns.iter().for_each(|pattern| _ = draft.place(pattern));
        let loss = |pattern| (prices.loss(&draft.book.rules, pattern) - NOISE).max(0.0);
        let (losses, furthest) = (patterns.iter().map(loss).collect(), WidthId::default());
        Self { draft, losses, worth: prices.worth, target, enough, best: None, furthest }
    }

    /// Says whether it saw every plan, so that `best` is good enough or the best, or there is none.
    pub fn run(&mut self, budget: &mut Budget) -> bool {
        self.extend(0, 0.0, 0, budget).is_some()
    }

    fn extend(&mut self, from: usize, loss: f64, runs: usize, budget: &mut Budget) -> Option<()> {
        let (rules, widths) = (&self.draft.book.rules, self.draft.left.len());
        (runs < MOST_RUNS && budget.spend(20 + widths as Ticks)).then_some(())?;
        let Some(wanted) = rules.ids().find(|width| self.draft.is_wanted(width.index())) else {
            self.target = self.draft.paper - Paper(1);
            self.best = Some(self.draft.plan());
            return Some(());
        };
        self.furthest = self.furthest.max(wanted);
        if self.draft.left.iter().any(|left| left.min.0 > 0 && left.max < rules.min_count * 1) {
            return Some(());
        }
        for place in from..self.draft.runs.len() {
            budget.spend(20).then_some(())?;
            let Run { pattern, count } = &self.draft.runs[place];
            // No later pattern holds the widest reel that is still wanted.
            if pattern[0] > wanted {
                break;
            }
            let (price, (least, mut count)) =
                (rules.jumbo(pattern.jumbo).price, self.draft.room(pattern, *count));
            loop {
                let may_lose = rules.in_lots(self.target) - self.worth - loss + NOISE;
                let by_loss = Lots((may_lose / self.losses[place]) as i64);
                count = count.min(by_loss).min((self.target - self.draft.paper) / price);
                if count < least || self.target < self.enough {
                    break;
                }
                self.draft.cut(place, count);
                self.extend(
                    place + 1,
                    loss + self.losses[place] * count.float(),
                    runs + 1,
                    budget,
                )?;
                self.draft.cut(place, -count);
                count -= Lots::ONE;
            }
        }
        Some(())
    }
}
