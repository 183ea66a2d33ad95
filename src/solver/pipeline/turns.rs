//! Gives each stage that the job asks for its turn at the budget, and records how it went.

use crate::model::{Stage, StageReport, StopReason, Turn};
use crate::solver::budget::{Budget, Ticks};

pub struct Turns<'a> {
    pub budget: Budget,
    stages: &'a [Stage],
    reports: Vec<StageReport>,
    cut_short: Option<StopReason>,
}

impl<'a> Turns<'a> {
    pub fn new(budget: Budget, stages: &'a [Stage]) -> Self {
        Self { budget, stages, reports: Vec::new(), cut_short: None }
    }

    pub fn has(&self, stage: Stage) -> bool {
        self.stages.contains(&stage)
    }

    /// An even split between `stage` and those still to come.
    pub fn even_share(&self, stage: Stage) -> f64 {
        1.0 / (1 + self.stages.iter().filter(|&&later| later > stage).count()) as f64
    }

    /// Runs `work` on a share of what is left, up to `cap`, if the job has this stage. `work` returns
    /// the patterns it leaves, and the limit that stopped it, if one did.
    pub fn take(
        &mut self,
        stage: Stage,
        share: f64,
        cap: Ticks,
        work: impl FnOnce(&mut Budget) -> (usize, Option<StopReason>),
    ) {
        if !self.has(stage) {
            return;
        }
        let (began, before) =
            (self.budget.control().elapsed(), self.budget.control().best_patterns());
        let (patterns, cut_short) = self.budget.within(share, cap, work);
        // The search finds whatever an earlier stage had no time for.
        self.cut_short =
            if stage == Stage::Search { cut_short } else { self.cut_short.or(cut_short) };
        let control = self.budget.control();
        control.report_patterns(patterns);
        let (elapsed, before) =
            (control.elapsed().saturating_sub(began), before.unwrap_or(patterns));
        control.tell(Turn {
            method: stage.name(),
            elapsed,
            patterns: [before, patterns],
            lower_bound: None,
        });
        self.reports.push(StageReport { stage, patterns, elapsed });
    }

    /// The limit that cut the work short, if one did.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.budget.stop_reason().or(self.cut_short)
    }

    pub fn into_reports(self) -> Vec<StageReport> {
        self.reports
    }
}
