//! Raises the lower bound between rounds.

use super::best::Best;
use crate::model::{Budget, Ticks};
use crate::solver::bound::Programme;
use crate::solver::bound::exact::{self, Verdict};
use crate::solver::columns::Menu;
use crate::solver::problem::Problem;

pub struct Prover<'a> {
    problem: &'a Problem,
    menu: &'a Menu,
    programme: Option<Programme<'a>>,
}

impl<'a> Prover<'a> {
    pub fn new(problem: &'a Problem, menu: &'a Menu) -> Self {
        Self { problem, menu, programme: Programme::new(problem, menu) }
    }

    /// Its share of a round: large where a proof is near, since that ends the job.
    pub fn deserves(&self, best: &Best) -> f64 {
        let exhausting = match best.rows.len().saturating_sub(best.lower_bound) {
            _ if !self.can_exhaust(best) => 0.0,
            _ if best.rows.len() <= 6 => 0.6,
            ..=2 => 0.45,
            3..=4 => 0.15,
            _ => 0.02,
        };
        f64::max(exhausting, if self.programme.is_some() { 0.05 } else { 0.0 })
    }

    pub fn advance(&mut self, best: &mut Best, budget: &mut Budget) {
        if let Some(programme) = &mut self.programme {
            let share = if self.menu.complete { 1.0 } else { 0.4 };
            budget.with_share(share, Ticks::MAX, |budget| programme.advance(budget));
            best.lower_bound = best.lower_bound.max(programme.bound);
        }
        self.programme.take_if(|programme| programme.is_finished);
        while self.can_exhaust(best) && best.lower_bound < best.rows.len() && !budget.is_over() {
            match exact::at_most(best.lower_bound, self.problem, self.menu, budget) {
                Verdict::Impossible => best.lower_bound += 1,
                Verdict::Found(rows) => return best.offer(rows),
                Verdict::Undecided => return,
            }
        }
    }

    fn can_exhaust(&self, best: &Best) -> bool {
        self.menu.complete
            && self.menu.choices.len() <= exact::MOST_CHOICES
            && best.lower_bound <= exact::MOST_RUNS
    }
}
