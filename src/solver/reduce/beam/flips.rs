//! Finds the likeliest real runs under the smooth model's messages.
//!
//! For each count there is a likeliest mix of reels, which hardly ever fits. A *flip* changes the
//! reels of one width, at a price in likelihood. The search tries the cheap sets of flips, and
//! looks the last flip up by the size that is missing.

use std::ops::Range;

use super::messages::Messages;
use super::model::Model;
use super::smooth::{Layer, Smooth};
use super::state::Next;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::beam::{LONGER_HUNT, TICKS_A_RUN_WANTED};
use crate::solver::problem::{Pattern, Run, Size};

/// A count of which fewer runs than this are expected is not searched.
const NEGLIGIBLE_LAYER: f32 = 1e-3;
/// No run this much less likely than its count's likeliest mix is looked for.
const HIGHEST_PRICE: f32 = 30.0;
/// The price allowed rises by the first step while the hunt is cheap, and then by the second.
const PRICE_STEPS: [f32; 2] = [1.5, 0.7];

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
    ln_marginal: f32,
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
    model: &'a Model<'a>,
    smooth: &'a Smooth,
    messages: &'a Messages,
    layer: &'a Layer,
    flips: Range<usize>,
}

impl Hunt<'_> {
    /// The most room that a run may leave, since that has its price too; below 0 if none.
    fn most_room(&self, to_spend: f32) -> Size {
        if to_spend < 0.0 {
            Size(-1)
        } else {
            self.layer
                .most_room
                .min(Size((to_spend / self.layer.penalty.max(f32::MIN_POSITIVE)) as i64))
        }
    }
}

impl Flips {
    /// About `wanted` runs, best first, under the messages and tilts of lane 0.
    pub fn propose(
        &mut self,
        model: &Model,
        smooth: &Smooth,
        messages: &Messages,
        (wanted, pivot): (usize, Option<usize>),
        budget: &mut Budget,
    ) -> Vec<Next> {
        self.lay_out(model, smooth, messages, pivot);
        budget.spend(60 * self.by_price.len() as Ticks + 25 * smooth.terms.len() as Ticks);
        (self.ticks, self.most_ticks) = (0, TICKS_A_RUN_WANTED * wanted as Ticks);
        let top = self.mixes.iter().map(|mix| mix.ln_marginal).fold(f32::MIN, f32::max);
        let mut least = top;
        self.found.clear();
        let usual_ticks = self.most_ticks;
        while self.found.len() < wanted && least > top - HIGHEST_PRICE {
            // A state with no child may be the end of the beam, which is worth a longer hunt.
            self.most_ticks =
                if self.found.is_empty() { LONGER_HUNT * usual_ticks } else { usual_ticks };
            if self.ticks >= self.most_ticks {
                break;
            }
            least -= if self.ticks < usual_ticks / 16 { PRICE_STEPS[0] } else { PRICE_STEPS[1] };
            let earlier = std::mem::take(&mut self.found);
            for (place, layer) in smooth.layers.iter().enumerate().rev() {
                let Mix { ref flips, ln_marginal, load } = self.mixes[place];
                if ln_marginal >= least {
                    let hunt = Hunt { model, smooth, messages, layer, flips: flips.clone() };
                    let room = model.problem.rules.capacity() - load;
                    if (Size::ZERO..=hunt.most_room(ln_marginal - least)).contains(&room) {
                        self.record(&hunt);
                    }
                    self.flip(&hunt, 0, room, ln_marginal - least);
                }
            }
            if earlier.len() > self.found.len() {
                self.found = earlier;
            }
        }
        budget.spend(self.ticks);
        self.found.sort_unstable_by(|a, b| b.marginal.total_cmp(&a.marginal));
        std::mem::take(&mut self.found)
    }

    fn lay_out(
        &mut self,
        model: &Model,
        smooth: &Smooth,
        messages: &Messages,
        pivot: Option<usize>,
    ) {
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
                ln_marginal: layer.ln_weight_under(messages) + on_number * smooth.limit - on_load,
                load: Size::ZERO,
            };
            if layer.runs < NEGLIGIBLE_LAYER {
                self.mixes.push(Mix { ln_marginal: f32::MIN, ..mix });
                continue;
            }
            for place in layer.terms.clone() {
                let (term, own) = (&smooth.terms[place], self.by_price.len());
                let size = model.problem.rules.size(term.width);
                self.by_price.extend(
                    (usize::from(pivot == Some(term.width.index()))..=term.most_reels).map(
                        |reels| {
                            let ln_message = messages.to_run
                                [term.first_cell + reels * usize::from(layer.count)]
                            .0[0]
                                .max(f32::MIN_POSITIVE)
                                .ln();
                            let number = if smooth.counts_reels { reels } else { reels.min(1) };
                            let price = on_number * number as f32
                                - on_load * term.size * reels as f32
                                - ln_message;
                            Flip {
                                price,
                                load: size * reels,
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
                (mix.ln_marginal, mix.load) =
                    (mix.ln_marginal - likeliest.price, mix.load + likeliest.load);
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

    /// Tries the sets of flips from `rank` on that cost at most `to_spend` and fill `room`.
    fn flip(&mut self, hunt: &Hunt, rank: usize, room: Size, to_spend: f32) {
        self.ticks += 25;
        let closers = &self.by_load[hunt.flips.clone()];
        let least_load = room - hunt.most_room(to_spend);
        let first = hunt.flips.start + closers.partition_point(|flip| flip.load < least_load);
        for place in first..hunt.flips.end {
            let flip = self.by_load[place];
            if flip.load > room {
                break;
            }
            if flip.rank as usize >= rank
                && room - flip.load <= hunt.most_room(to_spend - flip.price)
            {
                self.with(flip, |flips| flips.record(hunt));
            }
        }
        for place in hunt.flips.start + rank..hunt.flips.end {
            let flip = self.by_price[place];
            // A dearer flip must follow it.
            if 2.0 * flip.price > to_spend || self.ticks > self.most_ticks {
                break;
            }
            self.with(flip, |flips| {
                flips.flip(hunt, flip.rank as usize + 1, room - flip.load, to_spend - flip.price)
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
        let Hunt { model, layer, .. } = hunt;
        let rules = &model.problem.rules;
        self.ticks += 100 + 3 * layer.terms.len() as Ticks;
        let terms =
            hunt.smooth.terms[layer.terms.clone()].iter().zip(&self.reels[layer.terms.clone()]);
        let terms =
            terms.filter(|(_, reels)| **reels > 0).map(|(term, &reels)| (term, usize::from(reels)));
        let pattern = Pattern::of_widths(
            Default::default(),
            terms.clone().map(|(term, reels)| (term.width, reels)),
        );
        if !rules.fits(&pattern) {
            return;
        }
        let cells = terms.map(|(term, reels)| term.first_cell + reels * usize::from(layer.count));
        let ln_messages: f32 = cells.map(|cell| hunt.messages.to_run[cell].0[0].ln()).sum();
        let marginal = (layer.ln_weight_under(hunt.messages)
            - layer.penalty * rules.room(&pattern).float() as f32
            + ln_messages)
            .exp();
        self.found.extend(
            (marginal > 0.0).then_some(Next { run: Run { pattern, count: layer.lots }, marginal }),
        );
    }
}
