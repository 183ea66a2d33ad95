//! First-fit decreasing, a run at a time, so that quantities cost nothing.

use super::draft::Draft;
use crate::model::{Ticks, limits};
use crate::solver::problem::{Lots, Pattern, Size, WidthId};

/// The search for one run gives up after this many tries, if the rules refuse the first.
const MOST_TRIES: usize = 2_000;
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

/// Adds runs to the draft, each around the widest reel that is still wanted. `spend` is told the
/// work of each run, and says whether to go on.
pub fn fill(draft: &mut Draft, fit: Fit, mut spend: impl FnMut(Ticks) -> bool) -> End {
    let rules = &draft.book.rules;
    let mut open: Vec<WidthId> = rules.ids().filter(|id| draft.left[id.index()].min > 0).collect();
    let (mut reels, mut listed) = (Vec::new(), 0);
    while open.len() > fit.leave {
        reels.clear();
        let mut search = Search {
            draft,
            open: &open,
            fit,
            reels: &mut reels,
            best: None,
            tries: 0,
            until: MOST_TRIES,
        };
        search.extend(0, rules.capacity, rules.max_distinct);
        let (tries, best) = (search.tries, search.best);
        let Some((_, pattern, count)) = best else { return End::Stuck };
        let place = draft.place(&pattern);
        draft.cut(place, count);
        for (width, _) in pattern.groups().filter(|(width, _)| draft.left[width.index()].min <= 0) {
            open.remove(open.partition_point(|&wider| wider < width));
        }
        listed += pattern.len();
        if listed > limits::REELS_LISTED || draft.rows.len() > limits::PATTERNS {
            return End::TooLong;
        }
        if !spend(200 + TICKS_A_TRY * (tries + pattern.len()) as Ticks) {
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
    reels: &'a mut Vec<WidthId>,
    /// The room that it leaves, the pattern and its count.
    best: Option<(Size, Pattern, Lots)>,
    tries: usize,
    until: usize,
}

impl Search<'_> {
    fn extend(&mut self, from: usize, room: Size, distinct: usize) {
        let (rules, listed) = (&self.draft.book.rules, self.reels.len());
        let reels_left = (self.fit.max_reels - listed) as Lots;
        let first = from + self.open[from..].partition_point(|&width| rules.size(width) > room);
        let end = match (listed, distinct == 0 || reels_left == 0) {
            (0, _) => 1,
            (_, true) => 0,
            (_, false) => self.open.len(),
        };
        for index in first..end {
            let (width, size) = (self.open[index], rules.size(self.open[index]));
            let left = self.draft.left[width.index()];
            let wanted = (left.min / rules.min_count).max(1).min(left.max / rules.min_count);
            for reels in (1..=wanted.min(room / size).min(reels_left)).rev() {
                self.reels.extend(std::iter::repeat_n(width, reels as usize));
                self.tries += 1;
                self.extend(index + 1, room - reels * size, distinct - 1);
                self.reels.truncate(listed);
                if self.tries >= self.until {
                    return;
                }
            }
        }
        let fuller = self.best.as_ref().is_none_or(|best| room < best.0);
        if fuller && rules.capacity - room >= rules.min_load {
            self.consider(room);
        }
    }

    fn consider(&mut self, room: Size) {
        let (draft, pattern) = (self.draft, self.reels.iter().copied().collect::<Pattern>());
        self.tries += 1 + pattern.len() / 4;
        let wanted =
            pattern.groups().map(|(width, reels)| draft.left[width.index()].min / reels as Lots);
        let wanted = wanted.min().unwrap_or_default();
        if let Some(count) = draft.tidy_count(&pattern, draft.count(&pattern), wanted, Lots::MAX) {
            let more_tries = if room == 0 { 0 } else { self.fit.tries };
            self.until = self.until.min(self.tries + more_tries);
            self.best = Some((room, pattern, count));
        }
    }
}
