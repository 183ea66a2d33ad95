//! A plan as knife positions, with its cost kept current and a way to take changes back.

use std::ops::RangeInclusive;

use crate::model::{GroupIndex, Machine, Plan, Width};
use crate::solver::budget::Ticks;

/// A knife's place in millionths, measured so that each reel adds its width and one kerf to the
/// place of the knife before, starting from 0. A run's knives so tell its reels.
pub type Position = i64;

/// Where a run is stored, whatever its place in the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(u16);

/// The runs stand at places 1 to `runs()`, between the standing knives and an empty run. Link `n`
/// joins the places `n` and `n + 1`.
pub struct Line {
    cuts: Vec<Cut>,
    now: Order,
    /// The order at [`Self::begin`], and the knives that have been replaced since.
    before: Order,
    replaced: Vec<(Slot, Vec<Position>)>,
    spare: Vec<Vec<Position>>,
    kerf: Width,
    /// The group at each place from 1, if there are several. A run never leaves its group's places.
    groups: Vec<GroupIndex>,
}

#[derive(Default)]
struct Cut {
    knives: Vec<Position>,
    /// The same for every order of the reels.
    hash: u64,
}

#[derive(Default)]
struct Order {
    slots: Vec<Slot>,
    /// For each link, the knives that stay where they are.
    kept: Vec<u8>,
    changes: i32,
}

impl Slot {
    const STANDING: Self = Self(0);
    const END: Self = Self(1);

    /// The slots of a new line are numbered by the runs it was given.
    pub fn of_run(index: usize) -> Self {
        Self(index as u16 + 2)
    }

    pub fn run(self) -> usize {
        usize::from(self.0) - 2
    }
}

impl Order {
    fn copy(&mut self, other: &Self) {
        self.slots.clone_from(&other.slots);
        self.kept.clone_from(&other.kept);
        self.changes = other.changes;
    }
}

/// The size of each reel, in order.
pub fn reels(knives: &[Position]) -> impl Iterator<Item = Position> + '_ {
    knives.iter().scan(0, |edge, &knife| Some(knife - std::mem::replace(edge, knife)))
}

/// Turns the sizes of reels into their knives.
pub fn accumulate(sizes: &mut [Position]) {
    (1..sizes.len()).for_each(|reel| sizes[reel] += sizes[reel - 1]);
}

/// The number of positions that two rising lists share.
pub fn shared(first: &[Position], second: &[Position]) -> usize {
    let (mut a, mut b, mut shared) = (0, 0, 0);
    while a < first.len() && b < second.len() {
        let (x, y) = (first[a], second[b]);
        shared += usize::from(x == y);
        a += usize::from(x <= y);
        b += usize::from(y <= x);
    }
    shared
}

fn hash(knives: &[Position]) -> u64 {
    let mixed = reels(knives).map(|size| fastrand::Rng::with_seed(size as u64).u64(..));
    mixed.fold(0x9e37_79b9_7f4a_7c15, u64::wrapping_add)
}

impl Line {
    pub fn new(plan: &Plan, machine: &Machine) -> Self {
        let shift = machine.kerf - machine.edge_trim;
        let standing = machine.knife_positions.iter().map(|&knife| (knife + shift).millionths());
        let mut knives: Vec<Position> = standing.filter(|&knife| knife > 0).collect();
        knives.sort_unstable();
        knives.dedup();
        let mut line = Self {
            cuts: vec![Cut { hash: !hash(&knives), knives }, Cut::default()],
            now: Order { slots: vec![Slot::STANDING, Slot::END], kept: vec![0], changes: 0 },
            before: Order::default(),
            replaced: Vec::new(),
            spare: Vec::new(),
            kerf: machine.kerf,
            groups: plan.runs.iter().map(|run| run.group).collect(),
        };
        if line.groups.first() == line.groups.last() {
            line.groups.clear();
        }
        for (index, run) in plan.runs.iter().enumerate() {
            line.store(Slot::of_run(index), run.reels.iter().copied());
            line.insert(index + 1, Slot::of_run(index));
        }
        line
    }

    pub fn runs(&self) -> usize {
        self.now.slots.len() - 2
    }

