//! The candidates' side of the beliefs, where every pattern is on a list.

use super::belief::{Beliefs, Expectation};
use super::candidates::{Candidate, Candidates};
use super::list::{Item, List, MOST_DISTINCT};
use super::state::{Next, State};
use super::stock::Stock;
use super::vector::*;
use crate::model::{Budget, Ticks};
use crate::solver::reduce::lanes::{LANES, Lanes};

const FIRST_COUNTS: Lanes = Lanes([1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]);

#[derive(Clone, Copy)]
struct Likely {
    item: u32,
    count: u16,
    chance: f32,
}

/// Where the survey keeps one group's bids, eight counts to a block.
#[derive(Clone, Copy)]
struct Track {
    first_block: u32,
    most: u16,
    first_cell: u16,
    reels: u16,
}

/// The candidates of one state.
#[derive(Default)]
pub struct Listed {
    pub usable: Vec<u32>,
    pub candidates: Candidates,
    likely: Vec<Likely>,
    tracks: Vec<Track>,
    /// The bids of a block, and the chances of the candidates too unlikely to follow.
    blocks: Vec<(Lanes, Lanes)>,
    /// For each cell, the chances of the candidates that are followed.
    followed: Vec<f32>,
    /// For each width, the sum of the squares of its candidates' chances.
    sharpness: Vec<f32>,
}

/// What a survey is of.
pub struct Survey<'a> {
    pub stock: &'a Stock<'a>,
    pub state: &'a State,
    pub list: &'a List,
    pub usable: &'a [u32],
    pub ln_lambda: f32,
    /// Candidates below this chance go into the background.
    pub negligible: f32,
}

/// Finds the runs that a state can still use, and their chances under the bids of lane 0.
#[inline(always)]
pub fn survey<S: Simd>(
    simd: S,
    listed: &mut Listed,
    of: &Survey<'_>,
    beliefs: &mut Beliefs,
    budget: &mut Budget,
) -> Expectation {
    let Survey { stock, state, list, .. } = *of;
    listed.lay_out(list, beliefs);
    let (spare, second_cost) = (state.spare[0] as f32 * 1.0001, stock.second_cost as f32);
    let most_jumbos = if second_cost > 0.0 { state.spare[1] as u16 } else { u16::MAX };
    let (zero, first_counts) = (Vector::splat(simd, 0.0), FIRST_COUNTS.load(simd));
    let (mut runs, mut mean, mut square) = (zero, [zero; 2], [zero; 2]);
    let (lambda, single_lambda) = (
        Vector::splat(simd, of.ln_lambda.exp()),
        Vector::splat(simd, (of.ln_lambda + stock.single_handicap).exp()),
    );
    let (first_weights, min_count) =
        (first_counts.simd_gt(1.0).select(lambda, single_lambda), f32::from(stock.min_count));
    for places in of.usable.chunks(256) {
        let mut ticks = 4 * places.len() as Ticks;
        for &place in places {
            let item = &list.items[place as usize];
            let mut most =
                item.groups().iter().fold(item.max_count.min(most_jumbos), |most, &group| {
                    most.min(listed.tracks[usize::from(group)].most)
                });
            if item.cost * f32::from(most) > spare {
                most = (spare / item.cost) as u16;
            }
            if most < stock.min_count {
                continue;
            }
            listed.usable.push(place);
            let strain = state.tension[0] * item.cost + state.tension[1] * second_cost;
            for block in 0..usize::from(most).div_ceil(LANES) {
                let counts = first_counts + (block * LANES) as f32;
                let allowed = counts.simd_ge(min_count) & counts.simd_le(f32::from(most));
                let mut weight =
                    allowed.select(if block == 0 { first_weights } else { lambda }, zero);
                if strain > 1e-6 {
                    weight *= exp(counts * -strain);
                }
                let mut chance = weight;
                for &group in item.groups() {
                    chance *= listed.blocks
                        [listed.tracks[usize::from(group)].first_block as usize + block]
                        .0
                        .load(simd);
                }
                let is_likely = chance.simd_gt(of.negligible);
                let unlikely = is_likely.select(zero, chance);
                for &group in item.groups() {
                    listed.blocks[listed.tracks[usize::from(group)].first_block as usize + block]
                        .1
                        .increase(unlikely);
                }
                let (jumbos, squares) = (chance * counts, chance * counts * counts);
                runs += chance;
                mean = [mean[0] + jumbos * item.cost, mean[1] + jumbos];
                square = [square[0] + squares * (item.cost * item.cost), square[1] + squares];
                ticks += 14;
                let mut likely = is_likely.to_bitmask();
                while likely != 0 {
                    let lane = likely.trailing_zeros() as usize % LANES;
                    likely &= likely - 1;
                    listed.follow(
                        item,
                        Likely {
                            item: place,
                            count: (block * LANES + lane + 1) as u16,
                            chance: chance[lane],
                        },
                        weight[lane],
                    );
                    ticks += 20;
                }
            }
        }
        if !budget.spend(ticks) {
            break;
        }
    }
    listed.gather_background(beliefs);
    beliefs.fix_background(simd, &listed.followed, stock.sixteenths(&state.patterns));
    budget.spend(25 * listed.blocks.len() as Ticks);
    let sum = |vector| Lanes::of(vector).sum();
    Expectation {
        runs: sum(runs),
        mean: [sum(mean[0]), sum(mean[1]) * second_cost],
        square: square.map(sum),
    }
}

