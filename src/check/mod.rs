//! The independent checker, which every result passes before it leaves the process.
//!
//! It takes the model's data and calls none of its methods: each rule of the contract is worked
//! out again here in plain integers, so a mistake in the solver cannot hide behind the same
//! mistake in its judge. Results may come from outside, so nothing in one is trusted.

mod amounts;
mod figures;
mod findings;
mod gain;
mod orders;
mod production;
mod recount;
mod runs;
mod sheet;

pub use sheet::{Line, Page, Sheet};

use crate::model::{Fault, Job, Plan, Solution};
use findings::Findings;
use recount::Recount;

/// Every way in which `plan` cannot be cut for a valid `job`, or does not make what it should.
pub fn plan(job: &Job, plan: &Plan) -> Vec<Fault> {
    let mut findings = Findings::default();
    legal(job, &Recount::of(&job.plan.runs, job), plan, None, &mut findings);
    findings.faults
}

/// Every way in which `solution`, with what its message adds, is not a right answer to a valid
/// `job`.
pub fn result(job: &Job, solution: &Solution, sheet: Option<&Sheet>) -> Vec<Fault> {
    let (mut findings, input) = (Findings::default(), Recount::of(&job.plan.runs, job));
    let page = |place: usize| sheet.and_then(|sheet| sheet.plans.get(place));
    let Some(output) = legal(job, &input, &solution.plan, page(0), &mut findings) else {
        return findings.faults;
    };
    let places_orders = sheet.is_none_or(|sheet| sheet.places_orders);
    orders::check(job, solution, &output, places_orders, &mut findings);
    amounts::check(job, solution, &mut findings);
    let before = figures::check(job, solution, &input, &output, &mut findings);
    gain::check(job, solution, &input, before, &output.all, &mut findings);
    sheet.inspect(|sheet| sheet.check_percents(&mut findings));

    let mut others = Vec::new();
    for (place, plan) in solution.alternatives.iter().enumerate() {
        findings.within = format!("alternatives[{place}].");
        others.extend(legal(job, &input, plan, page(place + 1), &mut findings).map(|it| it.all));
    }
    findings.within.clear();
    gain::alternatives(job, &output.all, &others, &mut findings);
    findings.faults
}

/// Checks one plan. Beyond the limits it is not counted, since a sum could overflow.
fn legal(
    job: &Job,
    input: &Recount,
    plan: &Plan,
    page: Option<&Page>,
    findings: &mut Findings,
) -> Option<Recount> {
    let output = runs::within_limits(job, plan, findings).then(|| Recount::of(&plan.runs, job))?;
    runs::keep_the_rules(job, plan, &output, findings);
    production::check(job, input, &output, findings);
    page.inspect(|page| page.check(job, plan, &output, findings));
    Some(output)
}
