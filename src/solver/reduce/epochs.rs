//! Runs the portfolio in epochs, each a few times longer than the last, on every thread.
//!
//! Both the beam and the annealer do far better in one long go than in many short ones, yet a
//! short job must not wait for a long go. Growing epochs serve both, and each shows which methods
//! deserve the next. Threads meet only between epochs, so a work limit repeats exactly.

use std::panic::resume_unwind;
use std::thread;

use fastrand::Rng;

use super::best::Best;
use super::portfolio::Portfolio;
use crate::model::Objective;
use crate::solver::bound::Prover;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::Prices;
use crate::solver::effort::search::*;
use crate::solver::problem::{Lots, Problem};

/// Says whether it ended by itself: with a proof, or because more time is unlikely to help.
pub fn run(best: &mut Best, prices: &Prices, random: &mut Rng, budget: &mut Budget) -> bool {
    let (runs, left) = (best.runs.len() as f64, budget.left() as f64);
    let mut effort = (FIRST_EPOCH * runs * runs).max(SHORTEST_EPOCH);
    let first = share_for(effort, budget) * left;
    let counted = with_jumbos_counted(best.problem, prices);
    let of = counted.as_ref().map_or((best.problem, prices), |(problem, prices)| (problem, prices));
    let mut portfolios =
        vec![best.turn("listing", |best| Portfolio::new(best, of, first, random.fork(), budget))];
    // Where paper can be bought, a floor on the patterns ends no search.
    let is_of_use = best.problem.objective != Objective::Cost;
    let mut prover = is_of_use.then(|| Prover::new(best.problem, prices, best.lower_bound));
    let (began, mut last_gain) = (budget.spent(), 0);
    while !budget.is_over() {
        let before = best.score.first;
        if let Some(prover) = &mut prover {
            let deserved = prover.deserves(best.runs.len()) * share_for(effort, budget);
            let (patterns, when_early, least) = EARLY_BOUND;
            let is_early = budget.spent() == began && best.runs.len() > patterns;
            let share = if is_early { when_early * deserved } else { deserved };
            if !is_early || share * budget.left() as f64 >= least {
                raise_the_bound(prover, share, best, budget);
            }
        }
        let threads = if effort < WORTH_A_THREAD { 1 } else { budget.control().threads() };
        while portfolios.len() < threads {
            portfolios.push(portfolios[0].twin(random.fork()));
        }
        epoch(&mut portfolios, best, share_for(effort, budget), budget);
        let spent = budget.spent() - began;
        if best.score.first < before {
            last_gain = spent;
        }
        if best.is_proven() || has_converged(best.runs.len(), last_gain, spent) {
            return true;
        }
        effort *= GROWTH;
    }
    false
}

fn raise_the_bound(prover: &mut Prover, share: f64, best: &mut Best, budget: &mut Budget) {
    best.turn("bound", |best| {
        let found = budget.with_share(share, |budget| prover.advance(best.runs.len(), budget));
        found.into_iter().for_each(|runs| _ = best.offer(runs));
        best.lower_bound = best.lower_bound.max(prover.bound);
    });
}

/// Under `min_run`, runs that would make every width may still not add up to the jumbos that the
/// plan must take. The beam sees that if the jumbos have a row, as a stock does.
fn with_jumbos_counted(problem: &Problem, prices: &Prices) -> Option<(Problem, Prices)> {
    let spare = (problem.max_paper - prices.least_paper(&problem.rules)) / problem.rules.dearest;
    (spare + Lots::ONE < problem.rules.min_count).then_some(())?;
    let mut prices = prices.clone();
    prices.of_row.push(0.0);
    Some((problem.with_paper_as_stock()?, prices))
}

/// The share of what is left for an epoch of about `effort`, sized so that the last epoch ends with
/// the budget.
fn share_for(effort: f64, budget: &Budget) -> f64 {
    let epochs =
        (budget.left() as f64 / effort * (GROWTH - 1.0) + 1.0).log(GROWTH).round().max(1.0);
    (GROWTH - 1.0) / (GROWTH.powf(epochs) - 1.0)
}

fn has_converged(runs: usize, last_gain: Ticks, spent: Ticks) -> bool {
    let by_size = LEAST_SEARCH + SEARCH_BY_SIZE * (runs as f64).powi(4);
    spent as f64 > by_size.max(SINCE_THE_LAST_GAIN * last_gain as f64)
}

fn epoch(portfolios: &mut [Portfolio], best: &mut Best, share: f64, budget: &mut Budget) {
    let mut parts = budget.parts(portfolios.len());
    let mut bests = vec![best.clone(); portfolios.len()];
    thread::scope(|scope| {
        let mut turns = portfolios.iter_mut().zip(&mut bests).zip(&mut parts);
        let own = turns.next();
        let others: Vec<_> = turns
            .map(|((portfolio, best), part)| {
                scope.spawn(move || portfolio.epoch(share, best, part))
            })
            .collect();
        own.into_iter().for_each(|((portfolio, best), part)| portfolio.epoch(share, best, part));
        others
            .into_iter()
            .for_each(|other| other.join().unwrap_or_else(|panic| resume_unwind(panic)));
    });
    parts.iter().for_each(|part| budget.absorb(part));
    bests.into_iter().for_each(|found| _ = best.offer(found.runs));
}
