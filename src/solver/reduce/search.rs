//! The search for fewer patterns, from its first quick gains to its tie-breaks.

use fastrand::Rng;

use super::anneal::{Aim, anneal};
use super::best::Best;
use super::narrow::narrower_problems;
use super::redeal::redeal;
use super::{epochs, greedy};
use crate::model::{Cost, Objective, TotalWidth};
use crate::solver::bound::{self, Prover};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::{Prices, Relaxation};
use crate::solver::effort::anneal::WARM;
use crate::solver::effort::search::*;
use crate::solver::problem::{Limits, Lots, Paper, Problem, Run};

pub struct Searched {
    pub runs: Vec<Run>,
    pub lower_bound: usize,
    /// No plan within the limit on waste takes less.
    pub least_paper: Paper,
    /// With a proof, or because more time is unlikely to help.
    pub ended_by_itself: bool,
}

/// Improves on `runs`, and on `lower_bound`. Narrower problems come first, so that freedom which
/// the search cannot use costs little.
pub fn search(
    problem: &Problem,
    runs: Vec<Run>,
    lower_bound: usize,
    seed: u64,
    budget: &mut Budget,
) -> Searched {
    let mut best = Best::new(problem, runs, lower_bound, budget);
    let random = &mut Rng::with_seed(seed);
    for (narrower, share) in narrower_problems(problem) {
        if best.is_proven() || budget.is_over() {
            break;
        }
        let factor = (narrower.rules.lot.0 / problem.rules.lot.0) as i64;
        let rescaled = |runs: &[Run], times: i64, over: i64| -> Vec<Run> {
            runs.iter()
                .map(|run| Run { count: Lots(run.count.0 * times / over), ..run.clone() })
                .collect()
        };
        let start = Some(rescaled(&best.runs, 1, factor)).filter(|runs| narrower.allows(runs));
        // A bound on a narrower problem says nothing about this one, and stays behind.
        let floor = lower_bound.max(bound::by_packing(&narrower));
        let mut found =
            Best::new(&narrower, start.unwrap_or_else(|| narrower.start.clone()), floor, budget);
        budget.with_share(share, |budget| improve(&mut found, random, budget));
        best.offer(rescaled(&found.runs, factor, 1));
    }
    finish(best, random.u64(..), budget)
}

/// The same for `runs` that are the best of a narrower problem already.
pub fn search_on(
    problem: &Problem,
    runs: Vec<Run>,
    lower_bound: usize,
    seed: u64,
    budget: &mut Budget,
) -> Searched {
    finish(Best::new(problem, runs, lower_bound, budget), seed, budget)
}

fn finish(mut best: Best, seed: u64, budget: &mut Budget) -> Searched {
    let (problem, random) = (best.problem, &mut Rng::with_seed(seed));
    let needs_polish = !problem.fillers.is_empty() || problem.objective == Objective::Cost;
    let share = if needs_polish { BEFORE_POLISHING } else { 1.0 };
    let (ended_by_itself, prices) =
        budget.with_share(share, |budget| improve(&mut best, random, budget));
    if best.is_proven() {
        best.turn("tie-breaks", |best| break_ties(best, random, budget));
    }
    if needs_polish {
        best.turn("polishing", |best| polish(best, &prices, random, budget));
    }
    let least_paper = prices.least_paper(&problem.rules);
    Searched { runs: best.runs, lower_bound: best.lower_bound, least_paper, ended_by_itself }
}

