//! The best orders of reels: of one run between its neighbours, or of two neighbours together.
//!
//! Both are one dynamic programme: list the positions at which both sides could have a knife, and
//! find the richest chain of them that both can keep at once.

use fastrand::Rng;

use super::follow::Follower;
use super::line::{Line, Position};
use super::stops::{EXACT_REELS, Stop, Stops};
use crate::solver::budget::Ticks;

const BUCKET_BITS: u32 = 9;
/// The most meetings that are weighed. A run of `EXACT_REELS` between fixed neighbours has fewer.
const MEETINGS: usize = 1 << EXACT_REELS;
/// Where the answer cannot be exact anyway, a chain skips no more meetings than this.
const SHORT_SIGHT: usize = 48;
/// A kept knife is worth `1 << KNIFE_BITS`; the bits below break ties by chance.
const KNIFE_BITS: u32 = 16;
const NONE: u32 = u32::MAX;

pub struct Aligner {
    pub random: Rng,
    /// Work done and not yet charged to a budget.
    pub ticks: Ticks,
    follower: Follower,
    followed: Vec<Position>,
    sides: [Stops; 2],
    /// A hash table of the second side's stops: each bucket's first, and each stop's next.
    buckets: Vec<u32>,
    next: Vec<u32>,
    meetings: Vec<Meeting>,
    chain: Vec<[u32; 2]>,
}

struct Meeting {
    stops: [Stop; 2],
    indices: [u32; 2],
    /// Of the best chain that ends here.
    worth: u32,
    previous: u32,
}

fn bucket(position: Position) -> usize {
    ((position as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - BUCKET_BITS)) as usize
}

impl Aligner {
    pub fn new(seed: u64) -> Self {
        Self {
            random: Rng::with_seed(seed),
            ticks: 0,
            follower: Follower::default(),
            followed: Vec::new(),
            sides: Default::default(),
            buckets: vec![NONE; 1 << BUCKET_BITS],
            next: Vec::new(),
            meetings: Vec::new(),
            chain: Vec::new(),
        }
    }

    /// Gives the run at `place` its best order between its neighbours as they stand.
    pub fn align(&mut self, line: &mut Line, place: usize) {
        let knives = line.knives(place);
        self.sides[0].of_run(knives, &[], &mut self.random);
        self.sides[1].of_neighbours(line.knives(place - 1), line.knives(place + 1));
        self.meet(if knives.len() <= EXACT_REELS { MEETINGS } else { SHORT_SIGHT });
        self.write(line, place, 0);
    }

    /// Orders the two runs of `link` to share the most knives, if that is at least `needed`. A run
    /// that is `held` keeps the knives that it shares with its other neighbour.
    pub fn join(&mut self, line: &mut Line, link: usize, held: [bool; 2], needed: i32) -> bool {
        if link == line.runs() {
            return needed <= 0;
        }
        let follower = if link == 0 { 1 } else { self.random.usize(..2) };
        for (side, outer) in [link.wrapping_sub(1), link + 2].into_iter().enumerate() {
            let mut knives = line.knives(link + side);
            if link + side == 0 {
                self.sides[0].of_neighbours(knives, &[]);
                continue;
            }
            let pins = if held[side] { line.knives(outer) } else { &[] };
            if side == follower && knives.len() > EXACT_REELS && self.random.bool() {
                let runs = [knives, line.knives(link + 1 - side), pins];
                self.followed.clear();
                self.ticks += self.follower.follow(runs, &mut self.followed, &mut self.random);
                knives = &self.followed;
            }
            self.sides[side].of_run(knives, pins, &mut self.random);
        }
        let kept = self.meet(SHORT_SIGHT);
        if kept >= needed && kept > line.kept(link) {
            if link > 0 {
                self.write(line, link, 0);
            }
            self.write(line, link + 1, 1);
        }
        line.kept(link) >= needed
    }

    /// The most knives that two runs could share. The second is `fixed` if it is the standing knives.
    pub fn most_shared(&mut self, first: &[Position], second: &[Position], fixed: bool) -> i32 {
        self.sides[0].of_run(first, &[], &mut self.random);
        if fixed {
            self.sides[1].of_neighbours(second, &[]);
        } else {
            self.sides[1].of_run(second, &[], &mut self.random);
        }
        self.meet(SHORT_SIGHT)
    }

    fn write(&mut self, line: &mut Line, place: usize, side: usize) {
        let chain = self.chain.iter().rev().map(|indices| indices[side] as usize);
        line.reorder(place, |_, knives| self.sides[side].write(chain, knives, &mut self.random));
        self.ticks += 20 + 12 * line.knives(place).len() as Ticks;
    }

    /// Leaves the best chain in `chain`, last stop first, and gives the knives that it keeps.
    fn meet(&mut self, sight: usize) -> i32 {
        let [first, second] = [&self.sides[0].list, &self.sides[1].list];
        self.next.clear();
        self.next.extend((0..).zip(second).map(|(index, stop)| {
            std::mem::replace(&mut self.buckets[bucket(stop.position)], index)
        }));
        self.meetings.clear();
        let (mut best, mut steps) = ((0, NONE), 0);
        for (index, stop) in (0..).zip(first) {
            let mut other = self.buckets[bucket(stop.position)];
            while other != NONE && self.meetings.len() < MEETINGS {
                let (stops, indices) = ([*stop, second[other as usize]], [index, other]);
                other = self.next[other as usize];
                steps += 2;
                if stops[0].position != stops[1].position {
                    continue;
                }
                let from = self.meetings.len().saturating_sub(sight);
                let mut before = (0, NONE);
                for (number, earlier) in (from as u32..).zip(&self.meetings[from..]) {
                    let leads =
                        earlier.stops[0].leads_to(&stops[0]) & earlier.stops[1].leads_to(&stops[1]);
                    if leads & (earlier.worth > before.0) {
                        before = (earlier.worth, number);
                    }
                }
                steps += 10 + 2 * (self.meetings.len() - from);
                let worth = before.0
                    + (u32::from(stops[1].worth) << KNIFE_BITS)
                    + u32::from(self.random.u8(..));
                best = best.max((worth, self.meetings.len() as u32));
                self.meetings.push(Meeting { stops, indices, worth, previous: before.1 });
            }
        }
        second.iter().for_each(|stop| self.buckets[bucket(stop.position)] = NONE);
        self.chain.clear();
        let mut last = best.1;
        while let Some(meeting) = self.meetings.get(last as usize) {
            self.chain.push(meeting.indices);
            last = meeting.previous;
        }
        self.ticks += (100 + 4 * (first.len() + second.len()) + steps) as Ticks;
        (best.0 >> KNIFE_BITS) as i32
    }
}
