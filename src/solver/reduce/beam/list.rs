//! Patterns in the form that a survey reads fastest.

use std::sync::Arc;

use super::model::{Allowances, Model};
use crate::solver::problem::{JumboId, Pattern, WidthId};

/// A pattern that draws on more rows cannot be listed.
pub const MOST_DISTINCT: usize = 11;

/// How a state knows the patterns that are open to it.
#[derive(Clone)]
pub enum Patterns {
    /// The list, and the places in it that its parent could still use.
    Listed(Arc<List>, Arc<[u32]>),
    /// Too many to list: the tilts of the smooth model, by count.
    Smooth(Vec<[f32; 2]>),
}

/// Which of the affordable patterns a list holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Coverage {
    All,
    /// Those that take less than this of the tighter allowance.
    Below(f64),
    Sample,
}

/// What a lot of a pattern takes of one row.
#[derive(Clone, Copy)]
pub struct Entry {
    pub row: u16,
    pub reels: u16,
}

#[derive(Clone, Copy)]
pub struct Item {
    /// Places in [`List::entries`].
    entries: [u16; MOST_DISTINCT],
    distinct: u8,
    jumbo: JumboId,
    /// What one lot takes of each allowance.
    pub costs: Allowances<f32>,
}

pub struct List {
    pub items: Vec<Item>,
    pub entries: Vec<Entry>,
    pub coverage: Coverage,
    /// For each row, the place of its entry of each size; 0 for none yet.
    places: Vec<Vec<u16>>,
    widths: usize,
}

impl Patterns {
    /// How many are listed.
    pub fn len(&self) -> usize {
        if let Self::Listed(list, _) = self { list.items.len() } else { 0 }
    }

    /// Whether they are all, or all that lose least.
    pub fn are_cheapest(&self) -> bool {
        matches!(self, Self::Listed(list, _) if list.coverage != Coverage::Sample)
    }
}

impl Item {
    #[inline(always)]
    pub fn entries(&self) -> &[u16] {
        &self.entries[..self.distinct.into()]
    }
}

impl List {
    pub fn new(model: &Model, coverage: Coverage) -> Self {
        let (unused, places) =
            (Entry { row: 0, reels: u16::MAX }, vec![Vec::new(); model.most.len()]);
        Self {
            items: Vec::new(),
            entries: vec![unused],
            coverage,
            places,
            widths: model.problem.demands.len(),
        }
    }

    /// `None` if the pattern cannot be listed.
    pub fn add(&mut self, model: &Model, pattern: &Pattern) -> Option<()> {
        let costs = model.costs(pattern).map(|cost| cost as f32);
        let mut item =
            Item { entries: [0; MOST_DISTINCT], distinct: 0, jumbo: pattern.jumbo, costs };
        for (row, reels) in model.problem.rules.entries(pattern) {
            let places = &mut self.places[row];
            places.resize(places.len().max(reels), 0);
            if places[reels - 1] == 0 {
                places[reels - 1] = self.entries.len().try_into().ok()?;
                self.entries.push(Entry { row: row as u16, reels: reels as u16 });
            }
            *item.entries.get_mut(usize::from(item.distinct))? = places[reels - 1];
            item.distinct += 1;
        }
        self.items.push(item);
        Some(())
    }

    /// Each row of an item, with its reels.
    #[inline]
    pub fn rows(&self, item: &Item) -> impl Iterator<Item = (usize, usize)> + Clone {
        let entries = item.entries().iter().map(|&entry| self.entries[usize::from(entry)]);
        entries.map(|entry| (entry.row.into(), entry.reels.into()))
    }

    pub fn pattern(&self, item: &Item) -> Pattern {
        let widths = self.rows(item).filter(|&(row, _)| row < self.widths);
        Pattern::of_widths(item.jumbo, widths.map(|(row, reels)| (WidthId::new(row), reels)))
    }

    /// Items of one size go together, which spares the survey most mispredicted branches.
    pub fn shared(mut self) -> Patterns {
        self.items.sort_by_key(|item| item.distinct);
        let all = (0..self.items.len() as u32).collect();
        Patterns::Listed(Arc::new(self), all)
    }
}
