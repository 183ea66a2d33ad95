//! Random edits of a plan. They keep the rules on patterns; the ledger judges the rest.

use fastrand::Rng;

use super::ledger::Ledger;
use super::swap::{swap, traded};
use crate::model::Ticks;
use crate::solver::problem::{Lots, Pattern, Row, Rules, WidthId};
use crate::solver::sequence::{Slot, Walk};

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
    /// Whether they change what is made, or the jumbos that it is made from.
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
        let recuts = ledger.jumbos_can_change && random.u8(..12) == 0;
        self.restock = recuts || ledger.has_bands && random.u8(..4) == 0;
        let ticks = &mut walk.aligner.ticks;
        *ticks += 30;
        if self.restock {
            *ticks += 100 + 10 * first.pattern.len() as Ticks;
            match recuts {
                true => self.recut(first, second, random),
                false => self.restock(rules, first, second, random),
            }
        } else if places[0] != places[1]
            && let Some([one, other]) =
                swap(rules, [&first.pattern, &second.pattern], random, ticks)
        {
            let all = first.count.min(second.count);
            let count = if random.u8(..12) == 0 { random.i64(1..=all) } else { all };
            self.shift(first, one, count);
            self.shift(second, other, count);
        }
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

    /// Moves `count` of a row's jumbos to another pattern.
    fn shift(&mut self, row: &Row, pattern: Pattern, count: Lots) {
        self.add(row.pattern.clone(), -count);
        self.add(pattern, count);
    }

    /// Cuts the reels of two jumbos from one, or those of one from two.
    fn recut(&mut self, row: &Row, other: &Row, random: &mut Rng) {
        if random.bool() {
            let count = if row.pattern == other.pattern {
                row.count / 2
            } else {
                row.count.min(other.count)
            };
            self.shift(row, traded(&row.pattern, &[], &other.pattern), count);
            self.add(other.pattern.clone(), -count);
        } else {
            let part: Pattern = row.pattern.iter().copied().filter(|_| random.bool()).collect();
            self.shift(row, traded(&row.pattern, &part, &[]), row.count);
            self.add(part, row.count);
        }
    }

    /// A change to what is made: a reel dropped, added or replaced, or jumbos dropped or handed over.
    fn restock(&mut self, rules: &Rules, row: &Row, other: &Row, random: &mut Rng) {
        let out = [row.pattern[random.usize(..row.pattern.len())]];
        let back = [WidthId::new(random.usize(..rules.widths.len()))];
        let count = if random.bool() { row.count } else { random.i64(1..=row.count) };
        match random.u8(..6) {
            0 => self.shift(row, traded(&row.pattern, &out, &[]), count),
            1 => self.shift(row, traded(&row.pattern, &[], &back), count),
            2 => self.shift(row, traded(&row.pattern, &out, &back), count),
            3 => self.add(row.pattern.clone(), if random.bool() { -count } else { 1 }),
            _ => self.shift(row, other.pattern.clone(), count),
        }
    }
}
