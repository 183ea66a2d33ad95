//! Puts a result message, just as it is written, before the checker.

use serde_json::Value;

use super::{Reduction, ResultMessage};
use crate::check::{self, Line, Sheet};
use crate::model::{Code, Fault, Machine, OrderReport, Plan, Run, Solution, StopReason};
use crate::wire::JobMessage;
use crate::wire::json::Metadata;

impl ResultMessage {
    /// Every way in which this is not a right answer to `message`.
    pub(crate) fn verify(&self, message: &JobMessage) -> Vec<Fault> {
        let Some(reduction) = &self.reduction else {
            let message = format!("is {}, so there is no plan to check", self.status.name());
            return vec![Fault::new(Code::CheckFailed, "status", message)];
        };
        let job = &message.job;
        let orders_match = job.orders.iter().zip(&reduction.orders).all(|(order, line)| {
            (order.id.as_ref().map(|id| &id.0), order.width, order.band.quantity)
                == (line.id.as_ref(), line.width, line.quantity)
        });
        let echoes = [
            ("jumbo_width", reduction.jumbo_width == job.widest()),
            ("machine", Machine::from(&reduction.machine) == job.machine),
            ("unit", message.labels.unit.is_none() || self.labels.unit == message.labels.unit),
            ("orders", orders_match),
            ("metadata", handed_back(&message.labels.metadata, &self.labels.metadata)),
        ];
        let mut faults = check::result(job, &reduction.solution(), Some(&reduction.sheet()));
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

impl Reduction {
    pub fn plan(&self) -> Plan {
        let runs = self.patterns.iter();
        Plan { runs: runs.map(|line| Run::new(line.count, line.reels.clone())).collect() }
    }

    fn solution(&self) -> Solution {
        Solution {
            plan: self.plan(),
            before: self.before.figures(),
            after: self.after.figures(),
            lower_bound: self.lower_bound,
            jumbo_lower_bound: self.jumbo_lower_bound,
            stop_reason: self.stop_reason().unwrap_or(StopReason::Converged),
            stages: Vec::new(),
            orders: (self.orders.iter())
                .map(|order| OrderReport { produced: order.produced, ..OrderReport::default() })
                .collect(),
            paper_cost_lower_bound: None,
            groups: Vec::new(),
            alternatives: Vec::new(),
            warnings: Vec::new(),
        }
    }

    fn sheet(&self) -> Sheet<'_> {
        let lines = self.patterns.iter().map(|line| Line {
            knives: &line.knives,
            knife_changes: line.knife_changes,
            trim: line.trim,
        });
        Sheet {
            lines: lines.collect(),
            waste_percents: [self.before.waste_percent, self.after.waste_percent],
        }
    }
}
