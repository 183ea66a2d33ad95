//! From a solution to the keys of its result.

use std::time::Duration;

use super::reduction::{
    Alternative, GroupLine, OrderLine, OrderPart, Reduction, RunLine, StageLine, Totals,
};
use crate::model::{Figures, Job, Objective, Plan, Solution};

impl Reduction {
    pub fn new(job: &Job, solution: Solution) -> Self {
        let groups = job.groups.iter().zip(&solution.groups).filter_map(|(group, report)| {
            Some(GroupLine {
                id: group.id.clone()?.0,
                before: totals(job, report.before),
                after: totals(job, report.after),
                lower_bound: report.lower_bound,
            })
        });
        let has_alternatives = job.options.alternatives + solution.alternatives.len() > 0;
        let alternatives = solution.alternatives.into_iter().map(|plan| Alternative {
            after: totals(job, Figures::of(&plan, job)),
            patterns: lines(job, plan),
        });
        let stages = solution.stages.iter().map(|report| StageLine {
            name: report.stage.name().into(),
            patterns: report.patterns,
            elapsed_ms: milliseconds(report.elapsed),
        });
        let orders = job.orders.iter().zip(solution.orders).map(|(order, report)| OrderLine {
            id: order.id.clone().map(|id| id.0),
            group: job.group_label(order.group),
            width: order.width,
            quantity: report.band.quantity,
            min: Some(report.band.min),
            max: Some(report.band.max),
            produced: report.produced,
            produced_kg: report.produced_kg,
            runs: Some(
                report.runs.into_iter().map(|(run, reels)| OrderPart { run, reels }).collect(),
            ),
        });
        Self {
            stop_reason: solution.stop_reason.name().into(),
            jumbo_width: job.widest(),
            machine: (&job.machine).into(),
            patterns: lines(job, solution.plan),
            before: totals(job, solution.before),
            after: totals(job, solution.after),
            lower_bound: solution.lower_bound,
            jumbo_lower_bound: solution.jumbo_lower_bound,
            paper_cost_lower_bound: solution.paper_cost_lower_bound.map(|cost| job.price(cost)),
            groups: groups.collect(),
            alternatives: has_alternatives.then(|| alternatives.collect()),
            stages: stages.collect(),
            orders: orders.collect(),
        }
    }
}

fn lines(job: &Job, plan: Plan) -> Vec<RunLine> {
    let mut standing = job.machine.knife_positions.clone();
    standing.sort_unstable();
    let lines = plan.runs.into_iter().map(|run| {
        let mut knives = Vec::with_capacity(run.reels.len());
        knives.extend(job.machine.knives(&run.reels));
        let moved = knives.iter().filter(|knife| standing.binary_search(knife).is_err());
        let (knife_changes, trim) = (moved.count(), job.trim(&run));
        standing.clone_from(&knives);
        let (group, jumbo) = (job.group_label(run.group), job.jumbo_label(run.jumbo));
        RunLine { count: run.count, reels: run.reels, knives, knife_changes, trim, group, jumbo }
    });
    lines.collect()
}

fn totals(job: &Job, figures: Figures) -> Totals {
    Totals {
        patterns: figures.patterns,
        single_runs: figures.single_runs,
        knife_changes: figures.knife_changes,
        jumbos: figures.jumbos,
        waste: figures.waste,
        waste_percent: figures.waste_percent(),
        paper_cost: job.names_jumbos().then(|| job.price(figures.paper_cost)),
        cost: (job.options.objective == Objective::Cost).then(|| job.price(figures.cost)),
    }
}

pub fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}
