//! What more paper would buy: for groups that share a job's limits, and for its alternatives.

use super::group::{Reduction, in_turn, patterns};
use crate::model::{Cost, Count, Job, Objective, TotalWidth};
use crate::solver::bound::{self, Prover};
use crate::solver::budget::Budget;
use crate::solver::columns::{Prices, Relaxation};
use crate::solver::effort::pipeline::*;
use crate::solver::problem::{Limits, Lots, Problem, Run};
use crate::solver::reduce::search_on;

/// A plan for each group.
pub type Alternative = Vec<Vec<Run>>;

/// The best found for `objective` with `more` than `runs` take.
fn with_more(
    problem: &Problem,
    runs: &[Run],
    more: Limits,
    objective: Objective,
    seed: u64,
    budget: &mut Budget,
) -> Vec<Run> {
    let taken = problem.taken_by(runs);
    let mut looser = problem.with_limits(taken + more);
    (looser.given, looser.start, looser.objective) = (taken, runs.to_vec(), objective);
    search_on(&looser, runs.to_vec(), bound::by_packing(&looser), seed, budget).runs
}

fn extra(job: &Job) -> Limits {
    Limits::of_extra(job, job.options.extra_jumbos.unwrap_or_default())
}

/// Gives the job's extra jumbos, and whatever its groups have saved, to those that gain most by it.
pub fn share_out(job: &Job, all: &mut [Reduction], budget: &mut Budget) {
    let saved = all.iter().map(|own| own.problem.given - own.problem.taken_by(&own.runs));
    let mut spare = saved.fold(extra(job), |spare, saved| spare + saved);
    let (a_jumbo, mut jumbos, mut has_changed_hands) = (Limits::of_extra(job, Count(1)), 1, false);
    let cheapest = all.iter().map(|own| own.problem.rules.paper_unit).min().unwrap_or_default();
    while spare.paper >= cheapest && !budget.is_over() {
        let even_share = (spare.paper.0 / a_jumbo.paper.0.max(1)) as u64 / (2 * all.len() as u64);
        jumbos = even_share.max(jumbos);
        let step = a_jumbo.times(Count(jumbos));
        let more =
            Limits { paper: step.paper.min(spare.paper), waste: step.waste.min(spare.waste) };
        let mut gains = Vec::new();
        budget.with_share(
            if more.paper == spare.paper { LAST_SHARING_OUT } else { SHARING_OUT },
            |budget| {
                in_turn(
                    all.iter().enumerate(),
                    |own| own.1.runs.len(),
                    budget,
                    |(place, own), budget| {
                        let Reduction { problem, runs, .. } = own;
                        let found = with_more(
                            problem,
                            runs,
                            more,
                            problem.objective,
                            job.options.seed,
                            budget,
                        );
                        let gain = problem.score_of(runs).first - problem.score_of(&found).first;
                        let price = problem.taken_by(&found) - problem.taken_by(runs);
                        gains.extend((gain > 0).then(|| {
                            (gain as f64 / price.paper.0.max(1) as f64, place, price, found)
                        }));
                    },
                );
            },
        );
        if gains.is_empty() && more.paper == spare.paper {
            break;
        }
        jumbos *= if gains.is_empty() { 2 } else { 1 };
        gains.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, place, price, found) in gains {
            if spare.covers(price) {
                (spare, all[place].runs, has_changed_hands) = (spare - price, found, true);
            }
        }
    }
    // No group may then take back what it saved.
    for own in all.iter_mut().filter(|_| has_changed_hands) {
        own.problem.set_limits(own.problem.taken_by(&own.runs));
    }
}

/// A group's bound so far holds under its own limits. This makes it hold under the job's, where the
/// group could be given the extra jumbos and all that the others might save.
pub fn loosen_bounds(job: &Job, all: &mut [Reduction], budget: &mut Budget) {
    let savings: Vec<Limits> = all.iter().map(most_savings).collect();
    let in_all = savings.iter().fold(extra(job), |all, &own| all + own);
    in_turn(
        all.iter_mut().zip(savings),
        |own| own.0.runs.len(),
        budget,
        |(own, saved), budget| {
            let (problem, more) = (&own.problem, in_all - saved);
            let is_alone = more.paper < problem.rules.paper_unit
                && (more.waste == TotalWidth::default()
                    || !problem.with_limits(problem.given).waste_can_bind());
            if problem.objective == Objective::Cost || !is_alone {
                own.lower_bound = bound::by_packing(problem);
            }
            if problem.objective != Objective::Cost && !is_alone && !budget.is_over() {
                let looser = problem.with_limits(problem.given + more);
                let prices = budget.with_share(PRICING_FOR_A_BOUND, |budget| {
                    Relaxation::prices_for(&looser, budget)
                });
                let mut prover = Prover::new(&looser, &prices, own.lower_bound);
                budget.with_cap(TICKS_FOR_A_BOUND, |budget| prover.advance(own.runs.len(), budget));
                own.lower_bound = prover.bound;
            }
        },
    );
}

/// No less than any plan for the group saves of its input's paper and waste.
fn most_savings(own: &Reduction) -> Limits {
    let Problem { rules, demands, given, .. } = &own.problem;
    let by_size = rules.cost(Prices::by_size(rules, demands).least_paper(rules));
    match &rules.jumbos[..] {
        // Then less paper is less waste, lot for lot.
        [jumbo] if !own.problem.has_bands() => {
            let paper = (given.paper - by_size.max(own.least_paper)).max(Cost::default());
            let lots = Lots((paper.0 / rules.paper_unit.0) as i64);
            Limits { paper, waste: jumbo.width * rules.count(lots) }
        }
        _ => Limits { paper: given.paper - by_size, waste: given.waste },
    }
}

/// Plans of ever fewer patterns, on ever more paper. One that keeps the job's limits after all
/// becomes the group's own.
pub fn alternatives(job: &Job, all: &mut [Reduction], budget: &mut Budget) -> Vec<Alternative> {
    let (wanted, mut found) = (job.options.alternatives, Vec::<Alternative>::new());
    let mut latest: Alternative = all.iter().map(|own| own.runs.clone()).collect();
    let (fewest, mut reached) =
        (all.iter().map(|own| bound::by_packing(&own.problem)).sum(), patterns(all));
    for step in 0..wanted + STEPS_THAT_MAY_FAIL {
        if found.len() == wanted || reached <= fewest || budget.is_over() {
            break;
        }
        budget.with_share(1.0 / (wanted - found.len()) as f64 * LEAVING_FOR_A_RETRY, |budget| {
            in_turn(
                all.iter_mut().zip(&mut latest),
                |own| own.1.len(),
                budget,
                |(own, runs), budget| {
                    let (problem, rules) = (&own.problem, &own.problem.rules);
                    let jumbos = rules.count(own.runs.iter().map(|run| run.count).sum());
                    let first = rules.lot.0.max((FIRST_ALTERNATIVE * jumbos.0 as f64) as u64);
                    let more = Limits::of_extra(
                        job,
                        Count(first * ALTERNATIVES_GROWTH.powi(step as i32) as u64),
                    );
                    *runs = with_more(
                        problem,
                        runs,
                        more,
                        Objective::Patterns,
                        job.options.seed,
                        budget,
                    );
                    if problem.allows(runs) && problem.score_of(runs) < problem.score_of(&own.runs)
                    {
                        own.runs.clone_from(runs);
                    }
                },
            );
        });
        let patterns = latest.iter().map(Vec::len).sum();
        if patterns < reached {
            reached = patterns;
            found.push(latest.clone());
        }
    }
    found
}
