//! Chooses the ways by local search, when there are many: runs may overflow for a while, and a run
//! that stays overfull weighs more and more.

use fastrand::Rng;

use super::ways::Deal;
use crate::solver::effort::redeal::{REPAIR_PATIENCE, TICKS_A_REPAIR};
use crate::solver::reduce::lanes::Lanes;

/// What a reel or a width above the limit counts for, as a share of the capacity.
const A_REEL_TOO_MANY: f32 = 0.02;
/// A move changes two widths: one to any of this many ways, the other to its best.
const FIRST_WAYS_TRIED: usize = 6;
/// At a local minimum an illegal run's weight grows, and the others' fade.
const WEIGHT_GROWTH: f32 = 1.2;
const WEIGHT_FADING: f32 = 0.95;

/// What a change of one width's way does to the runs.
#[derive(Clone, Copy, Default)]
struct Shift {
    load: Lanes,
    reels: Lanes,
    distinct: Lanes,
}

#[derive(Default)]
pub struct Repair {
    /// For each way, what choosing it would add to the loads.
    loads: Vec<Lanes>,
}

impl Shift {
    #[inline(always)]
    fn of(way: Lanes, size: f32) -> Self {
        Self { load: way * Lanes::all(size), reels: way, distinct: way.min(Lanes::all(1.0)) }
    }

    #[inline(always)]
    fn with(self, deal: &Deal, width: usize, way: usize) -> Self {
        let width = &deal.widths[width];
        let (old, new) =
            (Self::of(deal.ways[width.chosen], width.size), Self::of(deal.ways[way], width.size));
        Self {
            load: self.load + new.load - old.load,
            reels: self.reels + new.reels - old.reels,
            distinct: self.distinct + new.distinct - old.distinct,
        }
    }

    /// How far each run is from legal, in sizes.
    #[inline(always)]
    fn excess(&self, deal: &Deal) -> Lanes {
        let crowding = (self.reels - deal.max_reels).max(Lanes::ZERO)
            + (self.distinct - deal.max_distinct).max(Lanes::ZERO);
        load_excess(self.load, deal) + crowding * deal.most_load * Lanes::all(A_REEL_TOO_MANY)
    }
}

#[inline(always)]
fn load_excess(load: Lanes, deal: &Deal) -> Lanes {
    (load - deal.most_load).max(deal.least_load - load).max(Lanes::ZERO)
}

/// Returns whether it found a legal deal.
pub fn repair(scratch: &mut Repair, deal: &mut Deal, random: &mut Rng) -> bool {
    let mut now = Shift::default();
    scratch.loads.resize(deal.ways.len(), Lanes::ZERO);
    for width in 0..deal.widths.len() {
        let (ways, size) = (deal.widths[width].ways.clone(), deal.widths[width].size);
        let chosen = random.usize(ways.clone());
        let added = Shift::of(deal.ways[chosen], size);
        now = Shift {
            load: now.load + added.load,
            reels: now.reels + added.reels,
            distinct: now.distinct + added.distinct,
        };
        scratch.choose(deal, width, chosen);
    }
    let (mut weights, mut lowest, mut idle) = (Lanes::all(1.0), f32::MAX, 0);
    while idle < REPAIR_PATIENCE && deal.ticks < TICKS_A_REPAIR {
        let excess = now.excess(deal);
        if excess.sum() == 0.0 {
            return true;
        }
        (lowest, idle) = if excess.sum() < lowest { (excess.sum(), 0) } else { (lowest, idle + 1) };
        let one = random.usize(..deal.widths.len());
        let (mut least, mut best) = ((excess * weights).sum(), None);
        let own = deal.widths[one].ways.clone();
        for _ in 0..own.len().min(FIRST_WAYS_TRIED) {
            let first = random.usize(own.clone());
            let halfway = now.with(deal, one, first);
            for (other, width) in deal.widths.iter().enumerate().filter(|&(other, _)| other != one)
            {
                for (second, &shift) in width.ways.clone().zip(&scratch.loads[width.ways.clone()]) {
                    if (load_excess(halfway.load + shift, deal) * weights).sum() < least {
                        let cost = (halfway.with(deal, other, second).excess(deal) * weights).sum();
                        if cost < least {
                            (least, best) = (cost, Some([(one, first), (other, second)]));
                        }
                    }
                }
            }
            deal.ticks += (2 * deal.ways.len() + 8 * deal.widths.len()) as u64;
        }
        for (width, way) in best.into_iter().flatten() {
            now = now.with(deal, width, way);
            scratch.choose(deal, width, way);
        }
        if best.is_none() {
            weights = weights.zip(excess, |weight, excess| {
                if excess > 0.0 {
                    weight * WEIGHT_GROWTH
                } else {
                    1.0 + (weight - 1.0) * WEIGHT_FADING
                }
            });
        }
    }
    false
}

impl Repair {
    #[inline(always)]
    fn choose(&mut self, deal: &mut Deal, width: usize, chosen: usize) {
        let width = &mut deal.widths[width];
        width.chosen = chosen;
        for way in width.ways.clone() {
            self.loads[way] = (deal.ways[way] - deal.ways[chosen]) * Lanes::all(width.size);
        }
    }
}
