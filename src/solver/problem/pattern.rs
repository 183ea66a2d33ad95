//! The solver's working form of patterns and runs.

use std::collections::hash_map::Entry;
use std::ops::Deref;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::rules::Lots;

/// The number of a width within its job; 0 is the widest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WidthId(u16);

/// A multiset of reels, widest first. Up to 16 need no allocation.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern(SmallVec<[WidthId; 16]>);

/// A run whose reels have no order yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub pattern: Pattern,
    pub count: Lots,
}

impl WidthId {
    #[inline]
    pub fn new(index: usize) -> Self {
        debug_assert!(index <= usize::from(u16::MAX));
        Self(index as u16)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl Pattern {
    /// Each width with its number of reels.
    pub fn groups(&self) -> impl Iterator<Item = (WidthId, usize)> + '_ {
        self.0.chunk_by(|a, b| a == b).map(|group| (group[0], group.len()))
    }

    pub fn distinct(&self) -> usize {
        self.groups().count()
    }

    pub fn reels_of(&self, width: WidthId) -> usize {
        self.0.iter().filter(|&&reel| reel == width).count()
    }

    pub fn add(&mut self, width: WidthId) {
        self.0.insert(self.0.partition_point(|&reel| reel <= width), width);
    }

    /// Takes out one reel of `width`, and says whether there was one.
    pub fn remove(&mut self, width: WidthId) -> bool {
        self.0.binary_search(&width).map(|place| self.0.remove(place)).is_ok()
    }
}

/// `SmallVec` clones reel by reel, which the inner loops cannot afford.
impl Clone for Pattern {
    #[inline]
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl Deref for Pattern {
    type Target = [WidthId];

    #[inline]
    fn deref(&self) -> &[WidthId] {
        &self.0
    }
}

impl FromIterator<WidthId> for Pattern {
    fn from_iter<I: IntoIterator<Item = WidthId>>(reels: I) -> Self {
        let mut reels: SmallVec<_> = reels.into_iter().collect();
        reels.sort_unstable();
        Self(reels)
    }
}

/// Each pattern once, at its first place, and no row with a count of 0.
pub fn merged(rows: impl IntoIterator<Item = Row>) -> Vec<Row> {
    let mut places = FxHashMap::<Pattern, usize>::default();
    let mut kept = Vec::<Row>::new();
    for row in rows.into_iter().filter(|row| row.count > 0) {
        match places.entry(row.pattern.clone()) {
            Entry::Occupied(place) => kept[*place.get()].count += row.count,
            Entry::Vacant(place) => {
                place.insert(kept.len());
                kept.push(row);
            }
        }
    }
    kept
}
