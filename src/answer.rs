//! A job message answered with a result message, which the checker sees just as it is written.

use serde_json::Value;

use crate::check::{self, Line, Page, Sheet};
use crate::model::{Code, Control, Failure, Fault, Job, Machine, Solution};
use crate::solve;
use crate::wire::result::Reduction;
use crate::wire::{JobMessage, Metadata, Notice, ResultMessage};

impl JobMessage {
    /// Reduces, sequences and checks the plan. Blocks until the result is ready.
    pub fn solve(&self, control: &Control) -> ResultMessage {
        let control = control.started();
        let solved = solve::unchecked(&self.job, &self.warnings, &control);
        let result = solved.and_then(|solution| self.checked(solution));
        let mut result = result.unwrap_or_else(|failure| self.unsolved(failure));
        result.stamp(&control);
        result
    }

    pub(crate) fn checked(&self, solution: Solution) -> Result<ResultMessage, Failure> {
        let result = ResultMessage::with_plan(&self.labels, &self.job, solution);
        solve::passed(result.verify(self)).map(|()| result)
    }
}

impl ResultMessage {
    /// Every way in which this is not a right answer to `message`.
    pub(crate) fn verify(&self, message: &JobMessage) -> Vec<Fault> {
        let Some(reduction) = &self.reduction else {
            let message = format!("is {}, so there is no plan to check", self.status().name());
            return vec![Fault::new(Code::CheckFailed, "status", message)];
        };
        let (job, labels) = (&message.job, &message.labels);
        let orders_match = job.orders.iter().zip(&reduction.orders).all(|(order, line)| {
            (order.id.as_ref().map(|id| &id.0), order.width, &job.group_label(order.group))
                == (line.id.as_ref(), line.width, &line.group)
        });
        let groups = job.groups.iter().flat_map(|group| &group.id).map(|id| &id.0);
        let echoes = [
            ("jumbo_width", reduction.jumbo_width == job.widest()),
            ("machine", Machine::from(reduction.machine.clone()) == job.machine),
            ("unit", labels.unit.is_none() || self.labels.unit == labels.unit),
            ("groups", groups.eq(reduction.groups.iter().map(|line| &line.id))),
            ("orders", orders_match),
            ("metadata", handed_back(&labels.metadata, &self.labels.metadata)),
        ];
        let mut solution = reduction.solution(job);
        solution.warnings = self.warnings().iter().filter_map(Notice::fault).collect();
        let mut faults = check::result(job, &solution, Some(&sheet(job, reduction, &solution)));
        for (path, _) in echoes.into_iter().filter(|&(_, same)| !same) {
            let message = "differs from the job's; give the job and the flags that were solved";
            faults.push(Fault::new(Code::CheckFailed, path, message));
        }
        if reduction.stop_reason().is_none() {
            faults.push(Fault::new(Code::CheckFailed, "stop_reason", "is not a known reason"));
        }
        faults
    }
}

/// A stored result may have been laid out anew since it was written.
fn handed_back(given: &Option<Metadata>, returned: &Option<Metadata>) -> bool {
    let value = |metadata: &Metadata| serde_json::from_str::<Value>(metadata.as_str()).ok();
    match (given, returned) {
        (None, _) => true,
        (Some(_), None) => false,
        (Some(given), Some(returned)) => {
            given == returned || value(given).is_some_and(|given| Some(given) == value(returned))
        }
    }
}

fn sheet<'a>(job: &Job, reduction: &'a Reduction, solution: &Solution) -> Sheet<'a> {
    let mut percents = vec![
        ("before".into(), solution.before, reduction.before.waste_percent),
        ("after".into(), solution.after, reduction.after.waste_percent),
    ];
    for (place, (report, line)) in solution.groups.iter().zip(&reduction.groups).enumerate() {
        percents.push((
            format!("groups[{place}].before"),
            report.before,
            line.before.waste_percent,
        ));
        percents.push((format!("groups[{place}].after"), report.after, line.after.waste_percent));
    }
    let mut plans = vec![(&reduction.patterns, solution.after)];
    let others = reduction.alternatives.iter().flatten().zip(&solution.alternatives);
    for (place, (other, plan)) in others.enumerate() {
        let after = other.after.of_plan(job, plan);
        percents.push((format!("alternatives[{place}].after"), after, other.after.waste_percent));
        plans.push((&other.patterns, after));
    }
    let pages = plans.into_iter().map(|(lines, after)| {
        let lines = lines.iter().map(|line| Line {
            knives: &line.knives,
            knife_changes: line.knife_changes,
            trim: line.trim,
        });
        Page { lines: lines.collect(), after }
    });
    let places_orders = reduction.orders.iter().any(|order| order.runs.is_some());
    Sheet { plans: pages.collect(), percents, places_orders }
}
