//! That a result's figures are true, and that they are no worse than the input's.

use super::Findings;
use super::recount::Recount;
use crate::model::{Count, Figures, Job, Objective, Solution, StopReason, TotalWidth};

pub fn check(
    job: &Job,
    solution: &Solution,
    input: &Recount,
    output: &Recount,
    findings: &mut Findings,
) {
    let after = figures(output);
    compare("after", &solution.after, &after, findings);
    // The plan made for bare orders is not in the result, so its figures are taken as stated.
    let before = if job.plan.runs.is_empty() {
        let floor = solution.jumbo_lower_bound.map_or(0, |jumbos| jumbos.0);
        let holds = (1..=solution.before.jumbos.0).contains(&floor);
        findings.require(holds, "jumbo_lower_bound", "is not a floor on the plan made");
        solution.before
    } else {
        figures(input)
    };
    compare("before", &solution.before, &before, findings);
    no_worse(job, &before, &after, findings);

    let holds = (1..=after.patterns).contains(&solution.lower_bound);
    findings.require(holds, "lower_bound", "is not a floor on this plan");
    if solution.stop_reason == StopReason::ProvenOptimal {
        let proven =
            job.options.objective == Objective::Patterns && solution.lower_bound == after.patterns;
        let otherwise = "is proven_optimal, but no bound on the objective is met";
        findings.require(proven, "stop_reason", otherwise);
    }
}

pub fn percents(job: &Job, solution: &Solution, stated: [f64; 2], findings: &mut Findings) {
    let sides = [("before", &solution.before), ("after", &solution.after)];
    for ((side, figures), stated) in sides.into_iter().zip(stated) {
        let paper = figures.jumbos.0 as f64 * job.widest().millionths() as f64;
        let truth = 100.0 * figures.waste.millionths() as f64 / paper;
        findings.require(
            (stated - truth).abs() <= 0.000_501,
            format_args!("{side}.waste_percent"),
            format_args!("is {stated}, but should be {truth:.3}"),
        );
    }
}

fn figures(plan: &Recount) -> Figures {
    Figures {
        patterns: plan.patterns.len(),
        single_runs: plan.patterns.values().filter(|&&count| count == 1).count(),
        knife_changes: plan.changes.iter().sum(),
        jumbos: Count(plan.jumbos),
        waste: TotalWidth::from_millionths(plan.waste),
        ..Figures::default()
    }
}

fn compare(side: &str, stated: &Figures, truth: &Figures, findings: &mut Findings) {
    findings.equal(format_args!("{side}.patterns"), stated.patterns, truth.patterns);
    findings.equal(format_args!("{side}.single_runs"), stated.single_runs, truth.single_runs);
    findings.equal(format_args!("{side}.knife_changes"), stated.knife_changes, truth.knife_changes);
    findings.equal(format_args!("{side}.jumbos"), stated.jumbos, truth.jumbos);
    findings.equal(format_args!("{side}.waste"), stated.waste, truth.waste);
}

fn no_worse(job: &Job, before: &Figures, after: &Figures, findings: &mut Findings) {
    let [was, is] = [before, after].map(|plan| match job.options.objective {
        Objective::Patterns | Objective::Cost => {
            (plan.patterns, plan.single_runs, plan.knife_changes)
        }
        Objective::SingleRuns => (plan.single_runs, plan.patterns, plan.knife_changes),
        Objective::KnifeChanges => (plan.knife_changes, plan.patterns, plan.single_runs),
    });
    findings.require(is <= was, "after", "is worse than the input under the job's objective");

    let extra = if is.0 < was.0 { job.options.extra_jumbos.unwrap_or_default().0 } else { 0 };
    let extra_paper = i128::from(extra) * i128::from(job.widest().millionths());
    let otherwise = "rose by more than extra_jumbos allows, or for no gain in the objective";
    let holds = after.jumbos.0 <= before.jumbos.0.saturating_add(extra);
    findings.require(holds, "after.jumbos", otherwise);
    let holds = after.waste.millionths() <= before.waste.millionths().saturating_add(extra_paper);
    findings.require(holds, "after.waste", otherwise);
}
