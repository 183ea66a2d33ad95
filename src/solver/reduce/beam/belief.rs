//! Estimates in how many ways, and with how few runs, the rest of a plan can be completed.
//!
//! Give every completion the weight `lambda ^ runs`. Their sum is estimated by belief propagation
//! between the widths and the candidate runs (a pattern with a count). Each width sees only
//! *offers*: the weight with which the candidates would make exactly `q` of it. From those it works
//! out *bids*: how much more likely its quantity is to come out even, given a part of `q`. A
//! candidate's *chance* of being in the completion is its weight times the bids of its widths, and
//! those chances give the next offers.
//!
//! This file is the widths' side. `listed` and `smooth` are the candidates' side.

use std::ops::Range;

use super::state::{State, halved, restored};
use super::vector::*;
use crate::model::Ticks;
use crate::solver::reduce::lanes::{LANES, Lanes};

/// A width that may still be made.
#[derive(Clone)]
pub struct Stretch {
    /// One cell for each quantity from 0 to the most that is left.
    pub cells: Range<usize>,
    /// How far short of the most it may end.
    band: usize,
    /// What each lane's run makes of it.
    pub taken: [u16; LANES],
}

/// The beliefs of eight children of one state.
#[derive(Default)]
pub struct Beliefs {
    /// One for each width.
    pub stretches: Vec<Stretch>,
    pub bids: Vec<Lanes>,
    pub chances: Vec<Lanes>,
    /// The part of each offer that comes from candidates too unlikely to follow.
    pub background: Vec<f32>,
    /// What a bid and an update cost.
    pub ticks: Ticks,
    /// Over all widths: the logarithm of their ways, and the parts that they expect.
    ln_ways: Lanes,
    parts: Lanes,
    offers: Vec<Lanes>,
    ways: Vec<Lanes>,
    scaled: Vec<Lanes>,
}

impl Beliefs {
    /// Puts `state` itself in every lane.
    pub fn load(&mut self, state: &State, bands: &[u16]) {
        self.stretches.clear();
        let mut first = 0;
        for (&left, &band) in state.left.iter().zip(bands) {
            let cells = first..first + usize::from(left) + 1;
            first = cells.end;
            self.stretches.push(Stretch { cells, band: band.into(), taken: [0; LANES] });
        }
        self.offers.clear();
        self.offers.extend(state.offers.iter().map(|&half| Lanes::all(restored(half))));
        for cells in [&mut self.bids, &mut self.chances, &mut self.ways, &mut self.scaled] {
            cells.resize(first + 1, Lanes::ZERO);
        }
        // A finished width gets no bids, and must not keep another state's.
        self.stretches.iter().for_each(|stretch| self.bids[stretch.cells.start] = Lanes::ZERO);
        self.background.resize(first, 0.0);
        self.ticks =
            state.left.iter().map(|&left| Ticks::from(left) * (Ticks::from(left) + 36) / 5).sum();
    }

    /// Turns the chances gathered in `background` into offers, given those of the other candidates.
    /// They will not move again before the next survey, so they take one damped step now.
    #[inline(always)]
    pub fn fix_background<S: Simd>(&mut self, simd: S, followed: &[f32], sixteenths: i32) {
        for (((background, &followed), bid), offer) in
            self.background.iter_mut().zip(followed).zip(&self.bids).zip(&self.offers)
        {
            let all = *background + followed + f32::MIN_POSITIVE;
            *background *=
                (towards(offer.load(simd), Vector::splat(simd, all) / bid.load(simd), sixteenths)
                    / all)
                    .min(1e30)[0];
        }
    }

    /// One lane's offers, for a state that leaves `left`.
    pub fn offers_of(&self, lane: usize, left: &[u16]) -> Vec<u16> {
        let mut offers = Vec::with_capacity(left.iter().map(|&left| usize::from(left) + 1).sum());
        for (stretch, &left) in self.stretches.iter().zip(left) {
            let cells = &self.offers[stretch.cells.start..][..=usize::from(left)];
            offers.extend(cells.iter().map(|offer| halved(offer.0[lane])));
        }
        offers
    }
}