impl Listed {
    fn lay_out(&mut self, list: &List, beliefs: &Beliefs) {
        self.tracks.clear();
        self.blocks.clear();
        for group in &list.groups {
            let (cells, reels) = (
                beliefs.stretches[usize::from(group.width)].cells.clone(),
                usize::from(group.reels),
            );
            let (first_block, most) = (self.blocks.len(), (cells.len() - 1) / reels);
            self.tracks.push(Track {
                first_block: first_block as u32,
                most: most as u16,
                first_cell: cells.start as u16,
                reels: group.reels,
            });
            self.blocks.resize(first_block + most.div_ceil(LANES), (Lanes::ZERO, Lanes::ZERO));
            for count in 0..most {
                self.blocks[first_block + count / LANES].0.0[count % LANES] =
                    beliefs.bids[cells.start + (count + 1) * reels].0[0];
            }
        }
        self.candidates.clear();
        self.followed.clear();
        self.followed.resize(beliefs.bids.len(), 0.0);
        self.usable.clear();
        self.likely.clear();
    }

    #[inline(always)]
    fn follow(&mut self, item: &Item, likely: Likely, weight: f32) {
        let (count, mut cells) = (likely.count, [0; MOST_DISTINCT]);
        for (cell, &group) in cells.iter_mut().zip(item.groups()) {
            let track = self.tracks[usize::from(group)];
            *cell = track.first_cell + track.reels * count;
            self.followed[usize::from(*cell)] += likely.chance;
        }
        self.candidates.add(
            item.groups().len(),
            Candidate { cells, count, weight, cost: item.cost * f32::from(count) },
        );
        self.likely.push(likely);
    }

    fn gather_background(&self, beliefs: &mut Beliefs) {
        beliefs.background.fill(0.0);
        for track in &self.tracks {
            for count in 0..usize::from(track.most) {
                let chance =
                    self.blocks[track.first_block as usize + count / LANES].1.0[count % LANES];
                beliefs.background
                    [usize::from(track.first_cell) + (count + 1) * usize::from(track.reels)] +=
                    chance;
            }
        }
    }

    /// The likeliest runs that make the width with the fewest good options, best first. Every
    /// completion holds some run of that width, so the children hardly overlap.
    pub fn propose<'a>(
        &'a mut self,
        stock: &'a Stock,
        state: &'a State,
        list: &'a List,
        most: usize,
    ) -> impl Iterator<Item = Next> {
        let widths = |likely: &Likely| {
            list.items[likely.item as usize]
                .groups()
                .iter()
                .map(|&group| usize::from(list.groups[usize::from(group)].width))
        };
        self.sharpness.clear();
        self.sharpness.resize(state.left.len(), 0.0);
        for likely in self.likely.iter().filter(|likely| likely.chance > 0.002) {
            for width in widths(likely) {
                self.sharpness[width] += likely.chance * likely.chance;
            }
        }
        let pivot = stock
            .open_widths(&state.left)
            .max_by(|&a, &b| self.sharpness[a].total_cmp(&self.sharpness[b]))
            .unwrap_or(0);
        self.likely.retain(|likely| widths(likely).any(|width| width == pivot));
        let by_chance = |a: &Likely, b: &Likely| b.chance.total_cmp(&a.chance);
        if self.likely.len() > most {
            self.likely.select_nth_unstable_by(most, by_chance);
            self.likely.truncate(most);
        }
        self.likely.sort_unstable_by(by_chance);
        self.likely.iter().map(move |&Likely { item, count, chance }| {
            let reels = || list.reels(&list.items[item as usize]);
            Next {
                pattern: reels().collect(),
                count,
                chance,
                hash: stock.hash_after(state.hash, reels(), count),
            }
        })
    }
}
