//! Belief propagation, on the side of the widths. `listed` and `smooth` are the side of the runs.
//!
//! `to_width[q]` is the weight with which the candidate runs would make exactly `q` of a width.
//! `to_run[q]` is how much more likely the width is to come out even, given a part of `q`. A
//! candidate's marginal is its weight times `to_run` of each of its parts.

use std::ops::Range;

use super::grid::{Grid, ticks_of};
use super::model::{Allowances, Model, PAPER};
use super::state::State;
use super::vector::*;
use crate::solver::budget::Ticks;
use crate::solver::reduce::lanes::{LANES, Lanes};

/// The background's runs are not counted, but bring about four parts each.
const RUNS_A_PART: f32 = 0.25;
/// Keeps a quotient finite where nothing is left to make.
const TINY: f32 = 1e-6;
/// The weights within a band span no more than this logarithm, to stay in a float's range.
const STEEPEST_BAND: f32 = 30.0;
/// A multiplier keeps at least this of itself in one step.
const SLOWEST_FALL: f32 = 0.8;

/// A row's place in the messages.
#[derive(Clone)]
pub struct Stretch {
    /// One cell for each quantity from 0 to the most that is left.
    pub cells: Range<usize>,
    /// How far short of the most it may end, and the paper that each cell short saves.
    band: usize,
    price: f32,
    /// What each lane's run makes of it.
    pub taken: [u16; LANES],
}

/// The messages of eight children of one state.
#[derive(Default)]
pub struct Messages {
    pub stretches: Vec<Stretch>,
    pub to_run: Vec<Lanes>,
    /// For each cell, the sum of the marginals of the candidates that make it.
    pub marginals: Vec<Lanes>,
    /// The part of `to_width` that comes from candidates too unlikely to follow.
    pub background: Vec<f32>,
    /// What a sweep costs on this side.
    pub ticks: Ticks,
    /// Over all rows: the logarithm of their ways, and the parts that they expect.
    ln_ways: Lanes,
    parts: Lanes,
    multiplier: f32,
    to_width: Vec<Lanes>,
    ways: Vec<Lanes>,
    scratch: Vec<Lanes>,
    weights: Vec<f32>,
}

/// The expected number of runs, and use of the allowances.
#[derive(Default)]
pub struct Expectation {
    pub runs: f32,
    /// What those runs make of the rows.
    pub parts: f32,
    pub mean: Allowances<f32>,
    pub variance: Allowances<f32>,
}

impl Messages {
    /// Puts `state` itself in every lane, under these `multipliers`.
    pub fn load(
        &mut self,
        state: &State,
        model: &Model,
        grid: &Grid,
        multipliers: Allowances<f32>,
    ) {
        self.stretches.clear();
        let mut first = 0;
        for ((&last, &band), price) in state.cells.iter().zip(&grid.bands).zip(&model.prices.of_row)
        {
            let (cells, price) =
                (first..first + usize::from(last) + 1, (price * grid.grain as f64) as f32);
            first = cells.end;
            self.stretches.push(Stretch { cells, band: band.into(), price, taken: [0; LANES] });
        }
        self.multiplier = multipliers[PAPER];
        self.to_width.clear();
        self.to_width.extend(state.to_width.iter().map(|&half| Lanes::all(restored(half))));
        for cells in [&mut self.to_run, &mut self.marginals, &mut self.ways, &mut self.scratch] {
            cells.resize(first + 1, Lanes::ZERO);
        }
        // A finished row sends nothing, and must not keep another state's message.
        self.stretches.iter().for_each(|stretch| self.to_run[stretch.cells.start] = Lanes::ZERO);
        self.background.resize(first, 0.0);
        self.ticks = state.cells.iter().map(|&last| ticks_of(last.into())).sum();
    }

    /// Turns the marginals gathered in `background` into messages, given those of the candidates
    /// that are followed. They will not move again before the next survey, so they take one damped
    /// step now.
    #[inline(always)]
    pub fn fix_background<S: Simd>(&mut self, simd: S, followed: &[f32], damping: i32) {
        for (((background, &followed), to_run), to_width) in
            self.background.iter_mut().zip(followed).zip(&self.to_run).zip(&self.to_width)
        {
            let all = *background + followed + f32::MIN_POSITIVE;
            let next =
                towards(to_width.load(simd), Vector::splat(simd, all) / to_run.load(simd), damping);
            *background *= (next / all).min(HUGE)[0];
        }
    }

