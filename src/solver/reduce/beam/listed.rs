//! Belief propagation on the side of the runs, where the patterns are on a list.

use super::candidates::{Candidate, Candidates};
use super::cuts::Binding;
use super::grid::Grid;
use super::list::{Item, List, MOST_DISTINCT};
use super::messages::{Expectation, Messages};
use super::model::{Allowances, Model};
use super::state::State;
use super::vector::*;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::problem::Lots;
use crate::solver::reduce::lanes::{LANES, Lanes};

const FIRST_COUNTS: Lanes = Lanes([1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]);
/// What is spare is stretched by this, so that rounding to a short float refuses nothing.
pub const ROUNDING: f32 = 1.0001;
/// A smaller penalty changes no weight.
const NO_PENALTY: f32 = 1e-9;
/// A candidate with a smaller marginal does not help to choose the pivot.
const TELLING: f32 = 0.002;

/// An item with a count, and the chance that it is in the completion.
#[derive(Clone, Copy)]
pub struct Likely {
    pub item: u32,
    pub count: Lots,
    pub marginal: f32,
}

/// Where the survey keeps one entry's messages, eight counts to a block.
#[derive(Clone, Copy)]
struct Track {
    first_block: u32,
    /// The largest count that its row allows, in lots and in cells.
    lots: u32,
    /// See [`Model::tidy_counts`].
    tidy: u64,
    most: u16,
    first_cell: u16,
    reels: u16,
}

/// The candidates of one state.
#[derive(Default)]
pub struct Listed {
    pub usable: Vec<u32>,
    /// For each of those, its largest count.
    pub most_lots: Vec<u32>,
    pub candidates: Candidates,
    pub likely: Vec<Likely>,
    tracks: Vec<Track>,
    /// The messages of a block, and the marginals of the candidates too unlikely to follow.
    blocks: Vec<(Lanes, Lanes)>,
    /// For each cell, the marginals of the candidates that are followed.
    followed: Vec<f32>,
    /// For each row, the sum of the squares of its candidates' marginals.
    sharpness: Vec<f32>,
}

/// What a survey is of.
pub struct Survey<'a> {
    pub model: &'a Model<'a>,
    pub grid: &'a Grid,
    pub state: &'a State,
    pub list: &'a List,
    pub usable: &'a [u32],
    pub ln_lambda: f32,
    pub damping: i32,
    /// Candidates below this marginal go into the background.
    pub negligible: f32,
    pub binding: Option<&'a Binding>,
}

