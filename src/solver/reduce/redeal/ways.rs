//! Each width's ways to spread its quantity over the new counts.

use std::ops::Range;

use fastrand::Rng;

use super::selection::{Blank, Blanks, Need, Selection};
use crate::solver::budget::Ticks;
use crate::solver::effort::redeal::{MOST_BRANCHES, MOST_WAYS};
use crate::solver::problem::{Lots, Pattern, Reels, Rules, Run, WidthId};
use crate::solver::reduce::lanes::{LANES, Lanes};

/// Far more reels of one width than its even share would crowd the others out.
const REELS_ABOVE_SHARE: usize = 3;

/// One width of the deal.
pub struct DealtWidth {
    pub width: WidthId,
    pub size: f32,
    pub ways: Range<usize>,
    pub chosen: usize,
}

/// A deal: one way must be chosen for each width. Each lane is one of the new runs.
///
/// Floats hold these whole numbers exactly up to 2^24, and the plan is checked again in integers.
#[derive(Default)]
pub struct Deal {
    pub widths: Vec<DealtWidth>,
    /// The reels that each way puts in each run.
    pub ways: Vec<Lanes>,
    pub least_load: Lanes,
    pub most_load: Lanes,
    pub max_reels: Lanes,
    pub max_distinct: Lanes,
    pub ticks: Ticks,
}

struct Spread<'a> {
    blanks: &'a [Blank],
    /// The most reels of this width in one run.
    cap: usize,
    band: Reels,
    way: Lanes,
    first: usize,
    found: usize,
    branches: Ticks,
    random: &'a mut Rng,
}

impl Deal {
    /// Lists the ways. Returns false if a width has none.
    pub fn lay_out(
        &mut self,
        rules: &Rules,
        selection: &Selection,
        blanks: &Blanks,
        random: &mut Rng,
    ) -> bool {
        self.widths.clear();
        self.ways.clear();
        (self.least_load, self.most_load) = (Lanes::ZERO, Lanes::ZERO);
        let spare_room = selection.spare_room(rules, blanks) as f64;
        for (lane, blank) in blanks.iter().enumerate() {
            let (jumbo, most_room) =
                (rules.jumbo(blank.jumbo), (spare_room / blank.count.float()).floor());
            self.least_load.0[lane] =
                jumbo.min_load.float().max(jumbo.capacity.float() - most_room) as f32;
            self.most_load.0[lane] = jumbo.capacity.float() as f32;
        }
        (self.max_reels, self.max_distinct) =
            (Lanes::all(rules.max_reels as f32), Lanes::all(rules.max_distinct as f32));
        selection.needs.iter().all(|need| self.add_width(rules, need, blanks, random))
    }

    fn add_width(
        &mut self,
        rules: &Rules,
        need: &Need,
        blanks: &[Blank],
        random: &mut Rng,
    ) -> bool {
        let (lots, first) = (blanks.iter().map(|blank| blank.count).sum::<Lots>(), self.ways.len());
        let cap = rules.most_reels(need.width).min(need.most / lots + REELS_ABOVE_SHARE);
        let (band, way) = (need.most - need.least, Lanes::ZERO);
        let mut spread = Spread { blanks, cap, band, way, first, found: 0, branches: 0, random };
        spread.over(0, need.most, lots, &mut self.ways);
        self.ticks += 20 + 12 * spread.branches;
        let (width, size) = (need.width, rules.size(need.width).float() as f32);
        self.widths.push(DealtWidth { width, size, ways: first..self.ways.len(), chosen: first });
        spread.found > 0
    }

    /// The runs that the chosen ways make.
    pub fn runs(&self, blanks: &[Blank]) -> impl Iterator<Item = Run> {
        blanks.iter().enumerate().map(|(lane, &Blank { count, jumbo })| {
            let reels = |own: &DealtWidth| (own.width, self.ways[own.chosen].0[lane] as usize);
            Run { pattern: Pattern::of_widths(jumbo, self.widths.iter().map(reels)), count }
        })
    }
}

impl Spread<'_> {
    /// `lots` is the sum of the counts from `run` on.
    fn over(&mut self, run: usize, left: Reels, lots: Lots, ways: &mut Vec<Lanes>) {
        if run == self.blanks.len() || left == Reels::ZERO {
            self.found += 1;
            // Reservoir sampling, where there are more ways than are worth keeping.
            match (self.found > MOST_WAYS).then(|| self.random.usize(..self.found)) {
                None => ways.push(self.way),
                Some(place) if place < MOST_WAYS => ways[self.first + place] = self.way,
                Some(_) => {}
            }
            return;
        }
        let (count, later) = (self.blanks[run].count, lots - self.blanks[run].count);
        for reels in (0..=if left < count * 1 { 0 } else { (left / count).min(self.cap) }).rev() {
            if left - count * reels - self.band > later * self.cap || self.branches >= MOST_BRANCHES
            {
                break;
            }
            self.branches += 1;
            self.way.0[run % LANES] = reels as f32;
            self.over(run + 1, left - count * reels, later, ways);
        }
        self.way.0[run % LANES] = 0.0;
    }
}
