//! Section 4: pick two close patterns, and interchange reels until they coincide.
//!
//! The paper ends its cycles with a short tabu list, and misses reductions by it. Here the list is
//! as long as a sweep, which offers every pair a round, closest first. A *careful* sweep takes back
//! the moves of a failed round, so when it finds nothing, no single round can. A *drifting* sweep
//! leaves them in place, as the paper does, which can open the way for a later round.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::iter::repeat_n;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::solver::budget::{Budget, Ticks};
use crate::solver::problem::{Pattern, Problem, Run, WidthId, gcd};

use crate::solver::effort::paper::ROUNDS_A_SWEEP;

pub fn rounds(problem: &Problem, runs: Vec<Run>, budget: &mut Budget) -> Vec<Run> {
    let mut game = Game {
        problem,
        best: runs.clone(),
        runs,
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
    runs: Vec<Run>,
    /// The plan as the last reduction left it.
    best: Vec<Run>,
    /// Hashes of the pairs that have had their round.
    tabu: FxHashSet<u64>,
    /// The patterns that this round's moves replaced.
    taken: Vec<(usize, Pattern)>,
    /// Where the round's two patterns differ, and how many more reels the first has there.
    gaps: Vec<(WidthId, i64)>,
    budget: &'a mut Budget,
}

/// Reels of width `out` leave a run for `partner`, which gives reels of width `back` in return.
#[derive(Clone, Copy)]
struct Move {
    run: usize,
    partner: usize,
    out: WidthId,
    back: WidthId,
}

impl Game<'_> {
    /// Says whether it found a reduction.
    fn sweep(&mut self, sweep: Sweep) -> bool {
        self.runs.clone_from(&self.best);
        self.tabu.clear();
        let before = self.runs.len();
        let mut distance = Some(0);
        while let Some(within) = distance {
            distance = self.play_pairs(within, sweep);
        }
        self.best.len() < before
    }

    /// Plays the pairs that are at most `within` apart, and gives the distance to go on from.
    fn play_pairs(&mut self, within: usize, sweep: Sweep) -> Option<usize> {
        let mut next = None::<usize>;
        for first in 0..self.runs.len() {
            for second in first + 1..self.runs.len() {
                let pair = (&self.runs[first], &self.runs[second]);
                let reels = pair.0.pattern.len();
                if !self.budget.spend(8 * reels as Ticks) || self.tabu.len() >= ROUNDS_A_SWEEP {
                    return None;
                }
                // Moves keep each pattern's jumbo and number of reels.
                if reels != pair.1.pattern.len() || pair.0.pattern.jumbo != pair.1.pattern.jumbo {
                    continue;
                }
                list_gaps(&pair.0.pattern, &pair.1.pattern, &mut self.gaps);
                let distance = self.gaps.len();
                if distance > within {
                    next = Some(next.map_or(distance, |next| next.min(distance)));
                    continue;
                }
                let key = [pair.0, pair.1].map(|run| (&run.pattern, run.count));
                if self.tabu.insert(FxBuildHasher.hash_one(key)) && self.round(first, second, sweep)
                {
                    self.best.clone_from(&self.runs);
                    self.budget.spend(50 * self.runs.len() as Ticks);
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
            // The later run first, so that a merge leaves the other's place as it is.
            let merged = [changed[0].max(changed[1]), changed[0].min(changed[1])]
                .map(|place| self.merge_with_twin(place));
            if merged.contains(&true) {
                return true;
            }
            list_gaps(&self.runs[first].pattern, &self.runs[second].pattern, &mut self.gaps);
        }
        while let Some((place, pattern)) = self.taken.pop().filter(|_| sweep == Sweep::Careful) {
            self.runs[place].pattern = pattern;
        }
        false
    }

    /// Makes the first move that brings the pair closer: of type I if there is one, else with a
    /// catalyst. Gives the places of the two runs that it changed.
    fn make_move(&mut self, first: usize, second: usize) -> Option<[usize; 2]> {
        let catalysts = (0..self.runs.len()).filter(|&place| place != first && place != second);
        let type_two = catalysts.flat_map(|catalyst| [(first, catalyst), (second, catalyst)]);
        for (run, partner) in [(first, second)].into_iter().chain(type_two) {
            let sign = if run == first { 1 } else { -1 };
            if !self.budget.spend(self.gaps.len() as Ticks * 5) {
                return None;
            }
            for lack in 0..self.gaps.len() {
                let (back, short) = (self.gaps[lack].0, -sign * self.gaps[lack].1);
                if short < 0 || self.runs[partner].pattern.binary_search(&back).is_err() {
                    continue;
                }
                // Between unequal counts, the runs trade reels in inverse proportion.
                let (own, other) = (self.runs[run].count.0, self.runs[partner].count.0);
                let reels = [other, own].map(|count| count / gcd(own, other));
                let shift = if partner == second { reels[0] + reels[1] } else { reels[0] };
                self.budget.spend(40 + 3 * self.gaps.len() as Ticks);
                for surplus in 0..self.gaps.len() {
                    let (out, over) = (self.gaps[surplus].0, sign * self.gaps[surplus].1);
                    let closer = (over - shift).abs() + (short - shift).abs() < over + short;
                    if over > 0 && closer && self.trade(Move { run, partner, out, back }, reels) {
                        return Some([run, partner]);
                    }
                }
            }
        }
        None
    }

    /// Makes the move if it keeps every rule. Each of its runs gives up so many `reels`.
    fn trade(&mut self, Move { run, partner, out, back }: Move, reels: [i64; 2]) -> bool {
        let Some(own) = self.traded(run, out, back, reels[0]) else { return false };
        let Some(other) = self.traded(partner, back, out, reels[1]) else { return false };
        self.budget.spend(20 * self.runs.len() as Ticks);
        let changed = [(run, &own), (partner, &other)];
        let within_limit = changed.iter().all(|&(_, pattern)| {
            let twins = self.runs.iter().enumerate().filter(|&(place, twin)| {
                let change = changed.iter().find(|change| change.0 == place);
                change.map_or(&twin.pattern, |change| change.1) == pattern
            });
            self.problem.rules.allows_count(twins.map(|(_, twin)| twin.count).sum())
        });
        if within_limit {
            for (place, pattern) in [(run, own), (partner, other)] {
                self.taken.push((place, std::mem::replace(&mut self.runs[place].pattern, pattern)));
            }
        }
        within_limit
    }

    fn traded(&mut self, run: usize, out: WidthId, back: WidthId, reels: i64) -> Option<Pattern> {
        let (rules, old) = (&self.problem.rules, &self.runs[run].pattern);
        if !self.budget.spend(10 + 3 * old.len() as Ticks)
            || (old.reels_of(out) as i64) < reels
            || (rules.size(back) - rules.size(out)) * reels as usize > rules.room(old)
            || self.problem.floor(old).0 > 0
        {
            return None;
        }
        let pattern = old.traded(repeat_n(out, reels as usize), repeat_n(back, reels as usize));
        rules.fits(&pattern).then_some(pattern)
    }

    fn merge_with_twin(&mut self, place: usize) -> bool {
        let runs = &mut self.runs;
        let twin = (0..runs.len()).find(|&t| t != place && runs[t].pattern == runs[place].pattern);
        twin.map(|twin| {
            let more = runs[place].count;
            runs[twin].count += more;
            runs.remove(place)
        })
        .is_some()
    }
}

/// Lists the widths in which two patterns differ. Their number is the Hamming distance.
fn list_gaps(mut first: &[WidthId], mut second: &[WidthId], gaps: &mut Vec<(WidthId, i64)>) {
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