/// Says whether it ended by itself, and gives the best prices that it found.
fn improve(best: &mut Best, random: &mut Rng, budget: &mut Budget) -> (bool, Prices) {
    let (problem, runs) = (best.problem, best.runs.len() as Ticks);
    // Many plans are finished here, and every plan gains something before the beam is set up.
    best.turn("annealing", |best| {
        let work = |budget: &mut Budget| anneal(best, Aim::Objective, WARM, random, budget);
        budget.within(FIRST_ANNEALING, TICKS_OF_FIRST_ANNEALING * runs * runs, work);
    });
    if problem.demands.len() >= WIDTHS_FOR_GREEDY && !best.is_proven() {
        best.turn("greedy", |best| {
            let locked = problem.locked.clone();
            budget.with_share(GREEDY, |budget| greedy::complete(best, locked, random, budget));
        });
    }
    if best.is_proven() || budget.is_over() {
        return (best.is_proven(), Prices::by_size(&problem.rules, &problem.demands));
    }
    let prices = best.turn("pricing", |_| {
        budget.with_share(PRICING, |budget| Relaxation::prices_for(problem, budget))
    });
    (epochs::run(best, &prices, random, budget), prices)
}

/// About what it takes to settle the details of a plan.
fn short_turn(best: &Best) -> Ticks {
    let [least, by_size, most] = SHORT_TURN;
    (least + by_size * (best.runs.len() as Ticks).pow(4)).min(most)
}

/// A short turn for single runs, paper and production, once the patterns are proven fewest.
fn break_ties(best: &mut Best, random: &mut Rng, budget: &mut Budget) {
    let tally = best.problem.tally(&best.runs);
    let is_forced = best.runs.len() == 1 && !best.problem.has_bands();
    let is_ideal = tally.single_runs == 0 && tally.deviation.0 == 0 && best.score.extra == 0;
    if (is_forced || is_ideal) && !best.problem.paper_can_change() {
        return;
    }
    let (lower_bound, effort) = (std::mem::take(&mut best.lower_bound), short_turn(best));
    budget.within(TIE_BREAKS, effort, |budget| anneal(best, Aim::Objective, WARM, random, budget));
    budget.within(TIE_BREAKS, effort, |budget| redeal(best, random, budget));
    best.lower_bound = lower_bound;
}

/// Looks for less paper where that has a price, and then cuts fillers into the trim. On a small
/// problem the exact search settles both.
fn polish(best: &mut Best, prices: &Prices, random: &mut Rng, budget: &mut Budget) {
    let (problem, effort) = (best.problem, short_turn(best));
    let mut prover = Prover::new(problem, prices, best.lower_bound);
    let mut find =
        |best: &mut Best, patterns, limits: &dyn Fn(&Best) -> Limits, budget: &mut Budget| {
            while let Some(runs) = prover.find(patterns, limits(best), budget) {
                let before = best.score;
                best.offer(runs);
                if best.score == before {
                    break;
                }
            }
        };
    let most_paper = problem.rules.cost(problem.max_paper);
    let paper_within = |cost: i128, patterns: usize| {
        Cost(cost - problem.score_of_a_pattern() * patterns as i128).min(most_paper)
    };
    if problem.objective == Objective::Cost {
        budget.within(POLISHING, TICKS_TO_SETTLE, |budget| {
            let least_paper = problem.rules.cost(prices.least_paper(&problem.rules));
            for patterns in best.lower_bound..=best.runs.len() + problem.demands.len() {
                let paper = |best: &Best| paper_within(best.score.first - 1, patterns);
                if paper(best) >= least_paper {
                    find(
                        best,
                        patterns,
                        &|best| Limits { paper: paper(best), waste: problem.max_waste },
                        budget,
                    );
                }
            }
        });
    }
    if !problem.fillers.is_empty() {
        let effort = effort * FILLING_TURNS;
        budget.within(POLISHING, effort, |budget| anneal(best, Aim::Waste, WARM, random, budget));
        let less_waste = |best: &Best| Limits {
            paper: match problem.objective {
                Objective::Cost => paper_within(best.score.first, best.runs.len()),
                _ => problem.given.paper.max(problem.taken_by(&best.runs).paper).min(most_paper),
            },
            waste: best.score.waste - TotalWidth::from_millionths(1),
        };
        budget.with_cap(TICKS_TO_SETTLE, |budget| find(best, best.runs.len(), &less_waste, budget));
    }
}
