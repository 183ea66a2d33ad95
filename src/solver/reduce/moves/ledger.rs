//! A plan under change, with its sums kept up to date. It judges whether edits keep it legal.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::solver::problem::{
    Lots, Pattern, Problem, Reels, Run, Size, Tally, WidthId, within_result_limits,
};

pub const MOST_SUBSETS: usize = 32;
/// Up to these lengths, every pair and every triple of a pattern's reels is among its subsets.
const ALL_PAIRS: u8 = 7;
const ALL_TRIPLES: u8 = 5;
const NO_REEL: u8 = u8::MAX;

/// Up to three reels of a pattern, by their places in it.
#[derive(Clone, Copy)]
pub struct Subset([u8; 3]);

pub struct Entry {
    pub run: Run,
    /// The lots that a lock holds.
    pub floor: Lots,
    /// The capacity that it leaves free, and the most that may be.
    pub room: Size,
    pub most_room: Size,
    /// The sum of the keys of its reels and its jumbo.
    pub hash: u64,
    /// The reels that it gives in an interchange, the empty set first, and their sizes.
    pub subsets: [Subset; MOST_SUBSETS],
    pub sizes: [Size; MOST_SUBSETS],
    pub subset_count: usize,
    place_in_use: usize,
}

/// A change to the count of one pattern.
pub struct Edit {
    pub pattern: Pattern,
    pub more: Lots,
    /// Filled in by [`Ledger::weigh`]: the count so far, and the entry that it has or would get.
    pub before: Lots,
    pub entry: usize,
}

/// Edits that are made together, each of another pattern.
#[derive(Default)]
pub struct Edits {
    pub list: SmallVec<[Edit; 4]>,
    /// Whether they may change what is made, or the jumbos that it is made from.
    pub adjusts: bool,
}

pub struct Ledger<'a> {
    pub problem: &'a Problem,
    /// An entry keeps its number for as long as it is in use.
    pub entries: Vec<Entry>,
    pub in_use: Vec<usize>,
    pub tally: Tally,
    pub made: Vec<Reels>,
    /// The widths that may be made in more than one quantity, widest first.
    pub banded: Vec<WidthId>,
    used: Vec<Lots>,
    free: Vec<usize>,
    by_hash: FxHashMap<u64, usize>,
    keys: Vec<u64>,
    random: Rng,
}

impl Subset {
    #[inline]
    pub fn reels(self, pattern: &Pattern) -> impl Iterator<Item = WidthId> + '_ {
        self.0.into_iter().map_while(|place| pattern.get(usize::from(place)).copied())
    }
}

impl Entry {
    /// The lots that may go.
    #[inline]
    pub fn spare(&self) -> Lots {
        self.run.count - self.floor
    }
}

impl Edit {
    pub fn after(&self) -> Lots {
        self.before + self.more
    }
}

impl Edits {
    pub fn begin(&mut self, adjusts: bool) {
        self.list.clear();
        self.adjusts = adjusts;
    }

    pub fn add(&mut self, pattern: Pattern, more: Lots) {
        match self.list.iter_mut().find(|edit| edit.pattern == pattern) {
            Some(edit) => edit.more += more,
            None => self.list.push(Edit { pattern, more, before: Lots::ZERO, entry: 0 }),
        }
    }

    /// Moves `count` of a run's lots to another pattern.
    pub fn shift(&mut self, from: &Entry, to: Pattern, count: Lots) {
        self.add(from.run.pattern.clone(), -count);
        self.add(to, count);
    }
}

