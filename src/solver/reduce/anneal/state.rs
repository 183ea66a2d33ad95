//! The plan that the annealer changes, with everything kept up to date move by move.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::model::{Objective, TotalWidth, limits};
use crate::solver::problem::{Lots, Pattern, Problem, Row, Size, Tally, WidthId};

pub const MOST_SUBSETS: usize = 32;
const NO_REEL: u8 = u8::MAX;
const TABULATED_COUNTS: Lots = 512;

/// Up to three reels of a pattern, by their places in it.
#[derive(Clone, Copy)]
pub struct Subset([u8; 3]);

pub struct Slot {
    pub pattern: Pattern,
    pub count: Lots,
    pub floor: Lots,
    pub load: Size,
    /// The sum of its reels' keys.
    pub hash: u64,
    /// The reels that it offers in an interchange, the empty set first, and their sizes.
    pub subsets: [Subset; MOST_SUBSETS],
    pub sizes: [Size; MOST_SUBSETS],
    pub offered: usize,
}

pub struct State<'a> {
    pub problem: &'a Problem,
    pub slots: Vec<Slot>,
    pub tally: Tally,
    pub made: Vec<Lots>,
    pub random: Rng,
    places: FxHashMap<u64, usize>,
    keys: Vec<u64>,
    energies: Vec<f32>,
    typical_count: f32,
}

impl Subset {
    #[inline]
    pub fn reels(self, pattern: &Pattern) -> impl Iterator<Item = WidthId> + '_ {
        self.0.into_iter().map_while(|place| pattern.get(usize::from(place)).copied())
    }
}

impl<'a> State<'a> {
    pub fn new(problem: &'a Problem, rows: &[Row], mut random: Rng) -> Self {
        let tally = problem.tally(rows);
        let mut state = Self {
            problem,
            slots: Vec::with_capacity(2 * rows.len()),
            made: problem.rules.production(rows),
            keys: problem.demands.iter().map(|_| random.u64(..)).collect(),
            places: FxHashMap::default(),
            energies: Vec::new(),
            typical_count: (tally.jumbos as f32 / rows.len() as f32 / 6.0).max(1.0),
            tally,
            random,
        };
        state.energies = (0..TABULATED_COUNTS.min(problem.max_jumbos + 1))
            .map(|count| state.compute_energy(count))
            .collect();
        rows.iter().for_each(|row| state.open_slot(row.pattern.clone(), row.count));
        state
    }

    pub fn rows(&self) -> impl Iterator<Item = Row> {
        self.slots.iter().map(|slot| Row { pattern: slot.pattern.clone(), count: slot.count })
    }

    /// What a run adds to the energy. It is concave, so that a small run gains by shrinking long
    /// before it vanishes, and infinite for a count that the machine forbids.
    #[inline]
    pub fn energy(&self, count: Lots) -> f32 {
        self.energies.get(count as usize).copied().unwrap_or_else(|| self.compute_energy(count))
    }

    fn compute_energy(&self, count: Lots) -> f32 {
        let rules = &self.problem.rules;
        let is_shunned = self.problem.objective == Objective::SingleRuns && rules.is_single(count);
        match count {
            0 => 0.0,
            _ if !rules.allows_count(count) => f32::INFINITY,
            _ => (count as f32 / self.typical_count).powf(0.2) + if is_shunned { 0.7 } else { 0.0 },
        }
    }

    #[inline]
    pub fn hash(&self, reels: impl Iterator<Item = WidthId>) -> u64 {
        reels.fold(0, |hash, reel| hash.wrapping_add(self.keys[reel.index()]))
    }

    /// The count of the pattern with this hash; 0 if the plan lacks it.
    #[inline]
    pub fn count_of(&self, hash: u64) -> Lots {
        self.places.get(&hash).map_or(0, |&place| self.slots[place].count)
    }

    pub fn has_room_for_a_run(&self) -> bool {
        self.slots.len() + 2 <= limits::PATTERNS
    }

    /// Cuts `pattern` more often, or less. Production and waste are the caller's to keep.
    pub fn change(&mut self, pattern: Pattern, by: Lots) {
        let hash = self.hash(pattern.iter().copied());
        let old = self.count_of(hash);
        let is_single = |count| usize::from(self.problem.rules.is_single(count));
        self.tally.single_runs = self.tally.single_runs + is_single(old + by) - is_single(old);
        match self.places.get(&hash).copied() {
            None => self.open_slot(pattern, by),
            Some(place) if old + by > 0 => self.slots[place].count += by,
            Some(place) => {
                self.places.remove(&hash);
                self.slots.swap_remove(place);
                if let Some(moved) = self.slots.get(place) {
                    self.places.insert(moved.hash, place);
                }
            }
        }
        self.tally.patterns = self.slots.len();
    }

    /// The waste that cutting `pattern` more often, or less, would add.
    pub fn waste_of(&self, pattern: &Pattern, by: Lots) -> TotalWidth {
        let rules = &self.problem.rules;
        TotalWidth::from_millionths((rules.trim(pattern) * rules.lot).millionths() * i128::from(by))
    }

    fn open_slot(&mut self, pattern: Pattern, count: Lots) {
        let rules = &self.problem.rules;
        let hash = self.hash(pattern.iter().copied());
        let (mut subsets, mut sizes, mut offered) =
            ([Subset([NO_REEL; 3]); MOST_SUBSETS], [0; MOST_SUBSETS], 1);
        let mut offer = |places: [u8; 3]| {
            subsets[offered] = Subset(places);
            sizes[offered] = Subset(places).reels(&pattern).map(|reel| rules.size(reel)).sum();
            offered += 1;
        };
        let reels = pattern.len() as u8;
        if reels <= 7 {
            // Only the first of equal reels starts a subset, so that none is listed twice.
            let fresh = |from: u8| {
                let pattern = &pattern;
                (from..reels).filter(move |&place| {
                    place == from || pattern[usize::from(place)] != pattern[usize::from(place) - 1]
                })
            };
            for first in fresh(0) {
                offer([first, NO_REEL, NO_REEL]);
                for second in fresh(first + 1) {
                    offer([first, second, NO_REEL]);
                    fresh(second + 1)
                        .filter(|_| reels <= 5)
                        .for_each(|third| offer([first, second, third]));
                }
            }
        } else {
            for _ in 1..MOST_SUBSETS {
                let (first, gap) = (self.random.u8(..reels), self.random.u8(1..reels));
                let second = ((u16::from(first) + u16::from(gap)) % u16::from(reels)) as u8;
                offer([first, if self.random.u8(..3) == 0 { NO_REEL } else { second }, NO_REEL]);
            }
        }
        self.places.insert(hash, self.slots.len());
        let (floor, load) = (self.problem.floor(&pattern), rules.load(&pattern));
        self.slots.push(Slot { pattern, count, floor, load, hash, subsets, sizes, offered });
    }
}
