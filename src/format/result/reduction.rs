//! The part of a result that only a solved job has.

use serde::{Deserialize, Serialize};

use super::milliseconds;
use crate::format::json::{MachineMessage, exact};
use crate::model::{Count, Figures, Job, Quantity, Solution, StopReason, TotalWidth, Width};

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
    pub width: Width,
    pub quantity: Quantity,
    pub produced: Quantity,
}

impl Reduction {
    pub fn new(job: &Job, solution: Solution) -> Self {
        let moved = solution.plan.moved_knives(&job.machine);
        let changes: Vec<usize> =
            moved.map(|run| run.iter().filter(|&&moved| moved).count()).collect();
        let patterns = solution.plan.runs.into_iter().zip(changes).map(|(run, changes)| RunLine {
            count: run.count,
            knives: job.machine.knives(&run.reels).collect(),
            knife_changes: changes,
            trim: run.trim(job.jumbo_width),
            reels: run.reels,
        });
        let stages = solution.stages.iter().map(|report| StageLine {
            name: report.stage.name().into(),
            patterns: report.patterns,
            elapsed_ms: milliseconds(report.elapsed),
        });
        let orders = job.orders.iter().zip(solution.produced).map(|(order, produced)| OrderLine {
            id: order.id.as_ref().map(|id| id.0.clone()),
            width: order.width,
            quantity: order.band.quantity,
            produced,
        });
        Self {
            stop_reason: solution.stop_reason.name().into(),
            jumbo_width: job.jumbo_width,
            machine: (&job.machine).into(),
            patterns: patterns.collect(),
            before: Totals::new(solution.before, job.jumbo_width),
            after: Totals::new(solution.after, job.jumbo_width),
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
    fn new(figures: Figures, jumbo_width: Width) -> Self {
        let Figures { patterns, single_runs, knife_changes, jumbos, waste } = figures;
        let waste_percent = f64::from(figures.waste_millipercent(jumbo_width)) / 1000.0;
        Self { patterns, single_runs, knife_changes, jumbos, waste, waste_percent }
    }

    pub fn figures(self) -> Figures {
        let Self { patterns, single_runs, knife_changes, jumbos, waste, .. } = self;
        Figures { patterns, single_runs, knife_changes, jumbos, waste }
    }
}
