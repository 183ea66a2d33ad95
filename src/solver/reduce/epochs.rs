//! Runs the portfolio in rounds, each a few times longer than the last, on every thread.
//!
//! Both the beam and the annealer do far better in one long go than in many short ones, yet a
//! short job must not wait for a long go. Growing rounds serve both, and each round shows which
//! methods deserve the next. Threads meet only between rounds, so a work limit repeats exactly.

use std::panic::resume_unwind;
use std::thread;

use fastrand::Rng;

use super::anneal;
use super::best::Best;
use super::portfolio::Portfolio;
use super::prover::Prover;
use crate::model::{Budget, Ticks};
use crate::solver::columns::Menu;

const GROWTH: f64 = 4.0;
/// A shorter round does not repay starting a thread.
const WORTH_A_THREAD: f64 = 2e6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ended {
    /// With a proof, or because more time is unlikely to help.
    ByItself,
    OutOfBudget,
    /// Out of budget, while a beam still expected a far shorter plan.
    FarTooSoon,
}

pub fn run(best: &mut Best, random: &mut Rng, budget: &mut Budget) -> Ended {
    let (problem, runs) = (best.problem, best.rows.len() as Ticks);
    // Many plans are finished here, and every plan gains something before the menu is drawn up.
    let first_effort = 600 * runs * runs;
    budget.with_share(0.03, first_effort, |budget| {
        anneal::anneal(best, anneal::WARM, random, budget)
    });
    if best.is_proven() || budget.is_over() {
        return if best.is_proven() { Ended::ByItself } else { Ended::FarTooSoon };
    }
    let menu = budget.with_share(0.12, Ticks::MAX, |budget| Menu::new(problem, budget));
    let mut prover = Prover::new(problem, &menu);
    let mut portfolios = vec![Portfolio::new(problem, &menu, random.fork(), budget)];
    let mut effort = (first_effort as f64 * 20.0).min(budget.left() as f64 / 20.0).max(1e5);
    let (began, mut last_gain) = (budget.spent(), 0);
    loop {
        let before = best.score.first;
        budget.with_share(
            prover.deserves(best) * share_for(effort, budget),
            Ticks::MAX,
            |budget| prover.advance(best, budget),
        );
        if best.is_proven() {
            return Ended::ByItself;
        } else if budget.is_over() {
            let is_far_off = portfolios[0].expects_less_than(0.8, best);
            return if is_far_off { Ended::FarTooSoon } else { Ended::OutOfBudget };
        }
        let threads = if effort < WORTH_A_THREAD { 1 } else { budget.control().threads() };
        while portfolios.len() < threads {
            portfolios.push(portfolios[0].twin(random.fork()));
        }
        round(&mut portfolios, best, share_for(effort, budget), budget);
        let spent = budget.spent() - began;
        if best.score.first < before {
            last_gain = spent;
        }
        if best.is_proven() || has_converged(best.rows.len(), last_gain, spent) {
            return Ended::ByItself;
        }
        effort *= GROWTH;
    }
}

/// The share of what is left for a round of about `effort`, sized so that the last round ends with
/// the budget.
fn share_for(effort: f64, budget: &Budget) -> f64 {
    let rounds_left =
        (budget.left() as f64 / effort * (GROWTH - 1.0) + 1.0).log(GROWTH).round().max(1.0);
    (GROWTH - 1.0) / (GROWTH.powf(rounds_left) - 1.0)
}

/// Gains grow rarer with the work already done, and the more so the smaller the plan.
fn has_converged(runs: usize, last_gain: Ticks, spent: Ticks) -> bool {
    spent as f64 > (1e6 + 5e4 * (runs as f64).powi(4)).max(20.0 * last_gain as f64)
}

fn round(portfolios: &mut [Portfolio], best: &mut Best, share: f64, budget: &mut Budget) {
    let mut parts = budget.parts(share, portfolios.len());
    let mut bests = vec![best.clone(); portfolios.len()];
    thread::scope(|scope| {
        let mut turns = portfolios.iter_mut().zip(&mut bests).zip(&mut parts);
        let own = turns.next();
        let others: Vec<_> = turns
            .map(|((portfolio, best), part)| scope.spawn(|| portfolio.round(best, part)))
            .collect();
        own.into_iter().for_each(|((portfolio, best), part)| portfolio.round(best, part));
        others
            .into_iter()
            .for_each(|other| other.join().unwrap_or_else(|panic| resume_unwind(panic)));
    });
    parts.iter().for_each(|part| budget.absorb(part));
    bests.into_iter().for_each(|found| best.offer(found.rows));
}
