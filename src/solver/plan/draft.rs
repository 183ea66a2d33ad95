//! A plan in the making.

use rustc_hash::FxHashMap;

use super::book::Book;
use crate::solver::problem::{Demand, Lots, Paper, Pattern, Reels, Run};

pub struct Draft<'a> {
    pub book: &'a Book,
    /// Every pattern met so far, most with a count of 0.
    pub runs: Vec<Run>,
    /// What must and may still be made. `min` is negative once there is a surplus.
    pub left: Vec<Demand>,
    /// Of each jumbo.
    pub used: Vec<Lots>,
    pub paper: Paper,
    places: FxHashMap<Pattern, usize>,
}

impl<'a> Draft<'a> {
    pub fn new(book: &'a Book) -> Self {
        let (left, used) = (book.demands.clone(), book.rules.usage(&[]));
        Self {
            book,
            runs: Vec::new(),
            left,
            used,
            paper: Paper::ZERO,
            places: FxHashMap::default(),
        }
    }

    /// The pattern's place among the runs, at their end if it is new.
    pub fn place(&mut self, pattern: &Pattern) -> usize {
        self.places.get(pattern).copied().unwrap_or_else(|| {
            self.places.insert(pattern.clone(), self.runs.len());
            self.runs.push(Run { pattern: pattern.clone(), count: Lots::ZERO });
            self.runs.len() - 1
        })
    }

    /// The least and the most lots that could be added to a pattern that has `count` so far.
    pub fn room(&self, pattern: &Pattern, count: Lots) -> (Lots, Lots) {
        let rules = &self.book.rules;
        let most = (rules.max_count - count).min(rules.in_stock(pattern.jumbo, &self.used));
        let by_width = pattern.widths().map(|(width, reels)| self.left[width.index()].max / reels);
        ((rules.min_count - count).max(Lots::ONE), by_width.fold(most, Lots::min))
    }

    /// The number of lots nearest to `wanted`, and at most `ceiling`, that could be added to a
    /// pattern's `count` and leave of each of its widths either nothing or enough for another run.
    pub fn tidy_count(
        &self,
        pattern: &Pattern,
        count: Lots,
        wanted: Lots,
        ceiling: Lots,
    ) -> Option<Lots> {
        let (least, most) = self.room(pattern, count);
        let (most, min_count) = (most.min(ceiling), self.book.rules.min_count);
        let wanted = (least <= most).then(|| wanted.clamp(least, most))?;
        if min_count == Lots::ONE {
            return Some(wanted);
        }
        let is_tidy = |&more: &Lots| {
            pattern.widths().all(|(width, reels)| {
                let left = self.left[width.index()].less(more * reels);
                left.min <= Reels::ZERO || left.max >= min_count * 1
            })
        };
        let counts =
            [wanted, wanted + Lots::ONE, wanted - Lots::ONE, most, most - min_count, least];
        let counts = counts.into_iter().filter(|more| (least..=most).contains(more));
        counts.filter(is_tidy).min_by_key(|&more| (more - wanted).0.abs())
    }

    pub fn count(&self, pattern: &Pattern) -> Lots {
        self.places.get(pattern).map_or(Lots::ZERO, |&place| self.runs[place].count)
    }

    /// Cuts `more` lots to the pattern at `place`, or fewer if it is negative.
    pub fn cut(&mut self, place: usize, more: Lots) {
        let run = &mut self.runs[place];
        run.count += more;
        self.used[run.pattern.jumbo.index()] += more;
        self.paper += self.book.rules.jumbo(run.pattern.jumbo).price * more;
        for reel in run.pattern.iter() {
            self.left[reel.index()] = self.left[reel.index()].less(more * 1);
        }
    }

    pub fn cut_pattern(&mut self, pattern: &Pattern, more: Lots) {
        let place = self.place(pattern);
        self.cut(place, more);
    }

    pub fn clear(&mut self) {
        self.runs.iter_mut().for_each(|run| run.count = Lots::ZERO);
        self.left.clone_from(&self.book.demands);
        self.used.fill(Lots::ZERO);
        self.paper = Paper::ZERO;
    }

    pub fn is_wanted(&self, width: usize) -> bool {
        self.left[width].min > Reels::ZERO
    }

    pub fn open_widths(&self) -> usize {
        (0..self.left.len()).filter(|&width| self.is_wanted(width)).count()
    }

    pub fn is_complete(&self) -> bool {
        !(0..self.left.len()).any(|width| self.is_wanted(width))
    }

    pub fn plan(&self) -> Vec<Run> {
        self.runs.iter().filter(|run| run.count > Lots::ZERO).cloned().collect()
    }
}
