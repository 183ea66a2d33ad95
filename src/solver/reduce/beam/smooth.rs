//! The candidates' side of the beliefs, where the patterns are too many to list.
//!
//! For each count, the reels of each width are taken as independent, *tilted* so that they fill
//! the jumbo on average and keep the limit on reels or widths. The normal distribution then says
//! what share of those mixes fit exactly (a saddle-point approximation).

use std::f32::consts::TAU;
use std::ops::Range;

use super::belief::{Beliefs, Expectation};
use super::state::{Patterns, State};
use super::stock::Stock;
use super::vector::*;
use crate::model::Ticks;
use crate::solver::problem::{Size, WidthId};
use crate::solver::reduce::lanes::Lanes;

/// A run is given at most this many reels of a width above the width's share of a jumbo.
const REELS_ABOVE_SHARE: usize = 5;
/// The average run is held this far below the limit on reels or widths.
const BELOW_THE_LIMIT: f32 = 0.5;
/// Keeps the normal distribution from collapsing where a mix is all but certain.
const LEAST_SPREAD: f32 = 1e-3;
/// The most that the tilt on load moves at a time.
const LONGEST_STEP: f32 = 4.0;

/// All runs of one count.
pub struct Layer {
    pub count: u16,
    pub terms: Range<usize>,
    pub most_room: Size,
    /// What each unused size takes from the logarithm of a run's weight.
    pub strain: f32,
    /// The logarithm of the weight of a full run.
    pub ln_weight: f32,
    /// Over the rooms that a run may leave: the logarithm of their weight, their mean and variance.
    rooms: [f32; 3],
    /// On load, as a share of the capacity; and against the number of reels or widths.
    pub tilts: [Lanes; 2],
    /// The expected number of such runs.
    pub runs: f32,
}

/// A width that runs of some count can make.
pub struct Term {
    pub width: WidthId,
    /// As a share of the capacity.
    pub size: f32,
    pub first_cell: usize,
    pub most_reels: usize,
}

#[derive(Default)]
pub struct Smooth {
    pub layers: Vec<Layer>,
    pub terms: Vec<Term>,
    /// Whether the second tilt counts reels, rather than distinct widths; and their limit.
    pub counts_reels: bool,
    pub limit: f32,
    /// One size, as a share of the capacity.
    grain: f32,
    /// Beliefs far from rest would otherwise expect more runs than a float can hold.
    ln_most_runs: f32,
    /// For the layer in hand: the chance of some reels of a width, and the cell that it goes to.
    shares: Vec<(usize, Lanes)>,
}

/// The logarithm of the sum of `exp(-strain * room)` for rooms from 0 to `most`, and their mean
/// and variance under that weight.
fn geometric(strain: f64, most: f64) -> [f64; 3] {
    let rooms = most + 1.0;
    if strain * rooms < 1e-3 {
        return [rooms.ln(), most / 2.0, (rooms * rooms - 1.0) / 12.0];
    }
    let (one, all) = (1.0 / strain.exp_m1(), 1.0 / (strain * rooms).exp_m1());
    [
        ((1.0 + one) / (1.0 + all)).ln(),
        one - rooms * all,
        one * (1.0 + one) - rooms * rooms * all * (1.0 + all),
    ]
}

impl Smooth {
    pub fn lay_out(
        &mut self,
        stock: &Stock,
        state: &State,
        tension: [f32; 2],
        ln_lambda: f32,
        beliefs: &mut Beliefs,
    ) {
        let Patterns::Smooth(tilts) = &state.patterns else { return };
        let (rules, (of_full, of_size)) = (&stock.problem.rules, stock.cost_of_room);
        self.counts_reels = rules.max_reels <= rules.max_distinct;
        self.limit = rules.max_distinct as f32;
        self.grain = 1.0 / rules.capacity as f32;
        self.ln_most_runs = (40.0 + state.left.len() as f32 / 4.0).ln();
        self.layers.clear();
        self.terms.clear();
        beliefs.background.fill(0.0);
        let load: Size =
            state.left.iter().zip(&rules.sizes).map(|(&left, size)| Size::from(left) * size).sum();
        let jumbos = (load / rules.capacity).max(1) as usize;
        for count in stock.min_count.. {
            let (first, most_room, mut reach) =
                (self.terms.len(), stock.most_room(state.spare, count), 0);
            for ((width, &left), stretch) in rules
                .ids()
                .zip(&state.left)
                .zip(&beliefs.stretches)
                .filter(|((_, left), _)| **left >= count)
            {
                let size = rules.size(width);
                let most_reels = usize::from(left / count)
                    .min((rules.capacity / size) as usize)
                    .min(rules.max_reels)
                    .min(usize::from(left) / jumbos + REELS_ABOVE_SHARE);
                reach += size * most_reels as Size;
                self.terms.push(Term {
                    width,
                    size: size as f32 * self.grain,
                    first_cell: stretch.cells.start,
                    most_reels,
                });
            }
            if most_room < 0 || reach + most_room < rules.capacity {
                return;
            }
            let tension = tension.map(|tension| f64::from(tension) * f64::from(count));
            let [ln_rooms, mean, variance] =
                geometric(tension[0] * of_size, most_room as f64).map(|moment| moment as f32);
            self.layers.push(Layer {
                count,
                terms: first..self.terms.len(),
                most_room,
                strain: (tension[0] * of_size) as f32,
                ln_weight: ln_lambda + stock.handicap(count)
                    - (tension[0] * of_full + tension[1] * stock.second_cost) as f32,
                rooms: [ln_rooms, mean * self.grain, variance.max(0.0) * self.grain * self.grain],
                tilts: tilts.get(self.layers.len()).copied().unwrap_or_default().map(Lanes::all),
                runs: 0.0,
            });
        }
    }