    /// The parts that the rows of lane 0 expect.
    pub fn parts(&self) -> f32 {
        self.parts.0[0]
    }

    /// One lane's `to_width`, for a state that leaves `cells`.
    pub fn to_width_of(&self, lane: usize, cells: &[u16]) -> Vec<u16> {
        let mut halves = Vec::with_capacity(cells.iter().map(|&last| usize::from(last) + 1).sum());
        for (stretch, &last) in self.stretches.iter().zip(cells) {
            let message = &self.to_width[stretch.cells.start..][..=usize::from(last)];
            halves.extend(message.iter().map(|cell| halved(cell.0[lane])));
        }
        halves
    }

    /// Works out `to_run` from `to_width`. Adds what lane 0 spends on surplus to `expected`.
    #[inline(always)]
    pub fn send_to_runs<S: Simd>(&mut self, simd: S, mut expected: Option<&mut Expectation>) {
        let zero = Vector::splat(simd, 0.0);
        let (mut ln_ways, mut parts) = (zero, zero);
        for stretch in self.stretches.iter().filter(|own| own.cells.len() > 1 || own.band > 0) {
            let (to_width, to_run) =
                (&self.to_width[stretch.cells.clone()], &mut self.to_run[stretch.cells.clone()]);
            count_ways(simd, to_width, &mut self.scratch, &mut self.ways);
            let (ways, most) = (&mut self.ways[..to_width.len()], to_width.len() - 1);
            if stretch.band > 0 {
                stretch.weigh_band(self.multiplier, &mut self.weights);
                if let Some(expected) = &mut expected {
                    stretch.expect_surplus(ways, &self.weights, expected);
                }
                sum_over_band(simd, ways, &self.weights, &mut self.scratch);
            }
            to_run.iter_mut().zip(ways.iter().rev()).for_each(|(cell, &rest)| *cell = rest);
            if stretch.taken != [0; LANES] {
                for (lane, &taken) in
                    stretch.taken.iter().enumerate().filter(|&(_, &taken)| taken > 0)
                {
                    let (possible, too_much) = to_run.split_at_mut(most + 1 - usize::from(taken));
                    let rests = possible.iter_mut().rev().zip(&*ways);
                    rests.for_each(|(cell, rest)| cell.0[lane] = rest.0[lane]);
                    too_much.iter_mut().for_each(|cell| cell.0[lane] = 0.0);
                }
            }
            let all_ways = to_run[0].load(simd);
            let (share, mut own_parts) = (all_ways.recip(), zero);
            for (cell, from_runs) in to_run.iter_mut().zip(to_width) {
                let scaled = cell.load(simd) * share;
                cell.store(scaled);
                own_parts += scaled * from_runs.load(simd);
            }
            parts += own_parts;
            ln_ways += ln(all_ways);
        }
        (self.ln_ways, self.parts) = (Lanes::of(ln_ways), Lanes::of(parts));
    }

    /// Turns the gathered marginals, which add up to `runs`, into the next `to_width`, and clears
    /// them. Returns Bethe's estimate of `ln_z`, which is not a number where there is no completion.
    #[inline(always)]
    pub fn send_to_widths<S: Simd>(&mut self, runs: Vector<S>, damping: i32) -> Vector<S> {
        let simd = runs.simd;
        let (mut brought, mut unseen) = (Vector::splat(simd, TINY), Vector::splat(simd, 0.0));
        for (((to_width, to_run), marginal), &background) in self
            .to_width
            .iter_mut()
            .zip(&self.to_run)
            .zip(&mut self.marginals)
            .zip(&self.background)
        {
            let (to_run, marginal) = (to_run.load(simd), std::mem::take(marginal).load(simd));
            (brought, unseen) = (brought + marginal, unseen + to_run * background);
            to_width.store(towards(to_width.load(simd), marginal / to_run + background, damping));
        }
        // At rest the widths expect as many parts as the candidates bring. Away from it, marginals
        // grow exponentially; scaling them back keeps the estimate near its resting value.
        let parts = self.parts.load(simd);
        let excess = (brought + unseen) / (parts + TINY);
        self.ln_ways.load(simd) - parts + runs / excess * (ln(excess) + 1.0) + unseen * RUNS_A_PART
    }
}

