//! Each width's ways to spread its quantity over the new counts.

use std::ops::Range;

use fastrand::Rng;

use super::pool::{Need, Pool};
use crate::model::Ticks;
use crate::solver::problem::{Lots, Pattern, Row, Rules, WidthId};
use crate::solver::reduce::lanes::{LANES, Lanes};

const REELS_ABOVE_SHARE: Lots = 3;
const MOST_WAYS: usize = 40;
/// The most branches looked at for one width.
const MOST_BRANCHES: Ticks = 3_000;

/// One width of the deal.
pub struct Hand {
    pub width: WidthId,
    pub size: f32,
    pub ways: Range<usize>,
    pub chosen: usize,
}

/// A deal: one way must be chosen for each hand. Each lane is one of the new runs.
///
/// Floats hold these whole numbers exactly up to 2^24, and the plan is checked again in integers.
#[derive(Default)]
pub struct Deal {
    pub hands: Vec<Hand>,
    /// The reels that each way puts in each run.
    pub ways: Vec<Lanes>,
    pub least_load: Lanes,
    pub most_load: Lanes,
    pub max_reels: Lanes,
    pub max_distinct: Lanes,
    pub ticks: Ticks,
}

struct Spread<'a> {
    counts: &'a [Lots],
    /// The most reels of this width in one run.
    cap: Lots,
    band: Lots,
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
        pool: &Pool,
        counts: &[Lots],
        random: &mut Rng,
    ) -> bool {
        self.hands.clear();
        self.ways.clear();
        let per_run = |value: &dyn Fn(Lots) -> f32| {
            Lanes(std::array::from_fn(|run| counts.get(run).map_or(0.0, |&count| value(count))))
        };
        let most_unused =
            |count| (pool.spare_room / count as f64).floor().min(rules.capacity as f64) as i64;
        self.least_load =
            per_run(&|count| rules.min_load.max(rules.capacity - most_unused(count)) as f32);
        self.most_load = per_run(&|_| rules.capacity as f32);
        (self.max_reels, self.max_distinct) =
            (Lanes::all(rules.max_reels as f32), Lanes::all(rules.max_distinct as f32));
        pool.needs.iter().all(|need| self.add_hand(rules, need, counts, random))
    }

    fn add_hand(&mut self, rules: &Rules, need: &Need, counts: &[Lots], random: &mut Rng) -> bool {
        let (size, first) = (rules.size(need.width), self.ways.len());
        let fit = (rules.capacity / size).min(rules.max_reels as Lots);
        // Far more reels of one width than its even share would crowd the others out.
        let share = need.most / counts.iter().sum::<Lots>();
        let cap = fit.min(share + REELS_ABOVE_SHARE);
        let mut spread = Spread {
            counts,
            cap,
            band: need.most - need.least,
            way: Lanes::ZERO,
            first,
            found: 0,
            branches: 0,
            random,
        };
        spread.over(0, need.most, counts.iter().sum(), &mut self.ways);
        self.ticks += 20 + 12 * spread.branches;
        self.hands.push(Hand {
            width: need.width,
            size: size as f32,
            ways: first..self.ways.len(),
            chosen: first,
        });
        spread.found > 0
    }

    /// The runs that the chosen ways make.
    pub fn rows(&self, counts: &[Lots]) -> impl Iterator<Item = Row> {
        counts.iter().enumerate().map(|(run, &count)| {
            let reels = |hand: &Hand| {
                std::iter::repeat_n(hand.width, self.ways[hand.chosen].0[run] as usize)
            };
            Row { pattern: self.hands.iter().flat_map(reels).collect::<Pattern>(), count }
        })
    }
}

impl Spread<'_> {
    /// `jumbos` is the sum of the counts from `run` on.
    fn over(&mut self, run: usize, left: Lots, jumbos: Lots, ways: &mut Vec<Lanes>) {
        if run == self.counts.len() || left == 0 {
            self.found += 1;
            // Reservoir sampling, where there are more ways than are worth keeping.
            match if self.found <= MOST_WAYS { None } else { Some(self.random.usize(..self.found)) }
            {
                None => ways.push(self.way),
                Some(place) if place < MOST_WAYS => ways[self.first + place] = self.way,
                Some(_) => {}
            }
            return;
        }
        let (count, later) = (self.counts[run], jumbos - self.counts[run]);
        let mut reels = if left < count { 0 } else { (left / count).min(self.cap) };
        while reels >= 0
            && left - reels * count - self.band <= self.cap * later
            && self.branches < MOST_BRANCHES
        {
            self.branches += 1;
            self.way.0[run % LANES] = reels as f32;
            self.over(run + 1, left - reels * count, later, ways);
            reels -= 1;
        }
        self.way.0[run % LANES] = 0.0;
    }
}