    /// The group of the run at `place`, where there are several.
    pub fn group(&self, place: usize) -> Option<GroupIndex> {
        self.groups.get(place - 1).copied()
    }

    /// The links between which the run after or before `link` may move.
    pub fn links_around(&self, link: usize, side: usize) -> RangeInclusive<usize> {
        let Some(own) = self.group((link + side).clamp(1, self.runs())) else {
            return 0..=self.runs();
        };
        self.groups.partition_point(|&group| group < own)
            ..=self.groups.partition_point(|&group| group <= own)
    }

    pub fn places(&self) -> RangeInclusive<usize> {
        1..=self.runs()
    }

    pub fn changes(&self) -> i32 {
        self.now.changes
    }

    pub fn slot(&self, place: usize) -> Slot {
        self.now.slots[place]
    }

    pub fn place_of(&self, slot: Slot) -> Option<usize> {
        self.now.slots.iter().position(|&other| other == slot)
    }

    pub fn kept(&self, link: usize) -> i32 {
        self.now.kept[link].into()
    }

    pub fn knives(&self, place: usize) -> &[Position] {
        self.stored(self.slot(place))
    }

    pub fn stored(&self, slot: Slot) -> &[Position] {
        &self.cuts[usize::from(slot.0)].knives
    }

    pub fn hash(&self, slot: Slot) -> u64 {
        self.cuts[usize::from(slot.0)].hash
    }

    /// Puts a run in a slot that is not in the order.
    pub fn store(&mut self, slot: Slot, reels: impl Iterator<Item = Width>) {
        let index = usize::from(slot.0);
        if index >= self.cuts.len() {
            self.cuts.resize_with(index + 1, Cut::default);
        }
        let cut = &mut self.cuts[index];
        cut.knives.clear();
        cut.knives.extend(reels.map(|reel| (reel + self.kerf).millionths()));
        accumulate(&mut cut.knives);
        cut.hash = hash(&cut.knives);
    }

    /// Marks the state to which [`Self::undo`] returns, and gives the work of both.
    pub fn begin(&mut self) -> Ticks {
        self.spare.extend(self.replaced.drain(..).map(|(_, knives)| knives));
        self.before.copy(&self.now);
        20 + self.runs() as Ticks / 4
    }

    pub fn undo(&mut self) {
        std::mem::swap(&mut self.now, &mut self.before);
        while let Some((slot, knives)) = self.replaced.pop() {
            self.spare.push(std::mem::replace(&mut self.cuts[usize::from(slot.0)].knives, knives));
        }
    }

    /// Gives the run at `place` another order of the same reels. `write` is handed the old knives
    /// and an empty list.
    pub fn reorder(&mut self, place: usize, write: impl FnOnce(&[Position], &mut Vec<Position>)) {
        let slot = self.slot(place);
        let mut knives = self.spare.pop().unwrap_or_default();
        knives.clear();
        let cut = &mut self.cuts[usize::from(slot.0)];
        write(&cut.knives, &mut knives);
        debug_assert_eq!(hash(&knives), cut.hash);
        self.replaced.push((slot, std::mem::replace(&mut cut.knives, knives)));
        self.recount(place - 1);
        self.recount(place);
    }

    /// Reverses the runs between two links.
    pub fn reverse(&mut self, first: usize, last: usize) {
        self.now.slots[first + 1..=last].reverse();
        self.now.kept[first + 1..last].reverse();
        self.recount(first);
        self.recount(last);
    }

    pub fn insert(&mut self, place: usize, slot: Slot) {
        self.now.slots.insert(place, slot);
        self.now.kept.insert(place, 0);
        self.now.changes += self.stored(slot).len() as i32;
        self.recount(place - 1);
        self.recount(place);
    }

    pub fn remove(&mut self, place: usize) {
        self.now.changes += self.kept(place) - self.knives(place).len() as i32;
        self.now.slots.remove(place);
        self.now.kept.remove(place);
        self.recount(place - 1);
    }

    fn recount(&mut self, link: usize) {
        let kept = shared(self.knives(link), self.knives(link + 1));
        self.now.changes += self.kept(link) - kept as i32;
        self.now.kept[link] = kept as u8;
    }
}