impl Beliefs {
    /// Works out the bids from the offers.
    #[inline(always)]
    pub fn bid<S: Simd>(&mut self, simd: S) {
        let zero = Vector::splat(simd, 0.0);
        let (mut ln_ways, mut parts) = (zero, zero);
        for stretch in self.stretches.iter().filter(|stretch| stretch.cells.len() > 1) {
            let (offers, bids) =
                (&self.offers[stretch.cells.clone()], &mut self.bids[stretch.cells.clone()]);
            count_ways(simd, offers, &mut self.scaled, &mut self.ways);
            let (ways, most) = (&mut self.ways[..offers.len()], offers.len() - 1);
            if stretch.band > 0 {
                for made in (1..=most).rev() {
                    for short in made.saturating_sub(stretch.band)..made {
                        let fewer = ways[short].load(simd);
                        ways[made].increase(fewer);
                    }
                }
            }
            bids.iter_mut().zip(ways.iter().rev()).for_each(|(bid, &rest)| *bid = rest);
            if stretch.taken != [0; LANES] {
                for (lane, &taken) in
                    stretch.taken.iter().enumerate().filter(|&(_, &taken)| taken > 0)
                {
                    let (possible, too_much) = bids.split_at_mut(most + 1 - usize::from(taken));
                    possible
                        .iter_mut()
                        .rev()
                        .zip(&*ways)
                        .for_each(|(bid, rest)| bid.0[lane] = rest.0[lane]);
                    too_much.iter_mut().for_each(|bid| bid.0[lane] = 0.0);
                }
            }
            let all_ways = bids[0].load(simd);
            let (share, mut own_parts) = (all_ways.recip(), zero);
            for (bid, offer) in bids.iter_mut().zip(offers) {
                let scaled = bid.load(simd) * share;
                bid.store(scaled);
                own_parts += scaled * offer.load(simd);
            }
            parts += own_parts;
            ln_ways += ln(all_ways);
        }
        (self.ln_ways, self.parts) = (Lanes::of(ln_ways), Lanes::of(parts));
    }

    /// Turns the gathered chances, which add up to `runs`, into the next offers, and clears them.
    /// Returns the logarithm of the estimate, which is not a number where there is no completion.
    #[inline(always)]
    pub fn update<S: Simd>(&mut self, runs: Vector<S>, sixteenths: i32) -> Vector<S> {
        let simd = runs.simd;
        let (mut brought, mut unseen) = (Vector::splat(simd, 1e-6), Vector::splat(simd, 0.0));
        for (((offer, bid), chance), &background) in
            self.offers.iter_mut().zip(&self.bids).zip(&mut self.chances).zip(&self.background)
        {
            let (bid, chance) = (bid.load(simd), std::mem::take(chance).load(simd));
            (brought, unseen) = (brought + chance, unseen + bid * background);
            offer.store(towards(offer.load(simd), chance / bid + background, sixteenths));
        }
        // At rest the widths expect as many parts as the candidates bring. Away from it, chances
        // grow exponentially; scaling them back keeps the estimate near its resting value.
        // The background's runs are not counted, but bring about four parts each.
        let parts = self.parts.load(simd);
        let excess = (brought + unseen) / (parts + 1e-6);
        self.ln_ways.load(simd) - parts + runs / excess * (ln(excess) + 1.0) + unseen * 0.25
    }
}

/// The weight of making each quantity from the offered parts: a compound Poisson recursion.
///
/// Two quantities are worked out at a time, which halves the loads.
#[inline(always)]
fn count_ways<S: Simd>(simd: S, offers: &[Lanes], scaled: &mut [Lanes], ways: &mut [Lanes]) {
    let (scaled, ways) = (&mut scaled[..=offers.len()], &mut ways[..=offers.len()]);
    for (part, (scaled, offer)) in scaled.iter_mut().zip(offers).enumerate() {
        scaled.store(offer.load(simd) * part as f32);
    }
    ways[0] = Lanes::all(1.0);
    for made in (1..offers.len()).step_by(2) {
        let (mut this, mut next) = (Vector::splat(simd, 0.0), Vector::splat(simd, 0.0));
        let mut larger = scaled[made + 1].load(simd);
        for (rest, part) in ways[..made].iter().zip(scaled[1..=made].iter().rev()) {
            let (rest, part) = (rest.load(simd), part.load(simd));
            (this, next, larger) = (this + rest * part, next + rest * larger, part);
        }
        let this = this * (1.0 / made as f32);
        ways[made].store(this);
        ways[made + 1].store((next + this * larger) * (1.0 / (made + 1) as f32));
    }
}

/// The expected use of the allowances, and of runs.
#[derive(Default)]
pub struct Expectation {
    pub runs: f32,
    pub mean: [f32; 2],
    pub square: [f32; 2],
}

impl Expectation {
    /// One Newton step towards the tension at which the expected use is what is spare.
    pub fn tension_for(&self, state: &State, thrift: f32) -> [f32; 2] {
        [0, 1].map(|which| {
            let (mean, spare, old) = (
                self.mean[which],
                state.spare[which] as f32 * [thrift, 1.0][which],
                state.tension[which],
            );
            if mean < 1e-6 || !mean.is_finite() {
                return old;
            }
            let step = (mean / spare).ln().clamp(-1.0, 1.0) * mean / self.square[which];
            (old + step).max(0.8 * old)
        })
    }
}
