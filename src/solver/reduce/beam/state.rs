//! A plan's first runs, known by what they leave to be made.

use std::iter::successors;
use std::sync::Arc;

use super::list::List;
use crate::solver::problem::{Lots, Pattern, Row};

/// What a plan may use up besides widths. With exact production the first is the loss at the
/// beam's prices and the second is idle; with order bands they are waste and jumbos.
pub type Allowances<T> = [T; 2];

#[derive(Clone)]
pub struct State {
    /// The most that may still be made of each width.
    pub left: Vec<u16>,
    pub spare: Allowances<f64>,
    /// The price that keeps the expected use of each allowance within what is spare.
    pub tension: Allowances<f32>,
    /// The upper halves of the offers' floats, one for each quantity from 0 to `left`.
    pub offers: Vec<u16>,
    pub patterns: Patterns,
    pub runs: Option<Arc<Step>>,
    pub hash: u64,
    /// The logarithm of the estimated weight of its completions.
    pub promise: f32,
    /// The part of the promise that its single runs have cost.
    pub handicap: f32,
}

/// How a state knows the patterns that are open to it.
#[derive(Clone)]
pub enum Patterns {
    /// The list, and the places in it that its parent could still use.
    Listed(Arc<List>, Arc<[u32]>),
    /// Too many to list: the tilts of the smooth model, by count.
    Smooth(Vec<[f32; 2]>),
}

pub struct Step {
    pub row: Row,
    pub earlier: Option<Arc<Step>>,
}

/// A run that might come next.
pub struct Next {
    pub pattern: Pattern,
    pub count: u16,
    pub chance: f32,
    /// Of the state that it leads to.
    pub hash: u64,
}

impl State {
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        self.steps().map(|step| step.row.clone())
    }

    /// Whether `next` repeats a pattern, and so makes its run longer than `max_count`.
    pub fn would_exceed(&self, max_count: Lots, next: &Next) -> bool {
        let repeats = self.steps().filter(|step| step.row.pattern == next.pattern);
        max_count < u16::MAX.into()
            && repeats.map(|step| step.row.count).sum::<Lots>() + Lots::from(next.count) > max_count
    }

    fn steps(&self) -> impl Iterator<Item = &Step> {
        successors(self.runs.as_deref(), |step| step.earlier.as_deref())
    }

    pub fn bytes(&self) -> usize {
        let patterns = match &self.patterns {
            Patterns::Listed(_, usable) => usable.len(),
            Patterns::Smooth(tilts) => 8 * tilts.len(),
        };
        400 + 2 * (self.offers.len() + self.left.len()) + patterns
    }
}

pub fn halved(offer: f32) -> u16 {
    ((offer.to_bits() + 0x8000) >> 16) as u16
}

pub fn restored(half: u16) -> f32 {
    f32::from_bits(u32::from(half) << 16)
}
