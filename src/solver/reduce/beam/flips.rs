//! Finds the likeliest real runs under the smooth model's beliefs.
//!
//! For each count there is a likeliest mix of reels, which hardly ever fits. A *flip* changes the
//! reels of one width, at a price in likelihood. The search tries the cheap sets of flips, and
//! looks the last flip up by the size that is missing.

use std::iter::repeat_n;
use std::ops::Range;

use super::belief::Beliefs;
use super::smooth::{Layer, Smooth};
use super::state::{Next, State};
use super::stock::Stock;
use crate::model::{Budget, Ticks};
use crate::solver::problem::{Pattern, Size};

const TICKS_A_RUN_WANTED: Ticks = 12_000;
/// A count of which fewer runs than this are expected is not searched.
const NEGLIGIBLE_LAYER: f32 = 1e-3;
/// No run this much less likely than its count's likeliest mix is looked for.
const HIGHEST_PRICE: f32 = 30.0;

#[derive(Clone, Copy)]
struct Flip {
    price: f32,
    load: Size,
    /// Its place among the flips of its layer, cheapest first.
    rank: u32,
    term: u32,
    reels: u8,
}

/// The likeliest mix of one layer.
struct Mix {
    flips: Range<usize>,
    ln_chance: f32,
    load: Size,
}

#[derive(Default)]
pub struct Flips {
    mixes: Vec<Mix>,
    by_price: Vec<Flip>,
    by_load: Vec<Flip>,
    /// For each term, its reels in the mix, and whether a flip has set them.
    reels: Vec<u8>,
    flipped: Vec<bool>,
    found: Vec<Next>,
    ticks: Ticks,
    most_ticks: Ticks,
}

struct Hunt<'a> {
    stock: &'a Stock<'a>,
    state: &'a State,
    smooth: &'a Smooth,
    beliefs: &'a Beliefs,
    layer: &'a Layer,
    flips: Range<usize>,
}

impl Hunt<'_> {
    /// The most room that a run may leave, since that has its price too; below 0 if none.
    fn most_room(&self, purse: f32) -> Size {
        if purse < 0.0 {
            -1
        } else {
            self.layer.most_room.min((purse / self.layer.strain.max(1e-20)) as Size)
        }
    }
}

impl Flips {
    /// About `wanted` runs, best first, under the bids and tilts of lane 0.
    pub fn propose(
        &mut self,
        stock: &Stock,
        state: &State,
        smooth: &Smooth,
        beliefs: &Beliefs,
        wanted: usize,
        budget: &mut Budget,
    ) -> impl Iterator<Item = Next> {
        // The model counts on long runs that may not exist. Making the heaviest width first finds
        // that out while there is still room to choose.
        let heaviest = stock.open_widths(&state.left).max_by_key(|&width| state.left[width]);
        self.lay_out(stock, smooth, beliefs, heaviest);
        budget.spend(60 * self.by_price.len() as Ticks + 25 * smooth.terms.len() as Ticks);
        (self.ticks, self.most_ticks) = (0, TICKS_A_RUN_WANTED * wanted as Ticks);
        let top = self.mixes.iter().map(|mix| mix.ln_chance).fold(f32::MIN, f32::max);
        let mut least = top;
        self.found.clear();
        let usual_ticks = self.most_ticks;
        while self.found.len() < wanted && least > top - HIGHEST_PRICE {
            // A state with no child may be the end of the beam, which is worth a longer hunt.
            self.most_ticks = if self.found.is_empty() { 8 * usual_ticks } else { usual_ticks };
            if self.ticks >= self.most_ticks {
                break;
            }
            least -= if self.ticks < usual_ticks / 16 { 1.5 } else { 0.7 };
            let earlier = std::mem::take(&mut self.found);
            for (place, layer) in smooth.layers.iter().enumerate().rev() {
                let Mix { ref flips, ln_chance, load } = self.mixes[place];
                if ln_chance >= least {
                    let hunt = Hunt { stock, state, smooth, beliefs, layer, flips: flips.clone() };
                    let room = stock.problem.rules.capacity - load;
                    if (0..=hunt.most_room(ln_chance - least)).contains(&room) {
                        self.record(&hunt);
                    }
                    self.flip(&hunt, 0, room, ln_chance - least);
                }
            }
            if earlier.len() > self.found.len() {
                self.found = earlier;
            }
        }
        budget.spend(self.ticks);
        self.found.sort_unstable_by(|a, b| b.chance.total_cmp(&a.chance));
        self.found.drain(..)
    }

