//! Every plan of a small book, which settles what the linear programme leaves open.

use super::draft::Draft;
use super::programme::{NOISE, Proof};
use crate::model::{Budget, Ticks};
use crate::solver::problem::{Lots, Pattern, Row, WidthId};

/// Each run of a plan takes a stack frame.
const MOST_RUNS: usize = 200;

pub struct Exhaustive<'a> {
    draft: Draft<'a>,
    /// For each row, by how much its pattern is worth less than a jumbo.
    losses: Vec<f64>,
    worth: f64,
    /// Only plans of at most so many jumbos are of interest.
    target: Lots,
    /// No plan has fewer.
    bound: Lots,
    pub best: Option<Vec<Row>>,
    /// The narrowest width at which a plan came to a halt.
    pub furthest: WidthId,
}

impl<'a> Exhaustive<'a> {
    /// `patterns` are all that a plan of `target` jumbos could use, in the order of their widest reels.
    pub fn new(
        mut draft: Draft<'a>,
        patterns: &[Pattern],
        proof: &Proof,
        [bound, target]: [Lots; 2],
    ) -> Self {
        patterns.iter().for_each(|pattern| _ = draft.place(pattern));
        let worth =
            |pattern: &Pattern| pattern.iter().map(|reel| proof.prices[reel.index()]).sum::<f64>();
        let losses =
            patterns.iter().map(|pattern| (1.0 - worth(pattern) - NOISE).max(0.0)).collect();
        Self {
            draft,
            losses,
            worth: proof.worth,
            target,
            bound,
            best: None,
            furthest: WidthId::default(),
        }
    }

    /// Says whether it saw every plan, so that `best` is the best, or there is none.
    pub fn run(&mut self, budget: &mut Budget) -> bool {
        self.extend(0, 0.0, 0, budget).is_some()
    }

    fn extend(&mut self, from: usize, loss: f64, runs: usize, budget: &mut Budget) -> Option<()> {
        (runs < MOST_RUNS && budget.spend(20 + self.draft.left.len() as Ticks)).then_some(())?;
        let Some(wanted) = self.draft.left.iter().position(|left| left.min > 0).map(WidthId::new)
        else {
            self.target = self.draft.jumbos - 1;
            self.best = Some(self.draft.plan());
            return Some(());
        };
        self.furthest = self.furthest.max(wanted);
        let min_count = self.draft.book.rules.min_count;
        if self.draft.left.iter().any(|left| left.min > 0 && left.max < min_count) {
            return Some(());
        }
        for place in from..self.draft.rows.len() {
            budget.spend(20).then_some(())?;
            // No later pattern holds the widest reel that is still wanted.
            if self.draft.rows[place].pattern[0] > wanted {
                break;
            }
            let (least, mut count) = self.draft.room_at(place).into_inner();
            loop {
                let may_lose = self.target as f64 - self.worth - loss + NOISE;
                let by_loss = (may_lose / self.losses[place]) as Lots;
                count = count.min(by_loss).min(self.target - self.draft.jumbos);
                if count < least || self.target < self.bound {
                    break;
                }
                self.draft.cut(place, count);
                self.extend(place + 1, loss + self.losses[place] * count as f64, runs + 1, budget)?;
                self.draft.cut(place, -count);
                count -= 1;
            }
        }
        Some(())
    }
}
