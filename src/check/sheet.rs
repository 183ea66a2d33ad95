//! The figures that a result message prints beside a solution.

use super::figures;
use super::findings::Findings;
use super::recount::{self, Recount};
use crate::model::{Figures, Job, Plan, Width};

#[derive(Debug)]
pub struct Sheet<'a> {
    /// The main plan, and then each alternative.
    pub plans: Vec<Page<'a>>,
    /// Each `waste_percent`, with its place and the figures that it stands among.
    pub percents: Vec<(String, Figures, f64)>,
    /// Results of the first release do not say where an order is made.
    pub places_orders: bool,
}

#[derive(Debug)]
pub struct Page<'a> {
    pub lines: Vec<Line<'a>>,
    pub after: Figures,
}

/// What is printed beside a run.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub knives: &'a [Width],
    pub knife_changes: usize,
    pub trim: Width,
}

impl Sheet<'_> {
    /// The waste and the paper that each rests on are checked elsewhere.
    pub(super) fn check_percents(&self, findings: &mut Findings) {
        for (path, figures, stated) in &self.percents {
            let paper = figures.paper.millionths().max(1) as f64;
            let truth = 100.0 * figures.waste.millionths() as f64 / paper;
            findings.require(
                (stated - truth).abs() <= 0.000_501,
                format_args!("{path}.waste_percent"),
                format_args!("is {stated}, but should be {truth:.3}"),
            );
        }
    }
}

impl Page<'_> {
    pub(super) fn check(&self, job: &Job, plan: &Plan, output: &Recount, findings: &mut Findings) {
        for (index, ((run, line), &changes)) in
            plan.runs.iter().zip(&self.lines).zip(&output.changes).enumerate()
        {
            let path = format_args!("patterns[{index}]");
            let knives = line.knives.iter().map(|knife| knife.millionths());
            findings.require(
                knives.eq(recount::far_edges(&run.reels, job)),
                format_args!("{path}.knives"),
                "are not the far edges of the reels",
            );
            findings.equal(format_args!("{path}.knife_changes"), line.knife_changes, changes);
            let trim = Width::from_millionths(recount::trim(run, job));
            findings.equal(format_args!("{path}.trim"), line.trim, trim);
        }
        figures::compare(job, "after", &self.after, &output.all, findings);
    }
}
