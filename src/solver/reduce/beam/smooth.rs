//! Belief propagation on the side of the runs, where the patterns are too many to list.
//!
//! For each count, the reels of each width are taken as independent, *tilted* so that they fill
//! the jumbo on average and keep the limit on reels or widths. The normal distribution then says
//! what share of those mixes fit exactly (a saddle-point approximation).

use std::f32::consts::TAU;
use std::ops::Range;

use super::grid::Grid;
use super::list::Patterns;
use super::messages::{Expectation, Messages};
use super::model::{Allowances, Model};
use super::state::{Next, State};
use super::vector::*;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::Knapsack;
use crate::solver::effort::beam::{KNAPSACK_COUNTS, RUNS_A_KNAPSACK};
use crate::solver::problem::{JumboId, Lots, Run, Size, WidthId};
use crate::solver::reduce::lanes::Lanes;

/// A run is given at most this many reels of a width above the width's share of a jumbo.
const REELS_ABOVE_SHARE: usize = 5;
/// The average run is held this far below the limit on reels or widths.
const BELOW_THE_LIMIT: f32 = 0.5;
/// Keeps the normal distribution from collapsing where a mix is all but certain.
const LEAST_SPREAD: f32 = 1e-3;
/// The most that the tilt on load moves at a time.
const LONGEST_STEP: f32 = 4.0;
/// The tilt against the number of reels moves by this share of the crowding.
const CROWDING_STEP: f32 = 0.5;
/// Keep weights within a float's range: the most of each tilt, the least load that is divided by,
/// and the most runs of one count, in all and for each width.
const MOST_TILTS: [f32; 2] = [300.0, 12.0];
const LEAST_LOAD: f32 = 0.1;
const MOST_RUNS: (f32, f32) = (40.0, 0.25);
/// Below this a geometric distribution is as good as even.
const EVEN: f64 = 1e-3;

/// All runs of one count.
pub struct Layer {
    /// In cells, and what that stands for.
    pub count: u16,
    pub lots: Lots,
    pub terms: Range<usize>,
    pub most_room: Size,
    /// The cell of its count, where jumbos have a row.
    pub of_jumbos: Option<usize>,
    /// What each unused size takes from the logarithm of a run's weight.
    pub penalty: f32,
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
    a_size: f32,
    /// Messages far from rest would otherwise expect more runs than a float can hold.
    ln_most_runs: f32,
    /// For the layer in hand: the chance of some reels of a width, and the cell that it goes to.
    shares: Vec<(usize, Lanes)>,
}

/// The logarithm of the sum of `exp(-penalty * room)` for rooms from 0 to `most`, and their mean
/// and variance under that weight.
fn geometric(penalty: f64, most: f64) -> [f64; 3] {
    let rooms = most + 1.0;
    if penalty * rooms < EVEN {
        return [rooms.ln(), most / 2.0, (rooms * rooms - 1.0) / 12.0];
    }
    let (one, all) = (1.0 / penalty.exp_m1(), 1.0 / (penalty * rooms).exp_m1());
    [
        ((1.0 + one) / (1.0 + all)).ln(),
        one - rooms * all,
        one * (1.0 + one) - rooms * rooms * all * (1.0 + all),
    ]
}

impl Layer {
    /// `ln_weight` with the message of the jumbos' row, in lane 0.
    pub fn ln_weight_under(&self, messages: &Messages) -> f32 {
        let message = self.of_jumbos.map_or(1.0, |cell| messages.to_run[cell].0[0]);
        self.ln_weight + message.max(f32::MIN_POSITIVE).ln()
    }
}

impl Smooth {
    pub fn lay_out(
        &mut self,
        (model, grid, state): (&Model, &Grid, &State),
        multipliers: Allowances<f32>,
        ln_lambda: f32,
        long: u16,
        messages: &mut Messages,
    ) {
        let Patterns::Smooth(tilts) = &state.patterns else { return };
        let (rules, capacity) = (&model.problem.rules, model.problem.rules.capacity());
        self.counts_reels = rules.max_reels <= rules.max_distinct;
        self.limit = rules.max_distinct as f32;
        self.a_size = 1.0 / capacity.float() as f32;
        self.ln_most_runs = (MOST_RUNS.0 + MOST_RUNS.1 * state.left.len() as f32).ln();
        self.layers.clear();
        self.terms.clear();
        messages.background.fill(0.0);
        let load: Size = state
            .cells
            .iter()
            .zip(&rules.sizes)
            .map(|(&last, &size)| size * usize::from(last))
            .sum();
        let jumbos = (load / capacity).max(1);
        let priced = |costs: Allowances<f64>| {
            f64::from(multipliers[0]) * costs[0] + f64::from(multipliers[1]) * costs[1]
        };
        for count in grid.nearest(rules.min_count.float())..long {
            let (first, lots, mut reach) = (self.terms.len(), grid.lots(count), Size::ZERO);
            let most_room = model.most_room(state.used.spare, lots);
            for ((width, &last), stretch) in rules.ids().zip(&state.cells).zip(&messages.stretches)
            {
                if last >= count {
                    let most_reels = usize::from(last / count)
                        .min(rules.most_reels(width))
                        .min(usize::from(last) / jumbos + REELS_ABOVE_SHARE);
                    let (size, first_cell) = (rules.size(width), stretch.cells.start);
                    reach += size * most_reels;
                    self.terms.push(Term {
                        width,
                        size: size.float() as f32 * self.a_size,
                        first_cell,
                        most_reels,
                    });
                }
            }
            let row = rules.stock_row(JumboId::default());
            if row.is_some_and(|row| state.cells[row] < count) {
                return;
            }
            if most_room < Size::ZERO || reach + most_room < capacity {
                return;
            }
            let penalty = priced(model.of_room) * lots.float();
            let [ln_rooms, mean, variance] =
                geometric(penalty, most_room.float()).map(|moment| moment as f32);
            self.layers.push(Layer {
                count,
                lots,
                terms: first..self.terms.len(),
                most_room,
                of_jumbos: row.map(|row| messages.stretches[row].cells.start + usize::from(count)),
                penalty: penalty as f32,
                ln_weight: ln_lambda + (grid.grain as f32).ln() + model.handicap(lots)
                    - (priced(model.of_full) * lots.float()) as f32,
                rooms: [
                    ln_rooms,
                    mean * self.a_size,
                    variance.max(0.0) * self.a_size * self.a_size,
                ],
                tilts: tilts.get(self.layers.len()).copied().unwrap_or_default().map(Lanes::all),
                runs: 0.0,
            });
        }
    }

