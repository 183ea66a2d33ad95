//! The part of a result that only a solved job has.

use serde::{Deserialize, Serialize};

use super::milliseconds;
use crate::model::{Count, Figures, Job, Quantity, Solution, StopReason, TotalWidth, Width};
use crate::wire::json::{MachineMessage, exact};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reduction {
    pub stop_reason: String,
    pub jumbo_width: Width,
    #[serde(default)]
    pub machine: MachineMessage,
    pub patterns: Vec<RunLine>,
    pub before: Totals,
    pub after: Totals,
    pub lower_bound: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jumbo_lower_bound: Option<Count>,
    #[serde(default)]
    pub stages: Vec<StageLine>,
    #[serde(default)]
    pub orders: Vec<OrderLine>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RunLine {
    pub count: Count,
    #[serde(serialize_with = "exact::list")]
    pub reels: Vec<Width>,
    #[serde(serialize_with = "exact::list")]
    pub knives: Vec<Width>,
    pub knife_changes: usize,
    #[serde(serialize_with = "exact::one")]
    pub trim: Width,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Totals {
    pub patterns: usize,
    pub single_runs: usize,
    pub knife_changes: usize,
    pub jumbos: Count,
    pub waste: TotalWidth,
    pub waste_percent: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StageLine {
    pub name: String,
    pub patterns: usize,
    pub elapsed_ms: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OrderLine {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    #[serde(serialize_with = "exact::one")]
    pub width: Width,
    pub quantity: Quantity,
    pub produced: Quantity,
}

impl Reduction {
    pub fn new(job: &Job, solution: Solution) -> Self {
        let mut standing = job.machine.knife_positions.clone();
        standing.sort_unstable();
        let patterns = solution.plan.runs.into_iter().map(|run| {
            let mut knives = Vec::with_capacity(run.reels.len());
            knives.extend(job.machine.knives(&run.reels));
            let moved = knives.iter().filter(|knife| standing.binary_search(knife).is_err());
            let (knife_changes, trim) = (moved.count(), run.trim(job.widest()));
            standing.clone_from(&knives);
            RunLine { count: run.count, reels: run.reels, knives, knife_changes, trim }
        });
        let stages = solution.stages.iter().map(|report| StageLine {
            name: report.stage.name().into(),
            patterns: report.patterns,
            elapsed_ms: milliseconds(report.elapsed),
        });
        let orders = job.orders.iter().zip(solution.orders).map(|(order, share)| OrderLine {
            id: order.id.as_ref().map(|id| id.0.clone()),
            width: order.width,
            quantity: order.band.quantity,
            produced: share.produced,
        });
        Self {
            stop_reason: solution.stop_reason.name().into(),
            jumbo_width: job.widest(),
            machine: (&job.machine).into(),
            patterns: patterns.collect(),
            before: Totals::new(solution.before),
            after: Totals::new(solution.after),
            lower_bound: solution.lower_bound,
            jumbo_lower_bound: solution.jumbo_lower_bound,
            stages: stages.collect(),
            orders: orders.collect(),
        }
    }

    pub fn stop_reason(&self) -> Option<StopReason> {
        StopReason::ALL.into_iter().find(|reason| reason.name() == self.stop_reason)
    }
}

impl Totals {
    fn new(figures: Figures) -> Self {
        let Figures { patterns, single_runs, knife_changes, jumbos, waste, .. } = figures;
        let waste_percent = figures.waste_percent();
        Self { patterns, single_runs, knife_changes, jumbos, waste, waste_percent }
    }

    pub fn figures(self) -> Figures {
        let Self { patterns, single_runs, knife_changes, jumbos, waste, .. } = self;
        Figures { patterns, single_runs, knife_changes, jumbos, waste, ..Figures::default() }
    }
}
