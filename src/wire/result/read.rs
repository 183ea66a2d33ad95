//! From the keys of a result back to a solution of its job, with every figure as it is stated.

use rustc_hash::FxHashMap;

use super::reduction::{OrderLine, Reduction, RunLine, Totals};
use crate::model::{
    Band, Figures, GroupIndex, GroupReport, Job, JumboIndex, OrderReport, Plan, Run, Solution,
    StopReason, TotalWidth,
};

impl Reduction {
    /// It has no stages and no warnings. A label that the job lacks leads past the end of the job's
    /// list, so nothing but the checker may look at a solution that it has not passed.
    pub fn solution(&self, job: &Job) -> Solution {
        let plan = plan(job, &self.patterns);
        let mut is_given = vec![true; job.groups.len()];
        job.orders.iter().for_each(|order| is_given[order.group.0] &= order.band.quantity.0 == 0);
        job.plan.runs.iter().for_each(|run| is_given[run.group.0] = true);
        let [given, made] = [&job.plan, &plan].map(|plan| paper(job, plan));
        let groups = self.groups.iter().enumerate().map(|(place, line)| GroupReport {
            before: line.before.figures(job, given.get(place).copied().filter(|_| is_given[place])),
            after: line.after.figures(job, made.get(place).copied()),
            lower_bound: line.lower_bound,
        });
        let all_given = is_given.iter().all(|&given| given).then(|| given.iter().copied().sum());
        let before = self.before.figures(job, all_given);
        let (after, lower_bound) = (self.after.of_plan(job, &plan), self.lower_bound);
        let alternatives = self.alternatives.iter().flatten();
        Solution {
            groups: match job.groups[0].id {
                None if self.groups.is_empty() => vec![GroupReport { before, after, lower_bound }],
                _ => groups.collect(),
            },
            plan,
            before,
            after,
            lower_bound,
            jumbo_lower_bound: self.jumbo_lower_bound,
            paper_cost_lower_bound: self.paper_cost_lower_bound.map(|price| job.cost_of(price)),
            alternatives: alternatives.map(|other| self::plan(job, &other.patterns)).collect(),
            stop_reason: self.stop_reason().unwrap_or(StopReason::Converged),
            stages: Vec::new(),
            orders: self.orders.iter().enumerate().map(|(n, line)| order(job, n, line)).collect(),
            warnings: Vec::new(),
        }
    }

    pub fn stop_reason(&self) -> Option<StopReason> {
        StopReason::ALL.into_iter().find(|reason| reason.name() == self.stop_reason)
    }
}

impl Totals {
    pub fn of_plan(&self, job: &Job, plan: &Plan) -> Figures {
        self.figures(job, Some(paper(job, plan).into_iter().sum()))
    }

    /// A message does not state the paper. Where its plan is not at hand either, and the jumbos
    /// differ, only the per cent tells.
    fn figures(&self, job: &Job, paper: Option<TotalWidth>) -> Figures {
        let Self { patterns, single_runs, knife_changes, jumbos, waste, .. } = *self;
        let by_percent = (job.jumbos.len() > 1 && self.waste_percent >= 0.001).then(|| {
            let paper = waste.millionths() as f64 * 100.0 / self.waste_percent;
            TotalWidth::from_millionths(paper as i128)
        });
        let paper = paper.or(by_percent).unwrap_or(job.widest() * jumbos);
        let [paper_cost, cost] = [self.paper_cost, self.cost].map(|it| Some(job.cost_of(it?)));
        let paper_cost = paper_cost.unwrap_or(job.jumbo_cost(job.widest_jumbo()) * jumbos);
        let cost = cost.unwrap_or(paper_cost);
        Figures { patterns, single_runs, knife_changes, jumbos, waste, paper, paper_cost, cost }
    }
}

fn plan(job: &Job, lines: &[RunLine]) -> Plan {
    let groups: FxHashMap<_, _> =
        job.groups.iter().map(|group| group.id.as_ref().map(|id| &id.0)).zip(0..).collect();
    let jumbos: FxHashMap<_, _> =
        job.jumbos.iter().map(|jumbo| jumbo.id.as_ref().map(|id| &id.0)).zip(0..).collect();
    let runs = lines.iter().map(|line| Run {
        count: line.count,
        reels: line.reels.clone(),
        group: GroupIndex(groups.get(&line.group.as_ref()).copied().unwrap_or(usize::MAX)),
        jumbo: JumboIndex(jumbos.get(&line.jumbo.as_ref()).copied().unwrap_or(usize::MAX)),
    });
    Plan { runs: runs.collect() }
}

/// Of each group.
fn paper(job: &Job, plan: &Plan) -> Vec<TotalWidth> {
    let mut groups = vec![TotalWidth::default(); job.groups.len()];
    for run in &plan.runs {
        if let Some((paper, jumbo)) = groups.get_mut(run.group.0).zip(job.jumbos.get(run.jumbo.0)) {
            *paper += jumbo.width * run.count;
        }
    }
    groups
}

/// Results of the first release state no `min`, `max` or `runs`.
fn order(job: &Job, place: usize, line: &OrderLine) -> OrderReport {
    let ordered = job.orders.get(place).map(|order| order.band).unwrap_or_default();
    let (min, max) = (line.min.unwrap_or(ordered.min), line.max.unwrap_or(ordered.max));
    OrderReport {
        band: Band { min, quantity: line.quantity, max },
        produced: line.produced,
        produced_kg: line.produced_kg,
        runs: line.runs.iter().flatten().map(|part| (part.run, part.reels)).collect(),
    }
}
