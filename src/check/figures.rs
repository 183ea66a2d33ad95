//! That a result's figures are true, and its bounds not above its plan.

use std::fmt::Display;

use super::findings::Findings;
use super::recount::{Prices, Recount};
use crate::model::{Cost, Decimal, Figures, Job, Objective, Solution, StopReason};

/// The figures that a result must be no worse than.
#[derive(Clone, Copy)]
pub struct Before {
    pub figures: Figures,
    /// How far their costs may be out, where they are as a message rounded them.
    pub rounding: i128,
}

pub fn check(
    job: &Job,
    solution: &Solution,
    input: &Recount,
    output: &Recount,
    findings: &mut Findings,
) -> Before {
    compare(job, "after", &solution.after, &output.all, findings);
    // A plan that was made for orders is not in the result, so its figures are taken as stated.
    let has_no_runs = |group: usize| input.groups[group].patterns == 0;
    let is_given = !job.orders.iter().any(|it| has_no_runs(it.group.0) && it.band.quantity.0 > 0);
    let before = match is_given {
        true => Before { figures: input.all, rounding: 0 },
        false => Before { figures: solution.before, rounding: Prices::of(job).widest / 2 },
    };
    compare(job, "before", &solution.before, &before.figures, findings);
    groups(job, solution, [input, output], is_given, findings);

    let holds = (1..=output.all.patterns).contains(&solution.lower_bound);
    findings.require(holds, "lower_bound", "is not a floor on this plan");
    if solution.stop_reason == StopReason::ProvenOptimal {
        let proven = job.options.objective == Objective::Patterns
            && solution.lower_bound == output.all.patterns;
        let otherwise = "is proven_optimal, but no bound on the objective is met";
        findings.require(proven, "stop_reason", otherwise);
    }
    if job.plan.runs.is_empty() {
        let (key, floor, made) = if job.jumbos[0].id.is_some() {
            let floor = solution.paper_cost_lower_bound.map(|cost| cost.0);
            ("paper_cost_lower_bound", floor, before.figures.paper_cost.0)
        } else {
            let floor = solution.jumbo_lower_bound.filter(|jumbos| jumbos.0 > 0);
            ("jumbo_lower_bound", floor.map(|it| it.0.into()), before.figures.jumbos.0.into())
        };
        let holds = floor.is_some_and(|floor| (0..=made).contains(&floor));
        findings.require(holds, key, "is not a floor on the plan made");
    }
    before
}

fn groups(
    job: &Job,
    solution: &Solution,
    [input, output]: [&Recount; 2],
    is_given: bool,
    findings: &mut Findings,
) {
    if solution.groups.len() != job.groups.len() {
        return findings.require(false, "groups", "are not reported one for one");
    }
    // A sole group with no name is the whole, which has been checked.
    for (place, report) in solution.groups.iter().enumerate().filter(|_| job.groups[0].id.is_some())
    {
        let (path, after) = (format_args!("groups[{place}]"), &output.groups[place]);
        compare(job, format_args!("{path}.after"), &report.after, after, findings);
        let Figures { knife_changes, cost, .. } = report.before;
        let before = match input.groups[place] {
            given if is_given => given,
            Figures { patterns: 0, .. } => report.before,
            // Its knives follow those of a plan that is not in the result.
            given => Figures { knife_changes, cost, ..given },
        };
        compare(job, format_args!("{path}.before"), &report.before, &before, findings);
        let holds = report.lower_bound <= after.patterns;
        findings.require(holds, format_args!("{path}.lower_bound"), "is not a floor on its plan");
    }
    let counts = |it: &Figures| {
        [it.patterns as u64, it.single_runs as u64, it.knife_changes as u64, it.jumbos.0]
    };
    let adds_up = counts(&solution.before).into_iter().enumerate().all(|(place, whole)| {
        let parts = solution.groups.iter().map(|group| u128::from(counts(&group.before)[place]));
        parts.sum::<u128>() == whole.into()
    });
    findings.require(adds_up || job.groups[0].id.is_none(), "groups", "do not add up to `before`");
}

pub fn compare(
    job: &Job,
    side: impl Display,
    stated: &Figures,
    truth: &Figures,
    findings: &mut Findings,
) {
    findings.equal(format_args!("{side}.patterns"), stated.patterns, truth.patterns);
    findings.equal(format_args!("{side}.single_runs"), stated.single_runs, truth.single_runs);
    findings.equal(format_args!("{side}.knife_changes"), stated.knife_changes, truth.knife_changes);
    findings.equal(format_args!("{side}.jumbos"), stated.jumbos, truth.jumbos);
    findings.equal(format_args!("{side}.waste"), stated.waste, truth.waste);
    findings.equal(format_args!("{side}.paper"), stated.paper, truth.paper);
    let scale = Prices::of(job).widest;
    let price = |cost: Cost| Decimal::from_millionths(cost.0.saturating_add(scale / 2) / scale);
    let path = format_args!("{side}.paper_cost");
    findings.equal(path, price(stated.paper_cost), price(truth.paper_cost));
    if job.options.objective == Objective::Cost {
        findings.equal(format_args!("{side}.cost"), price(stated.cost), price(truth.cost));
    }
}
