//! The positions at which a run could have a knife.
//!
//! A run is divided into *blocks* at the knives that must stay. Within a block the reels may come
//! in any order, so each subset of them gives a *stop*. Some order of the run has knives at several
//! stops if, and only if, each of those subsets contains the one before.

use fastrand::Rng;

use super::line::Position;

/// A run of up to this many reels can be one block, which makes its best order exact.
pub const EXACT_REELS: usize = 10;
/// The most reels in a block of a longer run.
const WINDOW: usize = 6;

#[derive(Clone, Copy, Debug)]
pub struct Stop {
    pub position: Position,
    /// The index of its block's first reel.
    block: u32,
    /// The block's reels that come before the knife. Of equal reels, the first are taken.
    subset: u16,
    /// The knives that a meeting here would keep.
    pub worth: u16,
}

#[derive(Default)]
pub struct Stops {
    /// Each comes after all that can lead to it.
    pub list: Vec<Stop>,
    /// Sorted within each block.
    sizes: Vec<Position>,
    block_ends: Vec<usize>,
}

impl Stop {
    #[inline]
    pub fn leads_to(&self, later: &Self) -> bool {
        (self.position < later.position)
            & ((self.block != later.block) | (self.subset & !later.subset == 0))
    }
}

impl Stops {
    /// The stops of a run that keeps those of its knives that are among `pins`.
    pub fn of_run(&mut self, knives: &[Position], mut pins: &[Position], random: &mut Rng) {
        self.list.clear();
        self.block_ends.clear();
        self.sizes.clear();
        let (mut start, mut edge) = (0, 0);
        for (index, &knife) in knives.iter().enumerate() {
            self.sizes.push(knife - edge);
            edge = knife;
            while pins.first().is_some_and(|&pin| pin < knife) {
                pins = &pins[1..];
            }
            let end = index + 1;
            if end < knives.len() && pins.first() != Some(&knife) {
                continue;
            }
            if knives.len() > EXACT_REELS && end - start > WINDOW {
                // Windows fall differently each time, so that reels can travel between them.
                for cut in (start + random.usize(1..=WINDOW)..end).step_by(WINDOW) {
                    self.add_block(knives, std::mem::replace(&mut start, cut), cut);
                }
            }
            self.add_block(knives, std::mem::replace(&mut start, end), end);
        }
    }

    /// The knives of two runs that are to stay as they are.
    pub fn of_neighbours(&mut self, mut first: &[Position], mut second: &[Position]) {
        self.list.clear();
        while !(first.is_empty() && second.is_empty()) {
            let [a, b] = [first, second].map(|rest| rest.first().copied().unwrap_or(Position::MAX));
            let (block, worth) = (self.list.len() as u32, 1 + u16::from(a == b));
            self.list.push(Stop { position: a.min(b), block, subset: 0, worth });
            first = &first[usize::from(a <= b)..];
            second = &second[usize::from(b <= a)..];
        }
    }

    fn add_block(&mut self, knives: &[Position], start: usize, end: usize) {
        let base = if start == 0 { 0 } else { knives[start - 1] };
        let sizes = &mut self.sizes[start..end];
        sizes.sort_unstable();
        let (first, mut newest) = (self.list.len(), 0);
        for (index, &size) in sizes.iter().enumerate() {
            let (subset, old) = (1 << index, self.list.len());
            let repeated = index > 0 && sizes[index - 1] == size;
            if !repeated {
                self.list.push(Stop {
                    position: base + size,
                    block: start as u32,
                    subset,
                    worth: 1,
                });
            }
            for earlier in if repeated { newest } else { first }..old {
                let stop = self.list[earlier];
                self.list.push(Stop {
                    position: stop.position + size,
                    subset: stop.subset | subset,
                    ..stop
                });
            }
            newest = old;
        }
        self.block_ends.push(end);
    }

    /// Writes an order of the run with a knife at each stop of `chain`, and the rest by chance.
    pub fn write(
        &self,
        chain: impl Iterator<Item = usize>,
        knives: &mut Vec<Position>,
        random: &mut Rng,
    ) {
        let mut chain = chain.map(|index| self.list[index]).peekable();
        let (mut start, mut edge, mut coins) = (0, 0, random.u64(..));
        for &end in &self.block_ends {
            let (whole, mut placed) = ((1_u16 << (end - start)) - 1, 0);
            while placed != whole {
                let stop = chain.next_if(|stop| stop.block as usize == start);
                let subset = stop.map_or(whole, |stop| stop.subset);
                while placed != subset {
                    let left = subset & !placed;
                    let reel = if coins & 1 == 0 { left.trailing_zeros() } else { left.ilog2() };
                    coins = coins.rotate_right(1);
                    placed |= 1 << reel;
                    edge += self.sizes[start + reel as usize];
                    knives.push(edge);
                }
            }
            start = end;
        }
    }
}