    /// From lane 0 of the last gathering.
    pub fn expectation(&self, stock: &Stock) -> Expectation {
        let mut expected = Expectation::default();
        let (of_full, of_jumbo) =
            (stock.cost_of_room.0 as f32, stock.cost_of_room.1 as f32 / self.grain);
        for layer in &self.layers {
            let (runs, count, [_, mean, variance]) =
                (layer.runs, f32::from(layer.count), layer.rooms);
            let used = [count * (of_full + of_jumbo * mean), count * stock.second_cost as f32];
            expected.runs += runs;
            expected.mean = [0, 1].map(|which| expected.mean[which] + runs * used[which]);
            expected.square =
                [0, 1].map(|which| expected.square[which] + runs * used[which] * used[which]);
            expected.square[0] += runs * variance * (count * of_jumbo).powi(2);
        }
        expected
    }

    pub fn tilts_of(&self, lane: usize) -> Patterns {
        Patterns::Smooth(
            self.layers.iter().map(|layer| layer.tilts.map(|tilt| tilt.0[lane])).collect(),
        )
    }

    pub fn ticks_to_gather(&self) -> Ticks {
        let ticks = |term: &Term| 3 * (4 + term.most_reels);
        (self.terms.iter().map(ticks).sum::<usize>() + 60 * self.layers.len()) as Ticks
    }
}

/// Adds the runs' chances to the cells, moves the tilts one step, and returns the sum of the chances.
#[inline(always)]
pub fn gather<S: Simd>(simd: S, smooth: &mut Smooth, beliefs: &mut Beliefs) -> Vector<S> {
    let (zero, one) = (Vector::splat(simd, 0.0), Vector::splat(simd, 1.0));
    let (mut all_runs, limit) = (zero, smooth.limit - BELOW_THE_LIMIT);
    for layer in &mut smooth.layers {
        let (on_load, on_number) = (layer.tilts[0].load(simd), layer.tilts[1].load(simd));
        let (mut ln_mixes, mut load, mut spread, mut number) = (zero, zero, zero, zero);
        let (first_tilt, reel_tilt) =
            if smooth.counts_reels { (one, on_number) } else { (exp(-on_number), zero) };
        smooth.shares.clear();
        for term in &smooth.terms[layer.terms.clone()] {
            let (step, first) = (exp(on_load * term.size - reel_tilt), smooth.shares.len());
            let (mut tilt, mut all, mut reels, mut squares) = (first_tilt, one, zero, zero);
            for many in 1..=term.most_reels {
                let cell = term.first_cell + many * usize::from(layer.count);
                tilt = (tilt * step).min(1e30);
                let weight = (beliefs.bids[cell].load(simd) * tilt).min(1e30);
                (all, reels, squares) = (
                    all + weight,
                    reels + weight * many as f32,
                    squares + weight * (many * many) as f32,
                );
                smooth.shares.push((cell, Lanes::of(weight)));
            }
            let share = all.recip();
            for (_, chance) in &mut smooth.shares[first..] {
                chance.store(chance.load(simd) * share);
            }
            let reels = reels * share;
            ln_mixes += ln(all);
            load += reels * term.size;
            number += if smooth.counts_reels { reels } else { one - share };
            spread += (squares * share - reels * reels) * (term.size * term.size);
        }
        let [ln_rooms, room, room_spread] = layer.rooms;
        let spread = spread.max(0.0) + (room_spread + LEAST_SPREAD);
        let gap = -load + (1.0 - room);
        let step = (gap / spread).max(-LONGEST_STEP).min(LONGEST_STEP);
        let ln_density = (gap * step + ln(spread * (TAU / (smooth.grain * smooth.grain)))) * -0.5;
        let ln_tilts = on_number * limit - on_load * (1.0 - room);
        let runs = exp((ln_mixes + ln_tilts + ln_density + (layer.ln_weight + ln_rooms))
            .min(smooth.ln_most_runs));
        for (cell, chance) in &smooth.shares {
            beliefs.chances[*cell].increase(chance.load(simd) * runs);
        }
        all_runs += runs;
        // The load will move by `gap`, and the number with it.
        let crowding = number / load.max(0.1) * (1.0 - room) - limit;
        let next_on_number = (on_number + crowding.min(1.0).max(-1.0) * 0.5).max(0.0).min(12.0);
        let next_on_load = (on_load + step + (next_on_number - on_number) * number).min(300.0);
        (layer.tilts, layer.runs) = ([Lanes::of(next_on_load), Lanes::of(next_on_number)], runs[0]);
    }
    all_runs
}
