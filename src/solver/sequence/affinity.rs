//! How many knives two patterns could share at best, remembered. It turns most moves away for the
//! price of a look-up.

use super::align::Aligner;
use super::line::{Line, Position, Slot, reels, shared};
use super::stops::EXACT_REELS;
use crate::solver::budget::{Budget, Ticks};

pub struct Affinities {
    /// Some bits of the pair's hash, and the affinity in the lowest byte.
    entries: Vec<u32>,
    shift: u32,
    sorted: [Vec<Position>; 2],
}

impl Affinities {
    /// A short budget gets a small table, since touching fresh memory would use it up.
    pub fn new(patterns: usize, budget: &Budget) -> Self {
        let size = (4 * patterns * patterns).min((budget.left() / 400) as usize);
        let size = size.clamp(1 << 8, 1 << 21).next_power_of_two();
        Self { entries: vec![0; size], shift: 64 - size.ilog2(), sorted: Default::default() }
    }

    #[inline]
    pub fn of(&mut self, line: &Line, first: Slot, second: Slot, aligner: &mut Aligner) -> i32 {
        let key = line.hash(first).wrapping_mul(line.hash(second));
        let (index, tag) = ((key >> self.shift) as usize, (key >> 8) as u32 & !0xff | 0x100);
        if self.entries[index] & !0xff != tag {
            self.entries[index] = tag | self.work_out(line, [first, second], aligner) as u32;
        }
        aligner.ticks += 4;
        (self.entries[index] & 0xff) as i32
    }

    #[cold]
    fn work_out(&mut self, line: &Line, mut slots: [Slot; 2], aligner: &mut Aligner) -> i32 {
        if slots[0] == line.slot(0) {
            slots.reverse();
        }
        let [first, second] = slots.map(|slot| line.stored(slot));
        let standing = slots[1] == line.slot(0);
        if standing || first.len().max(second.len()) <= EXACT_REELS {
            return aligner.most_shared(first, second, standing);
        }
        // An estimate: the common reels, and a share of the others, which often meet by chance.
        for (sorted, knives) in self.sorted.iter_mut().zip([first, second]) {
            sorted.clear();
            sorted.extend(reels(knives));
            sorted.sort_unstable();
        }
        aligner.ticks += 15 * (first.len() + second.len()) as Ticks;
        let common = shared(&self.sorted[0], &self.sorted[1]);
        (common + (first.len().min(second.len()) - common).div_ceil(2)) as i32
    }
}
