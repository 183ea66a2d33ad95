//! The independent checker, which every result passes before it leaves the process.
//!
//! It takes the model's data and calls none of its methods: each rule of the contract is worked
//! out again here in plain integers, so a mistake in the solver cannot hide behind the same
//! mistake in its judge. Results may come from outside, so nothing in one is trusted.

mod figures;
mod production;
mod recount;
mod runs;

use std::fmt::Display;

use crate::model::{Code, Fault, Job, Solution, Width, limits};
use recount::Recount;

/// What a result prints beside each run.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub knives: &'a [Width],
    pub knife_changes: usize,
    pub trim: Width,
}

/// The figures that a result message adds to a solution.
#[derive(Debug)]
pub struct Sheet<'a> {
    pub lines: Vec<Line<'a>>,
    /// `waste_percent` before and after.
    pub waste_percents: [f64; 2],
}

/// Every way in which `solution` fails a valid `job`. None means that it is right.
#[cfg(test)]
pub fn solution(job: &Job, solution: &Solution) -> Vec<Fault> {
    result(job, &Solution { orders: job.share_out(&solution.plan), ..solution.clone() }, None)
}

/// Checks a solution, and with it the figures that its message adds.
pub fn result(job: &Job, solution: &Solution, sheet: Option<&Sheet>) -> Vec<Fault> {
    let mut findings = Findings::default();
    // Within the limits no sum below can overflow.
    if runs::within_limits(&solution.plan, &mut findings) {
        let (input, output) = (Recount::of(&job.plan, job), Recount::of(&solution.plan, job));
        runs::keep_the_rules(job, &solution.plan, &output, &mut findings);
        production::check(job, solution, &input, &output, &mut findings);
        figures::check(job, solution, &input, &output, &mut findings);
        if let Some(sheet) = sheet {
            runs::match_their_lines(job, &solution.plan, &output, &sheet.lines, &mut findings);
            figures::percents(job, solution, sheet.waste_percents, &mut findings);
        }
    }
    findings.0
}

#[derive(Default)]
struct Findings(Vec<Fault>);

impl Findings {
    fn require(&mut self, holds: bool, path: impl Display, otherwise: impl Display) {
        if !holds && self.0.len() < limits::FAULTS {
            self.0.push(Fault::new(Code::CheckFailed, path.to_string(), otherwise.to_string()));
        }
    }

    fn equal<T: Display + PartialEq>(&mut self, path: impl Display, stated: T, truth: T) {
        self.require(stated == truth, path, format_args!("is {stated}, but should be {truth}"));
    }
}
