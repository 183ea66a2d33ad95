//! Random edits of a plan. They keep the rules on patterns; the ledger judges the rest.

use fastrand::Rng;
use smallvec::SmallVec;

use super::ledger::Ledger;
use crate::knives::{Slot, Walk};
use crate::model::Ticks;
use crate::reduce::{Lots, Pattern, Row, Rules, Size, WidthId};

/// Every subset of this many of a run's reels is considered in return for an offer.
const REELS_IN_RETURN: usize = 6;

type Reels = SmallVec<[WidthId; REELS_IN_RETURN]>;

/// A change to the count of one pattern.
pub struct Edit {
    pub pattern: Pattern,
    pub more: Lots,
    /// Filled in by the ledger: the pattern's count so far, and where it is or would be stored.
    pub before: Lots,
    pub slot: Option<Slot>,
}

/// Edits that are made together, each of another pattern.
#[derive(Default)]
pub struct Edits {
    pub list: Vec<Edit>,
    /// Whether they change what is made.
    pub restock: bool,
    /// The place of the run from which they started.
    pub origin: usize,
}

impl Edit {
    pub fn after(&self) -> Lots {
        self.before + self.more
    }
}

impl Edits {
    /// Says whether it found any.
    pub fn draw(&mut self, ledger: &Ledger, walk: &mut Walk) -> bool {
        let (line, random) = (&walk.line, &mut walk.aligner.random);
        let rules = &ledger.problem.rules;
        let places = [random.usize(line.places()), random.usize(line.places())];
        let [first, second] = places.map(|place| ledger.row(line.slot(place)));
        self.list.clear();
        self.origin = places[0];
        self.restock = ledger.has_bands && random.u8(..4) == 0;
        walk.aligner.ticks += 100 + (1 << second.pattern.len().min(REELS_IN_RETURN)) * 2;
        if self.restock {
            self.restock(rules, first, second, random);
        } else if places[0] != places[1] {
            self.interchange(rules, first, second, random);
        }
        walk.aligner.ticks +=
            self.list.iter().map(|edit| 40 + 5 * edit.pattern.len() as Ticks).sum::<Ticks>();
        self.list.retain(|edit| edit.more != 0);
        !self.list.is_empty()
            && self.list.iter().all(|edit| edit.more < 0 || rules.fits(&edit.pattern))
    }

    fn add(&mut self, pattern: Pattern, more: Lots) {
        match self.list.iter_mut().find(|edit| edit.pattern == pattern) {
            Some(edit) => edit.more += more,
            None => self.list.push(Edit { pattern, more, before: 0, slot: None }),
        }
    }

    /// Moves `count` of a row's jumbos to the pattern that has the reels `back` in place of `out`.
    fn trade(&mut self, row: &Row, out: &[WidthId], back: &[WidthId], count: Lots) {
        let mut pattern = row.pattern.clone();
        out.iter().for_each(|&reel| _ = pattern.remove(reel));
        back.iter().for_each(|&reel| pattern.add(reel));
        self.add(row.pattern.clone(), -count);
        self.add(pattern, count);
    }

    /// The paper's move: some reels of one run for some of another, on as many jumbos of each.
    fn interchange(&mut self, rules: &Rules, first: &Row, second: &Row, random: &mut Rng) {
        let offer = sample(&first.pattern, [1, 1, 2, 2, 2, 2, 2, 3][random.usize(..8)], random);
        let mut others = sample(&second.pattern, REELS_IN_RETURN, random);
        others.retain(|reel| !offer.contains(reel));
        let offered = rules.load(&offer);
        let (kept, filled) =
            (rules.load(&first.pattern) - offered, rules.load(&second.pattern) + offered);
        let least = (rules.min_load - kept).max(filled - rules.capacity);
        let most = (rules.capacity - kept).min(filled - rules.min_load);
        let mut loads: [Size; 1 << REELS_IN_RETURN] = [0; _];
        let mut fitting = u64::from(least <= 0);
        for subset in 1..1_usize << others.len() {
            let reel = others[subset.trailing_zeros() as usize];
            loads[subset] = loads[subset & (subset - 1)] + rules.size(reel);
            fitting |= u64::from((least..=most).contains(&loads[subset])) << subset;
        }
        if fitting == 0 {
            return;
        }
        (0..random.u32(..fitting.count_ones())).for_each(|_| fitting &= fitting - 1);
        let chosen = (0..others.len()).filter(|reel| fitting.trailing_zeros() >> reel & 1 == 1);
        let back: Reels = chosen.map(|reel| others[reel]).collect();
        let all = first.count.min(second.count);
        let count = if random.u8(..12) == 0 { random.i64(1..=all) } else { all };
        self.trade(first, &offer, &back, count);
        self.trade(second, &back, &offer, count);
    }

    /// A change to what is made: a reel dropped, added or replaced, or jumbos dropped or handed over.
    fn restock(&mut self, rules: &Rules, row: &Row, other: &Row, random: &mut Rng) {
        let out = sample(&row.pattern, 1, random);
        let back = [WidthId::new(random.usize(..rules.widths.len()))];
        let count = if random.bool() { row.count } else { random.i64(1..=row.count) };
        match random.u8(..6) {
            0 => self.trade(row, &out, &[], count),
            1 => self.trade(row, &[], &back, count),
            2 => self.trade(row, &out, &back, count),
            3 => self.add(row.pattern.clone(), if random.bool() { -count } else { 1 }),
            _ => {
                self.add(row.pattern.clone(), -count);
                self.add(other.pattern.clone(), count);
            }
        }
    }
}

/// So many of the reels, or all if there are no more.
fn sample(reels: &[WidthId], wanted: usize, random: &mut Rng) -> Reels {
    let mut chosen = Reels::from_slice(&reels[..wanted.min(reels.len())]);
    for (seen, &reel) in reels.iter().enumerate().skip(wanted) {
        if let Some(replaced) = chosen.get_mut(random.usize(..=seen)) {
            *replaced = reel;
        }
    }
    chosen
}
