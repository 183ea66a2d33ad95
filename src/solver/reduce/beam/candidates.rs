//! The likely runs of one state, followed through the sweeps for eight of its children at once.

use super::belief::Beliefs;
use super::list::MOST_DISTINCT;
use super::vector::*;
use crate::model::Ticks;
use crate::solver::reduce::lanes::{LANES, Lanes};

/// A pattern with a count.
#[derive(Clone, Copy)]
pub struct Candidate {
    /// For each of its widths, the cell of the quantity that it makes.
    pub cells: [u16; MOST_DISTINCT],
    pub count: u16,
    pub weight: f32,
    /// What it takes of the first allowance.
    pub cost: f32,
}

/// By number of distinct widths, less one.
#[derive(Default)]
pub struct Candidates([Vec<Candidate>; MOST_DISTINCT]);

impl Candidates {
    pub fn clear(&mut self) {
        self.0.iter_mut().for_each(Vec::clear);
    }

    #[inline(always)]
    pub fn add(&mut self, distinct: usize, candidate: Candidate) {
        self.0[distinct - 1].push(candidate);
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    /// Weighs the candidates anew after the tension has risen by `rise`.
    #[inline(always)]
    pub fn strain<S: Simd>(&mut self, simd: S, rise: [f32; 2]) {
        for candidates in self.0.iter_mut().flat_map(|list| list.chunks_mut(LANES)) {
            let mut powers = Lanes::ZERO;
            for (power, candidate) in powers.0.iter_mut().zip(&*candidates) {
                *power = -rise[0] * candidate.cost - rise[1] * f32::from(candidate.count);
            }
            candidates
                .iter_mut()
                .zip(exp(powers.load(simd)).to_array())
                .for_each(|(candidate, factor)| candidate.weight *= factor);
        }
    }

    pub fn ticks_to_gather(&self) -> Ticks {
        self.0.iter().zip(2..).map(|(list, cells)| list.len() as Ticks * cells).sum::<Ticks>() * 2
            / 3
    }

    /// Adds each candidate's chance to its cells, and returns the sum of the chances.
    #[inline(always)]
    pub fn gather<S: Simd>(&self, beliefs: &mut Beliefs, spare: Vector<S>) -> Vector<S> {
        let mut runs = Vector::splat(spare.simd, 0.0);
        macro_rules! for_each_size {
        ($($distinct:literal)*) => {$(
            runs += gather_sized::<S, $distinct>(&self.0[$distinct - 1], &beliefs.bids, &mut beliefs.chances, spare);
        )*};
    }
        for_each_size!(1 2 3 4 5 6 7 8 9 10 11);
        runs
    }
}

#[inline(always)]
fn gather_sized<S: Simd, const DISTINCT: usize>(
    candidates: &[Candidate],
    bids: &[Lanes],
    chances: &mut [Lanes],
    spare: Vector<S>,
) -> Vector<S> {
    let (simd, chances) = (spare.simd, &mut chances[..bids.len()]);
    let zero = Vector::splat(simd, 0.0);
    let mut runs = zero;
    for candidate in candidates {
        let cells: [usize; DISTINCT] = std::array::from_fn(|group| candidate.cells[group].into());
        let mut chance =
            spare.simd_ge(candidate.cost).select(Vector::splat(simd, candidate.weight), zero);
        for cell in cells {
            chance *= bids[cell].load(simd);
        }
        for cell in cells {
            chances[cell].increase(chance);
        }
        runs += chance;
    }
    runs
}
