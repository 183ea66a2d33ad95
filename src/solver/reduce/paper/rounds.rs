//! Section 4: pick two close patterns, and interchange reels until they coincide.
//!
//! The paper ends its cycles with a short tabu list, and misses reductions by it. Here the list is
//! as long as a sweep, which offers every pair a round, closest first. A *careful* sweep takes back
//! the moves of a failed round, so when it finds nothing, no single round can. A *drifting* sweep
//! leaves them in place, as the paper does, which can open the way for a later round.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::model::{Budget, Ticks};
use crate::solver::problem::{Lots, Pattern, Problem, Row, WidthId, gcd};

/// A sweep ends at this many failed rounds, which bounds the tabu list's memory.
const ROUNDS_A_SWEEP: usize = 200_000;

pub fn rounds(problem: &Problem, rows: Vec<Row>, budget: &mut Budget) -> Vec<Row> {
    let mut game = Game {
        problem,
        best: rows.clone(),
        rows,
        tabu: FxHashSet::default(),
        taken: Vec::new(),
        gaps: Vec::new(),
        budget,
    };
    while game.sweep(Sweep::Careful) || game.sweep(Sweep::Drifting) {}
    game.best
}

#[derive(Clone, Copy, PartialEq)]
enum Sweep {
    Careful,
    Drifting,
}

struct Game<'a> {
    problem: &'a Problem,
    rows: Vec<Row>,
    /// The plan as the last reduction left it.
    best: Vec<Row>,
    /// Hashes of the pairs that have had their round.
    tabu: FxHashSet<u64>,
    /// The patterns that this round's moves replaced.
    taken: Vec<(usize, Pattern)>,
    /// Where the round's two patterns differ, and how many more reels the first has there.
    gaps: Vec<(WidthId, Lots)>,
    budget: &'a mut Budget,
}

/// Reels of width `out` leave a row for `partner`, which gives reels of width `back` in return.
#[derive(Clone, Copy)]
struct Move {
    row: usize,
    partner: usize,
    out: WidthId,
    back: WidthId,
}

