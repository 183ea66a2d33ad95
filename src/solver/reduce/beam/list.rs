//! Patterns in the form that a survey reads fastest.

use std::iter::repeat_n;
use std::sync::Arc;

use super::state::{Patterns, State};
use super::stock::Stock;
use crate::model::{Budget, Ticks};
use crate::solver::columns::Knapsack;
use crate::solver::problem::{Lots, WidthId};

/// A pattern with more distinct widths cannot be listed.
pub const MOST_DISTINCT: usize = 11;

/// Some reels of one width, as a pattern holds them.
#[derive(Clone, Copy)]
pub struct Group {
    pub width: u16,
    pub reels: u16,
}

#[derive(Clone, Copy)]
pub struct Item {
    /// Places in [`List::groups`].
    groups: [u16; MOST_DISTINCT],
    distinct: u16,
    pub max_count: u16,
    /// What one lot takes of the first allowance.
    pub cost: f32,
}

pub struct List {
    pub items: Vec<Item>,
    pub groups: Vec<Group>,
    pub is_sample: bool,
    /// For each width, the place of its group of each size; 0 for none yet.
    places: Vec<Vec<u16>>,
}

impl Item {
    #[inline(always)]
    pub fn groups(&self) -> &[u16] {
        &self.groups[..self.distinct.into()]
    }
}

impl List {
    /// Lists the given patterns, each with its largest count.
    pub fn of<'a>(
        stock: &Stock,
        patterns: impl Iterator<Item = (&'a [WidthId], Lots)>,
    ) -> Patterns {
        let mut list = Self::empty(stock, false);
        patterns.for_each(|(reels, max_count)| _ = list.add(stock, reels, max_count));
        list.shared()
    }

    /// Lists all that `state` can use, unless there are more than `most`.
    pub fn for_state(
        stock: &Stock,
        state: &State,
        most: usize,
        knapsack: &mut Knapsack,
        budget: &mut Budget,
    ) -> Option<Patterns> {
        let caps = state.left.iter().map(|left| usize::from(left / stock.min_count));
        let room = stock.most_room(state.spare, stock.min_count).max(0);
        knapsack.set(&vec![0.0; state.left.len()], caps, room, budget).then_some(())?;
        let mut list = Self::empty(stock, false);
        let finished = budget.with_cap(1_000 * most as Ticks, |budget| {
            knapsack.each(0.0, budget, |reels, _| {
                list.add(stock, reels, Lots::MAX)?;
                (list.items.len() <= most).then_some(0.0)
            })
        });
        budget.spend(50 * list.items.len() as Ticks);
        finished.then(|| list.shared())
    }

    pub fn reels(&self, item: &Item) -> impl Iterator<Item = WidthId> {
        let groups = item.groups().iter().map(|&group| self.groups[usize::from(group)]);
        groups.flat_map(|group| repeat_n(WidthId::new(group.width.into()), group.reels.into()))
    }

    pub fn empty(stock: &Stock, is_sample: bool) -> Self {
        let unused = Group { width: 0, reels: u16::MAX };
        Self {
            items: Vec::new(),
            groups: vec![unused],
            is_sample,
            places: vec![Vec::new(); stock.bands.len()],
        }
    }

    /// `None` if the pattern cannot be listed.
    pub fn add(&mut self, stock: &Stock, reels: &[WidthId], max_count: Lots) -> Option<()> {
        let (max_count, cost) = (
            max_count.min(stock.problem.rules.max_count).min(u16::MAX.into()) as u16,
            stock.cost(reels) as f32,
        );
        let mut item = Item { groups: [0; MOST_DISTINCT], distinct: 0, max_count, cost };
        for equal in reels.chunk_by(|a, b| a == b) {
            let places = &mut self.places[equal[0].index()];
            places.resize(places.len().max(equal.len()), 0);
            let place = &mut places[equal.len() - 1];
            if *place == 0 {
                *place = self.groups.len().try_into().ok()?;
                self.groups
                    .push(Group { width: equal[0].index() as u16, reels: equal.len() as u16 });
            }
            *item.groups.get_mut(usize::from(item.distinct))? = *place;
            item.distinct += 1;
        }
        self.items.push(item);
        Some(())
    }

    /// Items of one size go together, which spares the survey most mispredicted branches.
    pub fn shared(self) -> Patterns {
        let mut by_size: [Vec<u32>; MOST_DISTINCT + 1] = Default::default();
        self.items
            .iter()
            .zip(0..)
            .for_each(|(item, place)| by_size[usize::from(item.distinct)].push(place));
        Patterns::Listed(Arc::new(self), by_size.concat().into())
    }
}
