//! Narrower forms of a problem that are worth solving first. Their plans are legal in the whole.

use crate::solver::problem::{Demand, Lots, Problem, gcd};

/// Quantities above this are too large for the beam to be quick.
const LARGE_QUANTITY: Lots = 300;

/// The narrowest first:
/// - exact production, under which far fewer patterns are affordable and the beam is at its best;
/// - no extra jumbos, so that they are spent only where they buy something;
/// - and, where all counts are large multiples of one number, counts that stay so.
pub fn narrower_problems(problem: &Problem) -> Vec<Problem> {
    let mut narrower: Vec<Problem> = problem.without_extra_jumbos().into_iter().collect();
    let narrowest = narrower.last().unwrap_or(problem);
    if narrowest.has_bands() {
        let mut exact = narrowest.clone();
        let made = exact.rules.production(&exact.start).into_iter();
        exact.demands = made.map(|made| Demand { min: made, target: made, max: made }).collect();
        narrower.push(exact);
    }
    let narrowest = narrower.last().unwrap_or(problem);
    let factor = narrowest.start.iter().fold(0, |factor, row| gcd(factor, row.count));
    if factor > 1 && narrowest.demands.iter().any(|demand| demand.max > LARGE_QUANTITY) {
        narrower.push(narrowest.in_lots_of(factor));
    }
    narrower.reverse();
    narrower
}
