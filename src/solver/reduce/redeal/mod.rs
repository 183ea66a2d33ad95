//! Deals what a few runs make onto fewer runs, width by width.
//!
//! All the new counts are fixed first. Then each width is spread over all the new runs at once, so
//! no run is filled ahead of the others.

mod exhaust;
mod pool;
mod repair;
mod ways;

use exhaust::{Exhaust, Verdict};
use fastrand::Rng;
use pool::Pool;
use repair::Repair;
use ways::Deal;

use super::best::Best;
use super::lanes::LANES;
use crate::model::{Budget, Objective, Ticks};
use crate::solver::problem::{Lots, Problem, Row, merged};

/// The share of deals onto equally many runs, which cross plateaus.
const SIDEWAYS: f64 = 0.3;
/// No further counts are tried for a pool after this.
const TICKS_A_POOL: Ticks = 30_000;
const TRIES_BEFORE_REPAIR: usize = 2_000;

#[derive(Default)]
struct Dealer {
    pool: Pool,
    deal: Deal,
    exhaust: Exhaust,
    repair: Repair,
}

/// Walks from the best plan through plans of equally many patterns, and takes each reduction.
pub fn redeal(best: &mut Best, random: &mut Rng, budget: &mut Budget) {
    let (problem, ticks_an_offer) = (best.problem, best.ticks_an_offer());
    let (mut dealer, mut rows) = (Dealer::default(), best.rows.clone());
    let mut made = problem.rules.production(&rows);
    while budget.spend(100) && !best.is_proven() {
        let size = random.usize(2..=rows.len().clamp(2, LANES + 1));
        dealer.pool.draw(problem, &rows, &made, size, random);
        let pooled = dealer.pool.runs.len();
        budget.spend((40 * pooled * (pooled + dealer.pool.needs.len())) as Ticks);
        if pooled < 2 {
            continue;
        }
        let fewer = pooled > LANES || random.f64() >= SIDEWAYS;
        let Some(counts) = dealer.deal_onto(problem, pooled - usize::from(fewer), random, budget)
        else {
            continue;
        };
        let kept = rows.iter().enumerate().filter(|(place, _)| !dealer.pool.runs.contains(place));
        let dealt: Vec<Row> =
            merged(kept.map(|(_, row)| row.clone()).chain(dealer.deal.rows(&counts)));
        budget.spend(ticks_an_offer);
        if problem.allows(&dealt) {
            (made, rows) = (problem.rules.production(&dealt), dealt);
            if problem.unsequenced_score(&rows) < best.score {
                best.offer(rows.iter().cloned());
            }
        }
    }
    best.offer(rows);
}

impl Dealer {
    /// Tries counts for `runs` new runs until a deal is found or the effort for one pool is spent.
    fn deal_onto(
        &mut self,
        problem: &Problem,
        runs: usize,
        random: &mut Rng,
        budget: &mut Budget,
    ) -> Option<pool::Counts> {
        let rules = &problem.rules;
        let singles =
            |counts: &[Lots]| counts.iter().filter(|&&count| rules.is_single(count)).count();
        let most_singles = if problem.objective == Objective::SingleRuns {
            singles(&self.pool.counts)
        } else {
            runs
        };
        self.deal.ticks = 0;
        let mut tries = runs * runs;
        while tries > 0 && self.deal.ticks < TICKS_A_POOL {
            tries -= 1;
            let counts = self.pool.new_counts(runs, random);
            self.deal.ticks += 200;
            let worth_dealing = counts.iter().all(|&count| rules.allows_count(count))
                && singles(&counts) <= most_singles
                && self.pool.could_take(&counts, &rules.sizes, rules.capacity);
            if worth_dealing
                && self.deal.lay_out(rules, &self.pool, &counts, random)
                && self.choose_ways(random)
            {
                budget.spend(self.deal.ticks);
                return Some(counts);
            }
        }
        budget.spend(self.deal.ticks);
        None
    }

    fn choose_ways(&mut self, random: &mut Rng) -> bool {
        match self.exhaust.choose(&mut self.deal, TRIES_BEFORE_REPAIR) {
            Verdict::Undecided => repair::repair(&mut self.repair, &mut self.deal, random),
            verdict => verdict == Verdict::Dealt,
        }
    }
}
