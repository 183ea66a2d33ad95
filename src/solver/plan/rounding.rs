//! Plans a book of very many widths: solves its programme roughly, cuts the runs that the solution
//! is surest of, and solves again, until few widths are left.

use super::draft::Draft;
use super::progress::Progress;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::Augmented;
use crate::solver::effort::augmented::*;
use crate::solver::effort::plan::WIDTHS_LEFT;
use crate::solver::problem::{Lots, Paper, Pattern};

/// How far the rough programme may be above the true one, in jumbos.
const UNSURE: f64 = 0.03;

impl Progress<'_> {
    /// Each attempt solves for longer and rounds with more care, which costs patterns.
    pub(super) fn by_rounding(&mut self, seen: &[Pattern], budget: &mut Budget) {
        let (rules, demands) = (&self.book.rules, &self.book.demands);
        let mut programme = Augmented::new(rules, demands);
        for run in self.best.iter().flatten() {
            programme.add(run.pattern.clone(), run.count.float());
        }
        seen.iter().for_each(|pattern| programme.add(pattern.clone(), 0.0));
        for (attempt, boldness) in BOLDNESS.into_iter().enumerate() {
            let lots = programme.solve(demands, FIRST_ROUNDS, &mut self.random, budget);
            let likely = Paper(((lots - UNSURE) * rules.dearest.float()).ceil() as i128);
            if self.best.is_none() && self.target < likely && self.enough > Paper::ZERO {
                return;
            }
            if self.best.is_none() || likely <= self.target {
                self.round(programme.clone(), boldness, attempt, budget);
            }
            if self.bound < likely
                && !self.is_settled()
                && let Some(prices) = programme.prices(demands, budget)
            {
                self.bound = self.bound.max(prices.least_paper(rules));
            }
            if self.is_settled() || budget.is_over() {
                return;
            }
        }
    }

    fn round(&mut self, mut rest: Augmented, boldness: f64, attempt: usize, budget: &mut Budget) {
        let mut draft = Draft::new(self.book);
        while cut_the_surest(&mut draft, &rest, boldness) && draft.open_widths() > WIDTHS_LEFT {
            if budget.is_over() {
                return;
            }
            rest.solve(&draft.left, LATER_ROUNDS * (1 + attempt), &mut self.random, budget);
        }
        if draft.open_widths() <= 2 * WIDTHS_LEFT {
            let cap = TICKS_FOR_THE_REST * (1 + attempt as Ticks);
            budget.with_cap(cap, |budget| self.complete(&draft, Lots::ONE, budget));
        }
    }
}

/// Cuts a share of what is left, and says whether it could cut anything. A run takes at least the
/// share `boldness` of all that it could, so at 1 each finishes a width.
fn cut_the_surest(draft: &mut Draft, programme: &Augmented, boldness: f64) -> bool {
    let wanted = |draft: &Draft, pattern: &Pattern, lots: f64| {
        let most = pattern.widths().map(|(id, reels)| draft.left[id.index()].min / reels).min();
        let most = most.unwrap_or_default().float();
        lots.round().max((boldness * most).ceil()).max(1.0).min(most)
    };
    let mut columns: Vec<_> = (programme.columns.iter())
        .filter(|column| column.lots > 0.0 && draft.book.rules.fits(&column.pattern))
        .map(|column| (column.lots / wanted(draft, &column.pattern, column.lots), column))
        .collect();
    columns.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let all: f64 = columns.iter().map(|(_, column)| column.lots).sum();
    let mut cut = Lots::ZERO;
    for (_, column) in columns {
        let (pattern, lots) =
            (&column.pattern, Lots(wanted(draft, &column.pattern, column.lots) as i64));
        if lots > Lots::ZERO
            && let Some(more) = draft.tidy_count(pattern, draft.count(pattern), lots, Lots::MAX)
        {
            draft.cut_pattern(pattern, more);
            cut += more;
        }
        if cut.float() >= CUT_AT_A_TIME * all {
            break;
        }
    }
    cut > Lots::ZERO
}