/// Finds the runs that a state can still use, and their marginals under the messages of lane 0.
#[inline(always)]
pub fn survey<S: Simd>(
    simd: S,
    listed: &mut Listed,
    of: &Survey<'_>,
    messages: &mut Messages,
    expected: &mut Expectation,
    budget: &mut Budget,
) {
    let Survey { model, grid, state, list, .. } = *of;
    listed.lay_out(of, messages);
    let (rules, spare) = (&model.problem.rules, state.used.spare.map(|own| own as f32 * ROUNDING));
    let (zero, first_counts) = (Vector::splat(simd, 0.0), FIRST_COUNTS.load(simd));
    let (mut runs, mut parts, mut mean, mut variance) = (zero, zero, [zero; 2], [zero; 2]);
    let (grain, is_later) = (grid.grain as f32, first_counts.simd_gt(1.0));
    let (lambda, single) = (of.ln_lambda.exp() * grain, model.single_handicap.exp());
    let (min_count, tighter) = (f32::from(grid.nearest(rules.min_count.float())), model.tighter());
    let blocks = if grid.is_exact() && rules.min_count > Lots::ONE { 4 } else { 0 };
    let handicaps: Vec<Lanes> = (0..blocks)
        .map(|block| {
            Lanes(std::array::from_fn(|lane| {
                model.handicap(Lots((block * LANES + lane + 1) as i64)).exp()
            }))
        })
        .collect();
    for places in of.usable.chunks(256) {
        let mut ticks = 4 * places.len() as Ticks;
        for &place in places {
            let item = &list.items[place as usize];
            let tracks = || item.entries().iter().map(|&entry| listed.tracks[usize::from(entry)]);
            let mut lots =
                tracks().fold(rules.max_count.0 as u32, |most, track| most.min(track.lots));
            for (cost, spare) in item.costs.into_iter().zip(spare) {
                if cost * lots as f32 > spare {
                    lots = (spare / cost) as u32;
                }
            }
            if let Some(binding) = of.binding.filter(|_| lots > 0) {
                let mut taken = binding.of_allowance[0].load(simd) * item.costs[0]
                    + binding.of_allowance[1].load(simd) * item.costs[1];
                for (row, reels) in list.rows(item) {
                    taken += binding.of_row[row].load(simd) * reels as f32;
                }
                let most =
                    taken.to_array().into_iter().fold(0.0, |a: f32, b| if b > a { b } else { a });
                if most * lots as f32 > 1.0 {
                    lots = most.recip() as u32;
                }
            }
            if rules.min_count > Lots::ONE && lots < 63 {
                let tidy = tracks().fold(u64::MAX >> (63 - lots), |all, track| all & track.tidy);
                lots = tidy.checked_ilog2().unwrap_or(0);
            }
            if i64::from(lots) < rules.min_count.0 {
                continue;
            }
            let penalty =
                state.multipliers[0] * item.costs[0] + state.multipliers[1] * item.costs[1];
            // The first cell may stand for fewer counts than the others, and for smaller ones.
            let (most, first_count, first_weight) = if grid.is_exact() {
                (lots as u16, 1.0, lambda * single)
            } else {
                let counts = (lots as f32).min(penalty.recip().max(1.0)).min(grain);
                let most =
                    tracks().fold(grid.nearest(lots.into()), |most, track| most.min(track.most));
                (
                    most,
                    if counts < grain { counts.midpoint(1.0) } else { grain },
                    lambda * counts / grain,
                )
            };
            listed.usable.push(place);
            listed.most_lots.push(lots);
            for block in 0..usize::from(most).div_ceil(LANES) {
                let cells = first_counts + (block * LANES) as f32;
                let (mut counts, mut weight) = (cells * grain, Vector::splat(simd, lambda));
                if let Some(factors) = handicaps.get(block) {
                    weight *= factors.load(simd);
                }
                if block == 0 {
                    counts = is_later.select(counts, Vector::splat(simd, first_count));
                    weight = is_later.select(weight, Vector::splat(simd, first_weight));
                }
                weight = (cells.simd_ge(min_count) & cells.simd_le(f32::from(most)))
                    .select(weight, zero);
                if penalty > NO_PENALTY {
                    weight *= exp(counts * -penalty);
                }
                let mut marginal = weight;
                for &entry in item.entries() {
                    let first = listed.tracks[usize::from(entry)].first_block as usize;
                    marginal *= listed.blocks[first + block].0.load(simd);
                }
                let is_likely = marginal.simd_gt(of.negligible);
                let unlikely = is_likely.select(zero, marginal);
                for &entry in item.entries() {
                    let first = listed.tracks[usize::from(entry)].first_block as usize;
                    listed.blocks[first + block].1.increase(unlikely);
                }
                runs += marginal;
                parts += marginal * item.entries().len() as f32;
                for which in 0..2 {
                    let taken = counts * item.costs[which];
                    mean[which] += marginal * taken;
                    variance[which] += marginal * taken * taken;
                }
                ticks += 14;
                let mut likely = is_likely.to_bitmask();
                while likely != 0 {
                    let lane = likely.trailing_zeros() as usize % LANES;
                    likely &= likely - 1;
                    let (cell, count) = ((block * LANES + lane + 1) as u16, counts[lane]);
                    let costs = [tighter, 1 - tighter].map(|which| item.costs[which] * count);
                    listed.follow(item, cell, marginal[lane], weight[lane], costs);
                    listed.likely.push(Likely {
                        item: place,
                        count: Lots(count as i64),
                        marginal: marginal[lane],
                    });
                    ticks += 20;
                }
            }
        }
        if !budget.spend(ticks) {
            break;
        }
    }
    listed.gather_background(messages);
    messages.fix_background(simd, &listed.followed, of.damping);
    budget.spend(25 * listed.blocks.len() as Ticks);
    (expected.runs, expected.parts) = (Lanes::of(runs).sum(), Lanes::of(parts).sum());
    for which in 0..2 {
        expected.mean[which] += Lanes::of(mean[which]).sum();
        expected.variance[which] += Lanes::of(variance[which]).sum();
    }
}