impl Game<'_> {
    /// Says whether it found a reduction.
    fn sweep(&mut self, sweep: Sweep) -> bool {
        self.rows.clone_from(&self.best);
        self.tabu.clear();
        let before = self.rows.len();
        let mut distance = Some(0);
        while let Some(within) = distance {
            distance = self.play_pairs(within, sweep);
        }
        self.best.len() < before
    }

    /// Plays the pairs that are at most `within` apart, and gives the distance to go on from.
    fn play_pairs(&mut self, within: usize, sweep: Sweep) -> Option<usize> {
        let mut next = None::<usize>;
        for first in 0..self.rows.len() {
            for second in first + 1..self.rows.len() {
                let pair = (&self.rows[first], &self.rows[second]);
                let reels = pair.0.pattern.len();
                if !self.budget.spend(8 * reels as Ticks) || self.tabu.len() >= ROUNDS_A_SWEEP {
                    return None;
                }
                // Moves keep each pattern's number of reels.
                if reels != pair.1.pattern.len() {
                    continue;
                }
                list_gaps(&pair.0.pattern, &pair.1.pattern, &mut self.gaps);
                let distance = self.gaps.len();
                if distance > within {
                    next = Some(next.map_or(distance, |next| next.min(distance)));
                    continue;
                }
                let key = [pair.0, pair.1].map(|row| (&row.pattern, row.count));
                if self.tabu.insert(FxBuildHasher.hash_one(key)) && self.round(first, second, sweep)
                {
                    self.best.clone_from(&self.rows);
                    self.budget.spend(50 * self.rows.len() as Ticks);
                    return Some(0);
                }
            }
        }
        next
    }

    /// Says whether two patterns came to coincide.
    fn round(&mut self, first: usize, second: usize, sweep: Sweep) -> bool {
        self.taken.clear();
        while let Some(changed) = self.make_move(first, second) {
            // The later row first, so that a merge leaves the other's place as it is.
            let merged = [changed[0].max(changed[1]), changed[0].min(changed[1])]
                .map(|place| self.merge_with_twin(place));
            if merged.contains(&true) {
                return true;
            }
            list_gaps(&self.rows[first].pattern, &self.rows[second].pattern, &mut self.gaps);
        }
        while let Some((place, pattern)) = self.taken.pop().filter(|_| sweep == Sweep::Careful) {
            self.rows[place].pattern = pattern;
        }
        false
    }

    /// Makes the first move that brings the pair closer: of type I if there is one, else with a
    /// catalyst. Gives the places of the two rows that it changed.
    fn make_move(&mut self, first: usize, second: usize) -> Option<[usize; 2]> {
        let catalysts = (0..self.rows.len()).filter(|&place| place != first && place != second);
        let type_two = catalysts.flat_map(|catalyst| [(first, catalyst), (second, catalyst)]);
        for (row, partner) in [(first, second)].into_iter().chain(type_two) {
            let sign = if row == first { 1 } else { -1 };
            if !self.budget.spend(self.gaps.len() as Ticks * 5) {
                return None;
            }
            for lack in 0..self.gaps.len() {
                let (back, short) = (self.gaps[lack].0, -sign * self.gaps[lack].1);
                if short < 0 || self.rows[partner].pattern.binary_search(&back).is_err() {
                    continue;
                }
                // Between unequal counts, the rows trade reels in inverse proportion.
                let (own, other) = (self.rows[row].count, self.rows[partner].count);
                let reels = [other, own].map(|count| count / gcd(own, other));
                let shift = if partner == second { reels[0] + reels[1] } else { reels[0] };
                self.budget.spend(40 + 3 * self.gaps.len() as Ticks);
                for surplus in 0..self.gaps.len() {
                    let (out, over) = (self.gaps[surplus].0, sign * self.gaps[surplus].1);
                    let closer = (over - shift).abs() + (short - shift).abs() < over + short;
                    if over > 0 && closer && self.trade(Move { row, partner, out, back }, reels) {
                        return Some([row, partner]);
                    }
                }
            }
        }
        None
    }

    /// Makes the move if it keeps every rule. Each of its rows gives up so many `reels`.
    fn trade(&mut self, Move { row, partner, out, back }: Move, reels: [Lots; 2]) -> bool {
        let Some(own) = self.traded(row, out, back, reels[0]) else { return false };
        let Some(other) = self.traded(partner, back, out, reels[1]) else { return false };
        self.budget.spend(20 * self.rows.len() as Ticks);
        let changed = [(row, &own), (partner, &other)];
        let within_limit = changed.iter().all(|&(_, pattern)| {
            let twins = self.rows.iter().enumerate().filter(|&(place, twin)| {
                let change = changed.iter().find(|change| change.0 == place);
                change.map_or(&twin.pattern, |change| change.1) == pattern
            });
            self.problem.rules.allows_count(twins.map(|(_, twin)| twin.count).sum())
        });
        if within_limit {
            for (place, pattern) in [(row, own), (partner, other)] {
                self.taken.push((place, std::mem::replace(&mut self.rows[place].pattern, pattern)));
            }
        }
        within_limit
    }

    fn traded(&mut self, row: usize, out: WidthId, back: WidthId, reels: Lots) -> Option<Pattern> {
        let (rules, old) = (&self.problem.rules, &self.rows[row].pattern);
        if !self.budget.spend(10 + 3 * old.len() as Ticks)
            || (old.reels_of(out) as Lots) < reels
            || rules.load(old) + reels * (rules.size(back) - rules.size(out)) > rules.capacity
            || self.problem.floor(old) > 0
        {
            return None;
        }
        let mut pattern = old.clone();
        for _ in 0..reels {
            pattern.remove(out);
            pattern.add(back);
        }
        rules.fits(&pattern).then_some(pattern)
    }

    fn merge_with_twin(&mut self, place: usize) -> bool {
        let rows = &mut self.rows;
        let twin = (0..rows.len()).find(|&t| t != place && rows[t].pattern == rows[place].pattern);
        twin.map(|twin| {
            rows[twin].count += rows[place].count;
            rows.remove(place)
        })
        .is_some()
    }
}

/// Lists the widths in which two patterns differ. Their number is the Hamming distance.
fn list_gaps(mut first: &[WidthId], mut second: &[WidthId], gaps: &mut Vec<(WidthId, Lots)>) {
    gaps.clear();
    loop {
        let order = match (first.first(), second.first()) {
            (None, None) => return,
            (Some(a), Some(b)) => a.cmp(b),
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
        };
        let gap = match order {
            Ordering::Equal => None,
            Ordering::Less => Some((first[0], 1)),
            Ordering::Greater => Some((second[0], -1)),
        };
        first = &first[usize::from(order.is_le())..];
        second = &second[usize::from(order.is_ge())..];
        match (gap, gaps.last_mut()) {
            (Some((width, more)), Some(last)) if last.0 == width => last.1 += more,
            _ => gaps.extend(gap),
        }
    }
}
