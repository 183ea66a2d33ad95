//! Narrower forms of a problem that are worth solving first. Their plans are legal in the whole.

use crate::solver::effort::search::*;
use crate::solver::problem::{Demand, Limits, Problem, gcd};

/// The narrowest first, each with its share of what is left:
/// - where all counts are large multiples of one number, counts that stay so;
/// - exact production, under which far fewer patterns are affordable and the beam is at its best;
/// - no extra paper, so that it is spent only where it buys something.
pub fn narrower_problems(problem: &Problem) -> Vec<(Problem, f64)> {
    if problem.lots_a_pattern().is_some_and(|lots| lots >= DEAR_PATTERN) {
        return Vec::new();
    }
    let mut narrower = Vec::new();
    let limits = Limits { paper: problem.rules.cost(problem.max_paper), waste: problem.max_waste };
    let mut narrowest = problem.clone();
    if !problem.given.covers(limits) {
        narrowest.set_limits(problem.given);
        let share = problem
            .lots_a_pattern()
            .map_or(NARROWER, |lots| (1.0 - lots / DEAR_PATTERN).clamp(NARROWER, IN_LARGER_LOTS));
        narrower.push((narrowest.clone(), share));
    }
    if narrowest.has_bands() {
        let made = narrowest.rules.production(&narrowest.start);
        narrowest.demands = made.into_iter().map(Demand::exactly).collect();
        // Bands that allow only a surplus cost the beam little.
        narrower.extend(problem.waste_can_bind().then(|| (narrowest.clone(), EXACT_PRODUCTION)));
    }
    let factor = narrowest.start.iter().fold(0, |factor, run| gcd(factor, run.count.0));
    if factor > 1 && narrowest.demands.iter().any(|demand| demand.max.0 > LARGE_QUANTITY) {
        narrower.push((narrowest.in_lots_of(factor), IN_LARGER_LOTS));
    }
    narrower.reverse();
    narrower
}
