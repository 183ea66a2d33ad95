//! The solver's working form of patterns and runs.

use std::collections::hash_map::Entry;
use std::ops::Deref;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::units::Lots;

/// The number of a width within its job; 0 is the widest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WidthId(u16);

/// The number of a jumbo among those that serve the group; 0 is the widest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct JumboId(pub(super) u8);

/// A multiset of reels, widest first, on one kind of jumbo. Up to 16 need no allocation.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern {
    reels: SmallVec<[WidthId; 16]>,
    pub jumbo: JumboId,
}

/// A run whose reels have no order yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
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

impl JumboId {
    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl Pattern {
    pub fn new(jumbo: JumboId, reels: impl IntoIterator<Item = WidthId>) -> Self {
        let mut reels: SmallVec<_> = reels.into_iter().collect();
        reels.sort_unstable();
        Self { reels, jumbo }
    }

    /// The pattern with so many reels of each width.
    pub fn of_widths(jumbo: JumboId, widths: impl Iterator<Item = (WidthId, usize)>) -> Self {
        Self::new(jumbo, widths.flat_map(|(width, reels)| std::iter::repeat_n(width, reels)))
    }

    /// Each width with its number of reels.
    pub fn widths(&self) -> impl Iterator<Item = (WidthId, usize)> + Clone + '_ {
        self.reels.chunk_by(|a, b| a == b).map(|equal| (equal[0], equal.len()))
    }

    pub fn reels_of(&self, width: WidthId) -> usize {
        self.reels.iter().filter(|&&reel| reel == width).count()
    }

    pub fn add(&mut self, width: WidthId) {
        self.reels.insert(self.reels.partition_point(|&reel| reel <= width), width);
    }

    /// Takes out one reel of `width`, and says whether there was one.
    pub fn remove(&mut self, width: WidthId) -> bool {
        self.reels.binary_search(&width).map(|place| self.reels.remove(place)).is_ok()
    }

    /// This pattern with the reels `back` in place of `out`.
    pub fn traded(
        &self,
        out: impl IntoIterator<Item = WidthId>,
        back: impl IntoIterator<Item = WidthId>,
    ) -> Self {
        let mut pattern = self.clone();
        out.into_iter().for_each(|reel| _ = pattern.remove(reel));
        back.into_iter().for_each(|reel| pattern.add(reel));
        pattern
    }
}

/// `SmallVec` clones reel by reel, which the inner loops cannot afford.
impl Clone for Pattern {
    #[inline]
    fn clone(&self) -> Self {
        Self { reels: SmallVec::from_slice(&self.reels), jumbo: self.jumbo }
    }
}

impl Deref for Pattern {
    type Target = [WidthId];

    #[inline]
    fn deref(&self) -> &[WidthId] {
        &self.reels
    }
}

/// Each pattern once, at its first place, and no run with a count of 0.
pub fn merged(runs: impl IntoIterator<Item = Run>) -> Vec<Run> {
    let mut places = FxHashMap::<Pattern, usize>::default();
    let mut kept = Vec::<Run>::new();
    for run in runs.into_iter().filter(|run| run.count > Lots::ZERO) {
        match places.entry(run.pattern.clone()) {
            Entry::Occupied(place) => kept[*place.get()].count += run.count,
            Entry::Vacant(place) => {
                place.insert(kept.len());
                kept.push(run);
            }
        }
    }
    kept
}
