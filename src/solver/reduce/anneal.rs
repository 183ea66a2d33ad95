//! Simulated annealing over interchanges of reels between runs.

use fastrand::Rng;

use super::best::Best;
use super::moves::{Edits, Ledger, adjust, interchange};
use crate::model::Objective;
use crate::solver::budget::Budget;
use crate::solver::effort::anneal::*;
use crate::solver::problem::{Lots, Problem, Tally};

/// A run's energy is this power of its count. It is concave, so that a small run gains by
/// shrinking long before it vanishes.
const POWER: f32 = 0.2;
/// The mean count of the starting plan, in the unit that counts are measured in before that.
const MEAN_COUNT: f32 = 6.0;
/// Added for a single run, when those are the objective.
const SINGLE_RUN: f32 = 0.7;
/// For missing the orders by as much as a mean run makes of a width.
const DEVIATION: f32 = 0.1;
/// For as much paper as a pattern costs: about the energy of a short run.
const PAPER_OF_A_PATTERN: f32 = 1.2;
/// For the waste of a mean run, and for a run of any count, when waste is the aim.
const WASTE_OF_A_RUN: f32 = 4.0;
const HELD_RUN: f32 = 1e3;
const TABULATED_COUNTS: i64 = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    Objective,
    /// Less waste, on no more patterns.
    Waste,
}

struct Energy<'a> {
    problem: &'a Problem,
    aim: Aim,
    mean_count: f32,
    of_counts: Vec<f32>,
    /// For each `Paper(1)`, and each millionth of waste.
    of_paper: f32,
    of_waste: f32,
}

/// Cools from `heat` over the whole budget, starting at the best plan.
pub fn anneal(best: &mut Best, aim: Aim, heat: f32, random: &mut Rng, budget: &mut Budget) {
    let (problem, ticks_an_offer) = (best.problem, best.ticks_an_offer());
    let is_done = |best: &Best| aim == Aim::Objective && best.is_proven();
    if is_done(best) || !budget.spend(5_000 + 4 * ticks_an_offer) {
        return;
    }
    let (mut ledger, mut edits) =
        (Ledger::new(problem, &best.runs, random.fork()), Edits::default());
    let energy = Energy::new(best, aim);
    let adjust_every = match () {
        _ if aim == Aim::Waste => ADJUSTING_FOR_WASTE,
        _ if problem.has_bands() || problem.rules.jumbos.len() > 1 => ADJUSTING,
        _ if problem.paper_can_change() => MOVES_A_TEMPERATURE,
        _ => usize::MAX,
    };
    let mut next_offer = 0;
    while budget.spend(50) && !is_done(best) {
        let temperature = heat + (COLD - heat) * budget.progress() as f32;
        for turn in 1..=MOVES_A_TEMPERATURE {
            let (tolerance, bits) = (temperature * exponential(random.u32(1..)), random.u64(..));
            let place = |bits: u64| ((bits & 0xffff) as usize * ledger.in_use.len()) >> 16;
            let pair = [bits, bits >> 16].map(|bits| &ledger.entries[ledger.in_use[place(bits)]]);
            let (found, ticks) = if turn % adjust_every == 0 {
                (adjust(&ledger, pair, random, &mut edits), 200)
            } else {
                let wanted = |[first, second]: [u64; 2], lots: Lots| {
                    let shrink = pair.map(|own| energy.of_change(own.run.count, -lots));
                    let grow = |hash, by| energy.of_change(ledger.count_of(hash), by);
                    let rise = match first == second {
                        true => grow(first, lots + lots),
                        false => grow(first, lots) + grow(second, lots),
                    };
                    shrink[0] + shrink[1] + rise < tolerance
                };
                interchange(&ledger, pair, (bits >> 32) as u32, wanted, &mut edits)
            };
            budget.spend(ticks);
            let Some(tally) = found.then(|| ledger.weigh(&mut edits)).flatten() else { continue };
            if edits.adjusts && energy.of_adjustment(&edits, &ledger.tally, &tally) >= tolerance {
                continue;
            }
            ledger.apply(&edits, tally);
            budget.spend(300);
            if budget.spent() >= next_offer && problem.unsequenced_score(&tally) < best.score {
                best.offer(ledger.runs());
                budget.spend(ticks_an_offer);
                // A large plan improves faster than it can be copied.
                let pause = if tally.patterns > LARGE_PLAN { 8 * ticks_an_offer } else { 0 };
                next_offer = budget.spent() + pause;
            }
        }
    }
    debug_assert_eq!(ledger.tally, problem.tally(&ledger.runs().collect::<Vec<_>>()));
    best.offer(ledger.runs());
}

impl<'a> Energy<'a> {
    fn new(best: &Best<'a>, aim: Aim) -> Self {
        let (problem, runs) = (best.problem, best.runs.len() as f32);
        let lots: Lots = best.runs.iter().map(|run| run.count).sum();
        let waste = problem.tally(&best.runs).waste.millionths().max(1) as f32;
        let a_pattern =
            problem.lots_a_pattern().map(|lots| (lots * problem.rules.dearest.float()) as f32);
        let mut energy = Self {
            problem,
            aim,
            mean_count: lots.float() as f32 / runs,
            of_counts: Vec::new(),
            of_paper: a_pattern.map_or(0.0, |paper| PAPER_OF_A_PATTERN / paper),
            of_waste: if aim == Aim::Waste { WASTE_OF_A_RUN * runs / waste } else { 0.0 },
        };
        let counts = 0..TABULATED_COUNTS.min(lots.0 + 1);
        energy.of_counts = counts.map(|count| energy.work_out(Lots(count))).collect();
        energy
    }

    /// It is infinite for a count that the machine forbids.
    fn work_out(&self, count: Lots) -> f32 {
        let rules = &self.problem.rules;
        let is_shunned = self.problem.objective == Objective::SingleRuns && rules.is_single(count);
        match self.aim {
            _ if count == Lots::ZERO => 0.0,
            _ if !rules.allows_count(count) => f32::INFINITY,
            Aim::Waste => HELD_RUN * (1.0 + f32::from(is_shunned)),
            Aim::Objective => {
                let unit = (self.mean_count / MEAN_COUNT).max(1.0);
                (count.float() as f32 / unit).powf(POWER) + SINGLE_RUN * f32::from(is_shunned)
            }
        }
    }

    #[inline]
    fn of_change(&self, count: Lots, by: Lots) -> f32 {
        let of = |count: Lots| {
            self.of_counts.get(count.0 as usize).copied().unwrap_or_else(|| self.work_out(count))
        };
        of(count + by) - of(count)
    }

    fn of_adjustment(&self, edits: &Edits, now: &Tally, then: &Tally) -> f32 {
        edits.list.iter().map(|edit| self.of_change(edit.before, edit.more)).sum::<f32>()
            + DEVIATION * (then.deviation - now.deviation).float() as f32 / self.mean_count
            + self.of_paper * (then.paper - now.paper).float() as f32
            + self.of_waste * (then.waste - now.waste).millionths() as f32
    }
}

/// An exponentially distributed number, near enough: a float's bits are close to its logarithm.
#[inline]
fn exponential(uniform: u32) -> f32 {
    let bits = (u32::MAX as f32).to_bits() - (uniform as f32).to_bits();
    bits as f32 / (1 << 23) as f32 * std::f32::consts::LN_2
}