impl<'a> Ledger<'a> {
    /// The entries are numbered as `runs` are.
    pub fn new(problem: &'a Problem, runs: &[Run], mut random: Rng) -> Self {
        let (rules, demands) = (&problem.rules, &problem.demands);
        let mut ledger = Self {
            problem,
            entries: Vec::with_capacity(2 * runs.len()),
            in_use: Vec::new(),
            tally: problem.tally(runs),
            made: rules.production(runs),
            banded: rules
                .ids()
                .filter(|id| demands[id.index()].min < demands[id.index()].max)
                .collect(),
            used: rules.usage(runs),
            free: Vec::new(),
            by_hash: FxHashMap::default(),
            keys: (0..demands.len() + rules.jumbos.len()).map(|_| random.u64(..)).collect(),
            random,
        };
        runs.iter().enumerate().for_each(|(entry, run)| ledger.open(entry, run.clone()));
        ledger
    }

    pub fn runs(&self) -> impl Iterator<Item = Run> {
        self.in_use.iter().map(|&entry| self.entries[entry].run.clone())
    }

    #[inline]
    pub fn hash(&self, reels: impl Iterator<Item = WidthId>) -> u64 {
        reels.fold(0, |hash, reel| hash.wrapping_add(self.keys[reel.index()]))
    }

    /// The count of the pattern with this hash; 0 if the plan lacks it.
    #[inline]
    pub fn count_of(&self, hash: u64) -> Lots {
        self.by_hash.get(&hash).map_or(Lots::ZERO, |&entry| self.entries[entry].run.count)
    }

    /// Completes the edits. If they change the plan and keep it legal, gives its sums after them.
    pub fn weigh(&self, edits: &mut Edits) -> Option<Tally> {
        let (problem, rules, mut tally) = (self.problem, &self.problem.rules, self.tally);
        edits.list.retain(|edit| edit.more != Lots::ZERO);
        if edits.adjusts {
            self.weigh_adjustment(edits, &mut tally)?;
        }
        let mut free = self.free.iter().rev().copied().chain(self.entries.len()..);
        for edit in &mut edits.list {
            let known = self.by_hash.get(&self.hash_of(&edit.pattern)).copied();
            edit.before = known.map_or(Lots::ZERO, |entry| self.entries[entry].run.count);
            edit.entry = known.or_else(|| free.next())?;
            let (after, floor) =
                (edit.after(), known.map_or(Lots::ZERO, |own| self.entries[own].floor));
            let (stays, was) = (usize::from(after != Lots::ZERO), usize::from(known.is_some()));
            (after >= floor && (stays == 0 || rules.allows_count(after))).then_some(())?;
            (was == 1 || rules.fits(&edit.pattern)).then_some(())?;
            tally.patterns = tally.patterns + stays - was;
            tally.reels_listed =
                tally.reels_listed + stays * edit.pattern.len() - was * edit.pattern.len();
            tally.single_runs += usize::from(rules.is_single(after));
            tally.single_runs -= usize::from(rules.is_single(edit.before));
        }
        let is_legal = tally.patterns > 0
            && within_result_limits(tally.patterns, tally.reels_listed)
            && tally.waste <= problem.max_waste;
        (is_legal && !edits.list.is_empty()).then_some(tally)
    }

    fn weigh_adjustment(&self, edits: &Edits, tally: &mut Tally) -> Option<()> {
        let (problem, rules, list) = (self.problem, &self.problem.rules, &edits.list);
        tally.paper +=
            list.iter().map(|edit| rules.jumbo(edit.pattern.jumbo).price * edit.more).sum();
        (tally.paper <= problem.max_paper).then_some(())?;
        for (place, Edit { pattern, more, .. }) in list.iter().enumerate() {
            let is_first =
                |width| list[..place].iter().all(|other| !other.pattern.contains(&width));
            for (width, _) in pattern.widths().filter(|&(width, _)| is_first(width)) {
                let made = self.made[width.index()];
                let after =
                    made + list.iter().map(|own| own.more * own.pattern.reels_of(width)).sum();
                problem.demands[width.index()].allows(after).then_some(())?;
                tally.deviation += problem.deviation(width, after) - problem.deviation(width, made);
            }
            let on_its_jumbo = list.iter().filter(|other| other.pattern.jumbo == pattern.jumbo);
            let taken: Lots = on_its_jumbo.map(|other| other.more).sum();
            (taken <= rules.in_stock(pattern.jumbo, &self.used)).then_some(())?;
            tally.waste += rules.waste(pattern, *more);
        }
        Some(())
    }

