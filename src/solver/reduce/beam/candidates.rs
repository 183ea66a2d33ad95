//! The likely runs of one state, followed through the sweeps for eight of its children at once.

use super::list::MOST_DISTINCT;
use super::messages::Messages;
use super::model::Allowances;
use super::vector::*;
use crate::solver::budget::Ticks;
use crate::solver::reduce::lanes::{LANES, Lanes};

/// A pattern with a count.
#[derive(Clone, Copy)]
pub struct Candidate {
    /// For each of its widths, the cell of the quantity that it makes.
    pub cells: [u16; MOST_DISTINCT],
    pub weight: f32,
    /// What it takes of the tighter allowance, and of the other.
    pub costs: Allowances<f32>,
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

    /// Weighs the candidates anew after the multipliers have risen by `rise`, ordered as the costs.
    #[inline(always)]
    pub fn reweigh<S: Simd>(&mut self, simd: S, rise: [f32; 2]) {
        for candidates in self.0.iter_mut().flat_map(|list| list.chunks_mut(LANES)) {
            let mut powers = Lanes::ZERO;
            for (power, candidate) in powers.0.iter_mut().zip(&*candidates) {
                *power = -rise[0] * candidate.costs[0] - rise[1] * candidate.costs[1];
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

    /// Adds each candidate's marginal to its cells, and returns the sum of the marginals.
    #[inline(always)]
    pub fn gather<S: Simd>(&self, messages: &mut Messages, spare: Vector<S>) -> Vector<S> {
        let mut runs = Vector::splat(spare.simd, 0.0);
        macro_rules! for_each_size {
        ($($distinct:literal)*) => {$(
            runs += gather_sized::<S, $distinct>(&self.0[$distinct - 1], &messages.to_run, &mut messages.marginals, spare);
        )*};
    }
        for_each_size!(1 2 3 4 5 6 7 8 9 10 11);
        runs
    }
}

#[inline(always)]
fn gather_sized<S: Simd, const DISTINCT: usize>(
    candidates: &[Candidate],
    to_run: &[Lanes],
    marginals: &mut [Lanes],
    spare: Vector<S>,
) -> Vector<S> {
    let (simd, marginals) = (spare.simd, &mut marginals[..to_run.len()]);
    let zero = Vector::splat(simd, 0.0);
    let mut runs = zero;
    for candidate in candidates {
        let cells: [usize; DISTINCT] = std::array::from_fn(|group| candidate.cells[group].into());
        let mut marginal =
            spare.simd_ge(candidate.costs[0]).select(Vector::splat(simd, candidate.weight), zero);
        for cell in cells {
            marginal *= to_run[cell].load(simd);
        }
        for cell in cells {
            marginals[cell].increase(marginal);
        }
        runs += marginal;
    }
    runs
}
