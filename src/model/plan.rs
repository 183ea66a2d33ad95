//! Runs in cutting order.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Count, GroupIndex, JumboIndex, Quantity, Width};

/// A pattern with its count.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// The jumbos that are cut to it.
    pub count: Count,
    /// From the near edge.
    pub reels: Vec<Width>,
    /// The group that its reels belong to.
    pub group: GroupIndex,
    /// The jumbo that it is cut from.
    pub jumbo: JumboIndex,
}

/// Runs in cutting order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The first is cut first.
    pub runs: Vec<Run>,
}

/// What makes two runs the same pattern: the group, the jumbo, and the reels widest first.
pub type PatternKey = (GroupIndex, JumboIndex, Vec<Width>);

impl Run {
    /// A run of the first group, on the first jumbo.
    pub fn new(count: Count, reels: Vec<Width>) -> Self {
        Self { count, reels, group: GroupIndex(0), jumbo: JumboIndex(0) }
    }

    pub(crate) fn key(&self) -> PatternKey {
        (self.group, self.jumbo, self.pattern())
    }

    /// The reels widest first, which is the same for every order of one pattern.
    pub(crate) fn pattern(&self) -> Vec<Width> {
        let mut reels = self.reels.clone();
        reels.sort_unstable_by(|a, b| b.cmp(a));
        reels
    }

    pub(crate) fn trim(&self, jumbo_width: Width) -> Width {
        jumbo_width - self.reels.iter().copied().sum()
    }
}

impl Plan {
    /// Each pattern once, at its first place and in its first reel order. Leaving out a later
    /// repeat never adds a knife change.
    pub(crate) fn merged(&self) -> Self {
        let mut places = FxHashMap::<PatternKey, usize>::default();
        let mut runs = Vec::<Run>::new();
        for run in &self.runs {
            match places.entry(run.key()) {
                Entry::Occupied(place) => runs[*place.get()].count += run.count,
                Entry::Vacant(place) => {
                    place.insert(runs.len());
                    runs.push(run.clone());
                }
            }
        }
        Self { runs }
    }

    #[cfg(test)]
    pub(crate) fn jumbos(&self) -> Count {
        self.runs.iter().map(|run| run.count).sum()
    }

    /// The reels made of each width, whatever their group.
    pub(crate) fn production(&self) -> BTreeMap<Width, Quantity> {
        let mut made = BTreeMap::<Width, Quantity>::new();
        for ((_, width), reels) in self.production_by_group() {
            *made.entry(width).or_default() += reels;
        }
        made
    }

    pub(crate) fn production_by_group(&self) -> FxHashMap<(GroupIndex, Width), Quantity> {
        let mut made = FxHashMap::<_, Quantity>::default();
        for run in &self.runs {
            for &width in &run.reels {
                *made.entry((run.group, width)).or_default() += Quantity(run.count.0);
            }
        }
        made
    }
}