    /// Adds what lane 0 of the last gathering expects.
    pub fn add_to(&self, expected: &mut Expectation, model: &Model) {
        for layer in &self.layers {
            let (runs, lots, [_, mean, variance]) =
                (layer.runs, layer.lots.float() as f32, layer.rooms);
            expected.runs += runs;
            for which in 0..2 {
                let of_a_jumbo = lots * model.of_room[which] as f32 / self.a_size;
                let taken = lots * model.of_full[which] as f32 + of_a_jumbo * mean;
                expected.mean[which] += runs * taken;
                expected.variance[which] +=
                    runs * (taken * taken + variance * of_a_jumbo * of_a_jumbo);
            }
        }
    }

    /// The likeliest few runs of the counts that make the most, under the messages of lane 0. A
    /// knapsack finds them where exact fits are too rare for [`flips`](super::flips).
    pub fn likeliest_runs(
        &self,
        messages: &Messages,
        knapsack: &mut Knapsack,
        budget: &mut Budget,
    ) -> Vec<Next> {
        let mut layers: Vec<&Layer> = self.layers.iter().collect();
        let lots = |layer: &Layer| layer.runs * f32::from(layer.count);
        layers.sort_unstable_by(|a, b| lots(b).total_cmp(&lots(a)));
        let mut found = Vec::new();
        for (tried, layer) in layers.into_iter().enumerate() {
            if tried >= KNAPSACK_COUNTS[0] && !found.is_empty() || tried >= KNAPSACK_COUNTS[1] {
                break;
            }
            let (terms, a_load) = (&self.terms[layer.terms.clone()], layer.penalty / self.a_size);
            let value = |width: WidthId, reels: usize| {
                let term = &terms[terms.partition_point(|term| term.width < width)];
                let message =
                    messages.to_run[term.first_cell + reels * usize::from(layer.count)].0[0];
                f64::from(message.max(f32::MIN_POSITIVE).ln() + a_load * term.size * reels as f32)
            };
            let widths = terms.iter().map(|term| (term.width, term.most_reels));
            if !knapsack.set_by_reels(widths, value, Some(layer.most_room), budget) {
                break;
            }
            found.extend(knapsack.near_the_best(RUNS_A_KNAPSACK, budget).into_iter().map(
                |(pattern, value)| {
                    let marginal = (layer.ln_weight_under(messages) - a_load + value as f32)
                        .exp()
                        .max(f32::MIN_POSITIVE);
                    Next { run: Run { pattern, count: layer.lots }, marginal }
                },
            ));
        }
        found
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

/// Adds the runs' marginals to the cells, moves the tilts one step, and returns the sum of them.
#[inline(always)]
pub fn gather<S: Simd>(simd: S, smooth: &mut Smooth, messages: &mut Messages) -> Vector<S> {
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
                tilt = (tilt * step).min(HUGE);
                let weight = (messages.to_run[cell].load(simd) * tilt).min(HUGE);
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
        let ln_density = (gap * step + ln(spread * (TAU / (smooth.a_size * smooth.a_size)))) * -0.5;
        let ln_tilts = on_number * limit - on_load * (1.0 - room);
        if let Some(cell) = layer.of_jumbos {
            ln_mixes += ln(messages.to_run[cell].load(simd).max(f32::MIN_POSITIVE));
            smooth.shares.push((cell, Lanes::all(1.0)));
        }
        let runs = exp((ln_mixes + ln_tilts + ln_density + (layer.ln_weight + ln_rooms))
            .min(smooth.ln_most_runs));
        for (cell, chance) in &smooth.shares {
            messages.marginals[*cell].increase(chance.load(simd) * runs);
        }
        all_runs += runs;
        // The load will move by `gap`, and the number with it.
        let crowding = number / load.max(LEAST_LOAD) * (1.0 - room) - limit;
        let next_on_number =
            (on_number + crowding.min(1.0).max(-1.0) * CROWDING_STEP).max(0.0).min(MOST_TILTS[1]);
        let next_on_load =
            (on_load + step + (next_on_number - on_number) * number).min(MOST_TILTS[0]);
        (layer.tilts, layer.runs) = ([Lanes::of(next_on_load), Lanes::of(next_on_number)], runs[0]);
    }
    all_runs
}