impl Stretch {
    /// The weight of ending each number of cells short. It is 1 at the cheaper end of the band.
    fn weigh_band(&self, multiplier: f32, weights: &mut Vec<f32>) {
        let steepest = STEEPEST_BAND / self.band as f32;
        let rate = (multiplier * self.price).clamp(-steepest, steepest);
        let (first, step) = ((-rate.max(0.0) * self.band as f32).exp(), rate.exp());
        weights.clear();
        weights.extend(
            std::iter::successors(Some(first), |last| Some(last * step)).take(self.band + 1),
        );
    }

    fn expect_surplus(&self, ways: &[Lanes], weights: &[f32], expected: &mut Expectation) {
        let mut sums = [f32::MIN_POSITIVE, 0.0, 0.0];
        for (short, (ways, weight)) in ways.iter().rev().zip(weights).enumerate() {
            let cells = if self.price < 0.0 { short } else { self.band - short };
            let (weight, paper) = (ways.0[0] * weight, self.price.abs() * cells as f32);
            sums = [sums[0] + weight, sums[1] + weight * paper, sums[2] + weight * paper * paper];
        }
        let mean = sums[1] / sums[0];
        expected.mean[PAPER] += mean;
        expected.variance[PAPER] += (sums[2] / sums[0] - mean * mean).max(0.0);
    }
}

/// The weight of making each quantity from the parts of `to_width`: a compound Poisson recursion.
///
/// Two quantities are worked out at a time, which halves the loads.
#[inline(always)]
fn count_ways<S: Simd>(simd: S, to_width: &[Lanes], scaled: &mut [Lanes], ways: &mut [Lanes]) {
    let (scaled, ways) = (&mut scaled[..=to_width.len()], &mut ways[..=to_width.len()]);
    for (part, (scaled, weight)) in scaled.iter_mut().zip(to_width).enumerate() {
        scaled.store(weight.load(simd) * part as f32);
    }
    ways[0] = Lanes::all(1.0);
    for made in (1..to_width.len()).step_by(2) {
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

/// Replaces each of `ways` by the sum of it and those before it, under geometric `weights`.
///
/// The quantities are taken in blocks as long as the band. Each window is then the head of one
/// block and the tail of the one before, so the work is linear and nothing is subtracted.
#[inline(always)]
fn sum_over_band<S: Simd>(simd: S, ways: &mut [Lanes], weights: &[f32], tails: &mut [Lanes]) {
    let (length, step, zero) = (weights.len(), weights[1] / weights[0], Vector::splat(simd, 0.0));
    for (block, tails) in ways.chunks_exact(length).zip(tails.chunks_mut(length)) {
        let (mut tail, mut power) = (zero, 1.0);
        for (ways, cell) in block.iter().zip(tails).rev() {
            (tail, power) = (tail + ways.load(simd) * power, power * step);
            cell.store(tail);
        }
    }
    for (number, block) in ways.chunks_mut(length).enumerate() {
        let mut head = zero;
        for (place, ways) in block.iter_mut().enumerate() {
            head = head * step + ways.load(simd) * weights[0];
            let reaches_back = number > 0 && place + 1 < length;
            let tail = || tails[(number - 1) * length + place + 1].load(simd) * weights[place + 1];
            ways.store(if reaches_back { head + tail() } else { head });
        }
    }
}

impl Expectation {
    /// Scales the runs to bring as many `parts` as the rows expect. Away from rest their marginals
    /// are far off, but mostly by one factor.
    pub fn scale_to(&mut self, parts: f32) {
        let factor = parts / self.parts;
        if factor.is_normal() {
            (self.runs, self.parts) = (self.runs * factor, parts);
            self.mean.iter_mut().chain(&mut self.variance).for_each(|own| *own *= factor);
        }
    }

    /// One Newton step towards the multipliers at which the expected use is `planned`.
    pub fn multipliers_for(
        &self,
        planned: Allowances<f32>,
        old: Allowances<f32>,
    ) -> Allowances<f32> {
        [0, 1].map(|which| {
            let (mean, old) = (self.mean[which], old[which]);
            if mean < TINY || !mean.is_finite() || self.variance[which] <= 0.0 {
                return old;
            }
            let step = (mean / planned[which]).ln().clamp(-1.0, 1.0) * mean / self.variance[which];
            (old + step).max(SLOWEST_FALL * old)
        })
    }
}