impl Listed {
    fn lay_out(&mut self, of: &Survey, messages: &Messages) {
        self.tracks.clear();
        self.blocks.clear();
        let is_strict = of.model.problem.rules.min_count > Lots::ONE;
        for entry in &of.list.entries {
            let (row, reels) = (usize::from(entry.row), usize::from(entry.reels));
            let cells = messages.stretches[row].cells.clone();
            let (first_block, most) = (self.blocks.len(), (cells.len() - 1) / reels);
            self.tracks.push(Track {
                first_block: first_block as u32,
                lots: (of.state.left[row] / reels).0.min(u32::MAX.into()) as u32,
                tidy: if is_strict {
                    of.model.tidy_counts(row, of.state.left[row], reels)
                } else {
                    0
                },
                most: most as u16,
                first_cell: cells.start as u16,
                reels: entry.reels,
            });
            self.blocks.resize(first_block + most.div_ceil(LANES), (Lanes::ZERO, Lanes::ZERO));
            for count in 0..most {
                self.blocks[first_block + count / LANES].0.0[count % LANES] =
                    messages.to_run[cells.start + (count + 1) * reels].0[0];
            }
        }
        self.candidates.clear();
        self.followed.clear();
        self.followed.resize(messages.to_run.len(), 0.0);
        self.usable.clear();
        self.most_lots.clear();
        self.likely.clear();
    }

    #[inline(always)]
    fn follow(
        &mut self,
        item: &Item,
        count: u16,
        marginal: f32,
        weight: f32,
        costs: Allowances<f32>,
    ) {
        let mut cells = [0; MOST_DISTINCT];
        for (cell, &entry) in cells.iter_mut().zip(item.entries()) {
            let track = self.tracks[usize::from(entry)];
            *cell = track.first_cell + track.reels * count;
            self.followed[usize::from(*cell)] += marginal;
        }
        self.candidates.add(item.entries().len(), Candidate { cells, weight, costs });
    }

    fn gather_background(&self, messages: &mut Messages) {
        messages.background.fill(0.0);
        for track in &self.tracks {
            for count in 0..usize::from(track.most) {
                let cell = usize::from(track.first_cell) + (count + 1) * usize::from(track.reels);
                messages.background[cell] +=
                    self.blocks[track.first_block as usize + count / LANES].1.0[count % LANES];
            }
        }
    }

    /// Keeps the likely runs that make the width with the fewest good options. Every completion
    /// holds some run of that width, so the children hardly overlap.
    pub fn keep_those_of_the_pivot(&mut self, model: &Model, state: &State, list: &List) {
        let rows =
            |likely: &Likely| list.rows(&list.items[likely.item as usize]).map(|entry| entry.0);
        self.sharpness.clear();
        self.sharpness.resize(state.left.len(), 0.0);
        for likely in self.likely.iter().filter(|likely| likely.marginal > TELLING) {
            rows(likely).for_each(|row| self.sharpness[row] += likely.marginal * likely.marginal);
        }
        let open = model.open_widths(&state.left);
        let pivot = open.max_by(|&a, &b| self.sharpness[a].total_cmp(&self.sharpness[b]));
        self.likely.retain(|likely| rows(likely).any(|row| Some(row) == pivot));
    }
}

/// Keeps the `most` likeliest, best first.
pub fn keep_likeliest(likely: &mut Vec<Likely>, most: usize) {
    let by_marginal = |a: &Likely, b: &Likely| b.marginal.total_cmp(&a.marginal);
    if likely.len() > most {
        likely.select_nth_unstable_by(most, by_marginal);
        likely.truncate(most);
    }
    likely.sort_unstable_by(by_marginal);
}
