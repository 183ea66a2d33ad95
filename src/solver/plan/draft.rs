//! A plan in the making.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::book::Book;
use crate::solver::problem::{Demand, Lots, Pattern, Row};

pub struct Draft<'a> {
    pub book: &'a Book,
    /// Every pattern met so far, most with a count of 0.
    pub rows: Vec<Row>,
    /// What must and may still be made. `min` is negative once there is a surplus.
    pub left: Vec<Demand>,
    pub jumbos: Lots,
    places: FxHashMap<Pattern, usize>,
}

impl<'a> Draft<'a> {
    pub fn new(book: &'a Book) -> Self {
        let left = book.demands.clone();
        Self { book, rows: Vec::new(), left, jumbos: 0, places: FxHashMap::default() }
    }

    pub fn find(&self, pattern: &Pattern) -> Option<usize> {
        self.places.get(pattern).copied()
    }

    /// The pattern's place among the rows, at their end if it is new.
    pub fn place(&mut self, pattern: &Pattern) -> usize {
        self.find(pattern).unwrap_or_else(|| {
            self.places.insert(pattern.clone(), self.rows.len());
            self.rows.push(Row { pattern: pattern.clone(), count: 0 });
            self.rows.len() - 1
        })
    }

    /// How many more jumbos could be cut to a pattern that has `count` so far.
    fn room(&self, pattern: &Pattern, count: Lots) -> RangeInclusive<Lots> {
        let rules = &self.book.rules;
        let by_width = pattern.groups().map(|(width, reels)| match self.left[width.index()].max {
            left if reels == 1 => left,
            left => left / reels as Lots,
        });
        (rules.min_count - count).max(1)..=by_width.fold(rules.max_count - count, Lots::min)
    }

    /// The number of jumbos nearest to `wanted`, and at most `ceiling`, that could be added to a
    /// pattern's `count` and leave of each of its widths either nothing or enough for another run.
    pub fn tidy_count(
        &self,
        pattern: &Pattern,
        count: Lots,
        wanted: Lots,
        ceiling: Lots,
    ) -> Option<Lots> {
        let (least, most) = self.room(pattern, count).into_inner();
        let (most, min_count) = (most.min(ceiling), self.book.rules.min_count);
        let wanted = (least <= most).then(|| wanted.clamp(least, most))?;
        let tidy = |&more: &Lots| {
            pattern.groups().all(|(width, reels)| {
                let (left, made) = (self.left[width.index()], reels as Lots * more);
                left.min <= made || left.max - made >= min_count
            })
        };
        if min_count == 1 {
            return Some(wanted);
        }
        let others = [wanted + 1, wanted - 1, most, most - min_count, least];
        let counts =
            [wanted].into_iter().chain(others).filter(|more| (least..=most).contains(more));
        counts.filter(tidy).min_by_key(|more| (more - wanted).abs())
    }

    pub fn count(&self, pattern: &Pattern) -> Lots {
        self.find(pattern).map_or(0, |place| self.rows[place].count)
    }

    pub fn room_at(&self, place: usize) -> RangeInclusive<Lots> {
        self.room(&self.rows[place].pattern, self.rows[place].count)
    }

    /// Cuts `more` jumbos to the pattern at `place`, or fewer if it is negative.
    pub fn cut(&mut self, place: usize, more: Lots) {
        self.rows[place].count += more;
        self.jumbos += more;
        for reel in self.rows[place].pattern.iter() {
            self.left[reel.index()].min -= more;
            self.left[reel.index()].max -= more;
        }
    }

    pub fn clear(&mut self) {
        self.rows.iter_mut().for_each(|row| row.count = 0);
        self.left.clone_from(&self.book.demands);
        self.jumbos = 0;
    }

    pub fn is_complete(&self) -> bool {
        self.left.iter().all(|left| left.min <= 0)
    }

    pub fn plan(&self) -> Vec<Row> {
        self.rows.iter().filter(|row| row.count > 0).cloned().collect()
    }
}