    /// Makes edits that have just been weighed.
    pub fn apply(&mut self, edits: &Edits, tally: Tally) {
        self.tally = tally;
        let new = edits.list.iter().filter(|edit| edit.before == Lots::ZERO).count();
        self.free.truncate(self.free.len().saturating_sub(new));
        for edit in &edits.list {
            if edits.adjusts {
                edit.pattern.iter().for_each(|reel| self.made[reel.index()] += edit.more * 1);
                self.used[edit.pattern.jumbo.index()] += edit.more;
            }
            if edit.before == Lots::ZERO {
                self.open(edit.entry, Run { pattern: edit.pattern.clone(), count: edit.more });
            } else if edit.after() == Lots::ZERO {
                self.close(edit.entry);
            } else {
                self.entries[edit.entry].run.count = edit.after();
            }
        }
    }

    fn hash_of(&self, pattern: &Pattern) -> u64 {
        let of_jumbo = self.keys[self.made.len() + pattern.jumbo.index()];
        self.hash(pattern.iter().copied()).wrapping_add(of_jumbo)
    }

    fn close(&mut self, entry: usize) {
        let Entry { hash, place_in_use, .. } = self.entries[entry];
        self.by_hash.remove(&hash);
        self.free.push(entry);
        self.in_use.swap_remove(place_in_use);
        if let Some(&moved) = self.in_use.get(place_in_use) {
            self.entries[moved].place_in_use = place_in_use;
        }
    }

    fn open(&mut self, number: usize, run: Run) {
        let (rules, pattern) = (&self.problem.rules, &run.pattern);
        let (mut subsets, mut sizes, mut subset_count) =
            ([Subset([NO_REEL; 3]); MOST_SUBSETS], [Size::ZERO; MOST_SUBSETS], 1);
        let mut list = |places: [u8; 3]| {
            subsets[subset_count] = Subset(places);
            sizes[subset_count] = Subset(places).reels(pattern).map(|reel| rules.size(reel)).sum();
            subset_count += 1;
        };
        let reels = pattern.len() as u8;
        if reels <= ALL_PAIRS {
            // Only the first of equal reels starts a subset, so that none is listed twice.
            let fresh = |from: u8| {
                (from..reels).filter(move |&place| {
                    place == from || pattern[usize::from(place)] != pattern[usize::from(place) - 1]
                })
            };
            for first in fresh(0) {
                list([first, NO_REEL, NO_REEL]);
                for second in fresh(first + 1) {
                    list([first, second, NO_REEL]);
                    let thirds = fresh(second + 1).filter(|_| reels <= ALL_TRIPLES);
                    thirds.for_each(|third| list([first, second, third]));
                }
            }
        } else {
            for _ in 1..MOST_SUBSETS {
                let (first, gap) = (self.random.u8(..reels), self.random.u8(1..reels));
                let second = ((u16::from(first) + u16::from(gap)) % u16::from(reels)) as u8;
                list([first, if self.random.u8(..3) == 0 { NO_REEL } else { second }, NO_REEL]);
            }
        }
        let entry = Entry {
            floor: self.problem.floor(pattern),
            room: rules.room(pattern),
            most_room: rules.empty(pattern.jumbo).most_room,
            hash: self.hash_of(pattern),
            place_in_use: self.in_use.len(),
            subsets,
            sizes,
            subset_count,
            run,
        };
        self.by_hash.insert(entry.hash, number);
        self.in_use.push(number);
        match self.entries.get_mut(number) {
            Some(stored) => *stored = entry,
            None => self.entries.push(entry),
        }
    }
}