    fn lay_out(&mut self, stock: &Stock, smooth: &Smooth, beliefs: &Beliefs, pivot: Option<usize>) {
        self.mixes.clear();
        self.by_price.clear();
        self.reels.clear();
        self.reels.resize(smooth.terms.len(), 0);
        self.flipped.resize(smooth.terms.len(), false);
        for layer in &smooth.layers {
            let [on_load, on_number] = layer.tilts.map(|tilt| tilt.0[0]);
            let first = self.by_price.len();
            let mut mix = Mix {
                flips: first..first,
                ln_chance: layer.ln_weight + on_number * smooth.limit - on_load,
                load: 0,
            };
            if layer.runs < NEGLIGIBLE_LAYER {
                self.mixes.push(Mix { ln_chance: f32::MIN, ..mix });
                continue;
            }
            for place in layer.terms.clone() {
                let (term, own) = (&smooth.terms[place], self.by_price.len());
                let size = stock.problem.rules.size(term.width);
                self.by_price.extend(
                    (usize::from(pivot == Some(term.width.index()))..=term.most_reels).map(
                        |reels| {
                            let ln_bid = beliefs.bids
                                [term.first_cell + reels * usize::from(layer.count)]
                            .0[0]
                                .max(f32::MIN_POSITIVE)
                                .ln();
                            let number = if smooth.counts_reels { reels } else { reels.min(1) };
                            let price = on_number * number as f32
                                - on_load * term.size * reels as f32
                                - ln_bid;
                            Flip {
                                price,
                                load: size * reels as Size,
                                rank: 0,
                                term: place as u32,
                                reels: reels as u8,
                            }
                        },
                    ),
                );
                let cheapest = (own..self.by_price.len())
                    .min_by(|&a, &b| self.by_price[a].price.total_cmp(&self.by_price[b].price));
                let likeliest = self.by_price.swap_remove(cheapest.unwrap_or(own));
                for flip in &mut self.by_price[own..] {
                    (flip.price, flip.load) =
                        (flip.price - likeliest.price, flip.load - likeliest.load);
                }
                (mix.ln_chance, mix.load) =
                    (mix.ln_chance - likeliest.price, mix.load + likeliest.load);
                self.reels[place] = likeliest.reels;
            }
            self.by_price[first..].sort_unstable_by(|a, b| a.price.total_cmp(&b.price));
            self.by_price[first..].iter_mut().zip(0..).for_each(|(flip, rank)| flip.rank = rank);
            mix.flips.end = self.by_price.len();
            self.mixes.push(mix);
        }
        self.by_load.clone_from(&self.by_price);
        self.mixes
            .iter()
            .for_each(|mix| self.by_load[mix.flips.clone()].sort_unstable_by_key(|flip| flip.load));
    }

    /// Tries the sets of flips from `rank` on that cost at most `purse` and fill `room`.
    fn flip(&mut self, hunt: &Hunt, rank: usize, room: Size, purse: f32) {
        self.ticks += 25;
        let closers = &self.by_load[hunt.flips.clone()];
        let least_load = room - hunt.most_room(purse);
        let first = hunt.flips.start + closers.partition_point(|flip| flip.load < least_load);
        for place in first..hunt.flips.end {
            let flip = self.by_load[place];
            if flip.load > room {
                break;
            }
            if flip.rank as usize >= rank && room - flip.load <= hunt.most_room(purse - flip.price)
            {
                self.with(flip, |flips| flips.record(hunt));
            }
        }
        for place in hunt.flips.start + rank..hunt.flips.end {
            let flip = self.by_price[place];
            // A dearer flip must follow it.
            if 2.0 * flip.price > purse || self.ticks > self.most_ticks {
                break;
            }
            self.with(flip, |flips| {
                flips.flip(hunt, flip.rank as usize + 1, room - flip.load, purse - flip.price)
            });
        }
    }

    #[inline]
    fn with(&mut self, flip: Flip, then: impl FnOnce(&mut Self)) {
        let term = flip.term as usize;
        if !self.flipped[term] {
            let reels = std::mem::replace(&mut self.reels[term], flip.reels);
            self.flipped[term] = true;
            then(self);
            (self.reels[term], self.flipped[term]) = (reels, false);
        }
    }

    fn record(&mut self, hunt: &Hunt) {
        let Hunt { stock, state, layer, .. } = hunt;
        let rules = &stock.problem.rules;
        self.ticks += 100 + 3 * layer.terms.len() as Ticks;
        let terms = hunt.smooth.terms[layer.terms.clone()]
            .iter()
            .zip(&self.reels[layer.terms.clone()])
            .filter(|(_, reels)| **reels > 0);
        let pattern: Pattern =
            terms.clone().flat_map(|(term, &reels)| repeat_n(term.width, reels.into())).collect();
        if !rules.fits(&pattern)
            || stock.spare_after(state.spare, &pattern, layer.count.into())[0] < 0.0
        {
            return;
        }
        let bids = terms.map(|(term, &reels)| {
            hunt.beliefs.bids[term.first_cell + usize::from(reels) * usize::from(layer.count)].0[0]
                .ln()
        });
        let chance = (layer.ln_weight
            - layer.strain * (rules.capacity - rules.load(&pattern)) as f32
            + bids.sum::<f32>())
        .exp();
        let hash = stock.hash_after(state.hash, pattern.iter().copied(), layer.count);
        self.found.extend((chance > 0.0).then_some(Next {
            pattern,
            count: layer.count,
            chance,
            hash,
        }));
    }
}
