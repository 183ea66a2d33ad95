//! For runs of many reels: a greedy order that follows a neighbour's knives. It carries reels
//! across the whole run, which the exact programme, working in windows, cannot.

use fastrand::Rng;

use super::line::{Position, reels};
use crate::solver::budget::Ticks;

/// How many of the leader's next knives are tried.
const AHEAD: usize = 3;

#[derive(Default)]
pub struct Follower {
    /// The sizes not yet placed, rising.
    pool: Vec<Position>,
    /// The leader's knives, as distances from the end at which the span is filled.
    targets: Vec<Position>,
}

impl Follower {
    /// Writes a new order of `old` that keeps its knives among `pins`, and gives the work done.
    pub fn follow(
        &mut self,
        [old, leader, pins]: [&[Position]; 3],
        new: &mut Vec<Position>,
        random: &mut Rng,
    ) -> Ticks {
        let (mut near, mut ticks) = (0, 0);
        for span in old.split_inclusive(|knife| pins.binary_search(knife).is_ok()) {
            let (far, first) = (span[span.len() - 1], new.len());
            let inside = &leader[leader.partition_point(|&knife| knife <= near)..];
            let inside = &inside[..inside.partition_point(|&knife| knife < far)];
            self.pool.clear();
            self.pool.extend(reels(span));
            self.pool[0] -= near;
            self.pool.sort_unstable();
            self.targets.clear();
            if random.bool() {
                self.targets.extend(inside.iter().map(|knife| knife - near));
                ticks += self.fill(new, random);
            } else {
                self.targets.extend(inside.iter().rev().map(|knife| far - knife));
                ticks += self.fill(new, random);
                new[first..].reverse();
            }
            near = far;
        }
        super::line::accumulate(new);
        ticks + 30 * old.len() as Ticks
    }

    /// Moves the pool to `sizes`, reaching a target with one reel or two wherever it can.
    fn fill(&mut self, sizes: &mut Vec<Position>, random: &mut Rng) -> Ticks {
        let (mut edge, mut targets, mut ticks) = (0, self.targets.as_slice(), 0);
        while !self.pool.is_empty() {
            targets = &targets[targets.partition_point(|&target| target <= edge)..];
            let gaps = targets.iter().take(AHEAD).map(|target| target - edge);
            let index = (gaps.clone().take(2).find_map(|gap| self.pool.binary_search(&gap).ok()))
                .or_else(|| {
                    gaps.clone().find_map(|gap| {
                        ticks += 2 * self.pool.len() as Ticks;
                        self.pool.binary_search(&gap).ok().or_else(|| half_of_pair(&self.pool, gap))
                    })
                })
                .unwrap_or_else(|| random.usize(..self.pool.len()));
            let size = self.pool.remove(index);
            edge += size;
            sizes.push(size);
        }
        ticks
    }
}

/// The place in the rising `pool` of one of two sizes that add up to `sum`.
fn half_of_pair(pool: &[Position], sum: Position) -> Option<usize> {
    let (mut low, mut high) = (0, pool.len() - 1);
    while low < high {
        let both = pool[low] + pool[high];
        if both == sum {
            return Some(high);
        }
        low += usize::from(both < sum);
        high -= usize::from(both > sum);
    }
    None
}
