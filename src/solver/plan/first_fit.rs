//! First-fit decreasing, a run at a time, so that quantities cost nothing.

use std::iter::repeat_n;

use super::draft::Draft;
use crate::solver::budget::Ticks;
use crate::solver::effort::plan::TRIES_FOR_A_LEGAL_RUN;
use crate::solver::problem::{
    Fill, JumboId, Lots, Pattern, Run, Size, WidthId, within_result_limits,
};

const TICKS_A_TRY: Ticks = 40;

/// How each run is chosen.
#[derive(Clone, Copy)]
pub struct Fit {
    /// Further patterns to look at for a fuller one. With none, it is plain first-fit decreasing.
    pub tries: usize,
    pub max_reels: usize,
    /// It stops once no more widths than this are unfinished.
    pub leave: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Done,
    /// The rules allowed no next run, or the work was refused.
    Stuck,
    /// The plan outgrew the limits of a result.
    TooLong,
}

/// Adds runs to the draft, each around the widest reel that is still wanted, on the jumbo that
/// gives the most for its price. `spend` is told the work of each run, and says whether to go on.
pub fn fill(draft: &mut Draft, fit: Fit, mut spend: impl FnMut(Ticks) -> bool) -> End {
    let rules = &draft.book.rules;
    let mut open: Vec<WidthId> = rules.ids().filter(|id| draft.is_wanted(id.index())).collect();
    let (mut reels, mut listed) = (Vec::new(), 0);
    while open.len() > fit.leave {
        let mut all_tries = 0;
        let in_stock = rules.jumbo_ids().filter(|&id| rules.in_stock(id, &draft.used) > Lots::ZERO);
        let runs = in_stock.filter_map(|jumbo| {
            let (open, reels, until) = (&open[..], &mut reels, TRIES_FOR_A_LEGAL_RUN);
            let mut search = Search { draft, open, fit, jumbo, reels, best: None, tries: 0, until };
            search.extend(0, rules.empty(jumbo));
            all_tries += search.tries;
            Some(search.best?.1)
        });
        let rate = |run: &Run| {
            rules.jumbo(run.pattern.jumbo).price.float() / rules.load(&run.pattern).float()
        };
        let Some(Run { pattern, count }) = runs.min_by(|a, b| rate(a).total_cmp(&rate(b))) else {
            return End::Stuck;
        };
        draft.cut_pattern(&pattern, count);
        for (width, _) in pattern.widths().filter(|(width, _)| !draft.is_wanted(width.index())) {
            open.remove(open.partition_point(|&wider| wider < width));
        }
        listed += pattern.len();
        if !within_result_limits(draft.runs.len(), listed) {
            return End::TooLong;
        }
        if !spend(200 + TICKS_A_TRY * (all_tries + pattern.len()) as Ticks) {
            return End::Stuck;
        }
    }
    End::Done
}

/// A depth-first walk over patterns, which meets them in the order of first fit.
struct Search<'a> {
    draft: &'a Draft<'a>,
    open: &'a [WidthId],
    fit: Fit,
    jumbo: JumboId,
    reels: &'a mut Vec<WidthId>,
    /// With the room that it leaves.
    best: Option<(Size, Run)>,
    tries: usize,
    until: usize,
}

impl Search<'_> {
    fn extend(&mut self, from: usize, fill: Fill) {
        let (rules, reels_left) = (&self.draft.book.rules, self.fit.max_reels - fill.reels);
        let first =
            from + self.open[from..].partition_point(|&width| rules.size(width) > fill.room);
        let end = match fill.reels {
            0 => 1,
            _ if reels_left == 0 => 0,
            _ => self.open.len(),
        };
        for index in first..end {
            let (width, left) = (self.open[index], self.draft.left[self.open[index].index()]);
            let wanted = (left.min / rules.min_count).max(1).min(left.max / rules.min_count);
            for reels in (1..=wanted.min(fill.room / rules.size(width)).min(reels_left)).rev() {
                let Some(fuller) = rules.add(fill, width, reels) else { continue };
                self.reels.extend(repeat_n(width, reels));
                self.tries += 1;
                self.extend(index + 1, fuller);
                self.reels.truncate(fill.reels);
                if self.tries >= self.until {
                    return;
                }
            }
        }
        if rules.is_complete(fill) && self.best.as_ref().is_none_or(|best| fill.room < best.0) {
            self.consider(fill.room);
        }
    }

    fn consider(&mut self, room: Size) {
        let (draft, pattern) = (self.draft, Pattern::new(self.jumbo, self.reels.iter().copied()));
        self.tries += 1 + pattern.len() / 4;
        let wanted = pattern.widths().map(|(width, reels)| draft.left[width.index()].min / reels);
        let wanted = wanted.min().unwrap_or_default();
        if let Some(count) = draft.tidy_count(&pattern, draft.count(&pattern), wanted, Lots::MAX) {
            let more_tries = if room == Size::ZERO { 0 } else { self.fit.tries };
            self.until = self.until.min(self.tries + more_tries);
            self.best = Some((room, Run { pattern, count }));
        }
    }
}
