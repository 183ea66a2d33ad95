//! Runs in cutting order.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Count, Quantity, Width};

/// A pattern with its count. The reels are listed from the near edge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub count: Count,
    pub reels: Vec<Width>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    pub runs: Vec<Run>,
}

impl Run {
    /// The reels widest first, which is the same for every order of one pattern.
    pub fn pattern(&self) -> Vec<Width> {
        let mut reels = self.reels.clone();
        reels.sort_unstable_by(|a, b| b.cmp(a));
        reels
    }

    pub fn trim(&self, jumbo_width: Width) -> Width {
        jumbo_width - self.reels.iter().copied().sum()
    }
}

impl Plan {
    /// Each pattern once, at its first place and in its first reel order. Leaving out a later
    /// repeat never adds a knife change.
    pub fn merged(&self) -> Self {
        let mut places = FxHashMap::<Vec<Width>, usize>::default();
        let mut runs = Vec::<Run>::new();
        for run in &self.runs {
            match places.entry(run.pattern()) {
                Entry::Occupied(place) => runs[*place.get()].count += run.count,
                Entry::Vacant(place) => {
                    place.insert(runs.len());
                    runs.push(run.clone());
                }
            }
        }
        Self { runs }
    }

    pub fn jumbos(&self) -> Count {
        self.runs.iter().map(|run| run.count).sum()
    }

    pub fn production(&self) -> BTreeMap<Width, Quantity> {
        let mut made = FxHashMap::<Width, Quantity>::default();
        for run in &self.runs {
            for &width in &run.reels {
                *made.entry(width).or_default() += Quantity(run.count.0);
            }
        }
        made.into_iter().collect()
    }
}
