//! From the model to the keys of a job. A key is left out where it changes nothing, so that a job
//! which needs no later key can still go to an earlier worker.

use super::keys::{CostKeys, GroupKeys, JobKeys, JumboKeys, OptionKeys, OrderKeys, PatternKeys};
use super::message::JobMessage;
use crate::model::{Amount, Band, Costs, Count, Job, Objective, Options, Order};
use crate::wire::labels::SCHEMA_VERSION;
use crate::wire::object::Time;

impl JobMessage {
    /// The job as one line of JSON, which [`Self::from_json`] reads back.
    pub fn to_json(&self) -> String {
        let (labels, job) = (&self.labels, &self.job);
        let jumbos = job.jumbos.iter().filter_map(|jumbo| {
            Some(JumboKeys {
                id: jumbo.id.clone()?.0,
                width: jumbo.width,
                available: jumbo.available,
                cost: jumbo.cost,
                group: jumbo.group.and_then(|group| job.group_label(group)),
            })
        });
        let groups = job.groups.iter().filter_map(|group| {
            Some(GroupKeys {
                id: group.id.clone()?.0,
                grammage_gsm: group.grammage_gsm,
                reel_length_m: group.reel_length_m,
                diameter_mm: group.diameter_mm,
                core_mm: group.core_mm,
                thickness_um: group.thickness_um,
                jumbo_weight_kg: group.jumbo_weight_kg,
            })
        });
        // The locked runs are a subsequence of the plan.
        let mut locked = job.locked.runs.iter().peekable();
        let patterns = job.plan.runs.iter().map(|run| PatternKeys {
            count: run.count,
            reels: run.reels.clone(),
            locked: locked.next_if_eq(&run).map(|_| true),
            group: job.group_label(run.group),
            jumbo: job.jumbo_label(run.jumbo),
        });
        labels.line(&JobKeys {
            schema_version: Some(SCHEMA_VERSION),
            job_id: labels.id.clone(),
            unit: labels.unit.clone(),
            jumbo_width: (!job.names_jumbos()).then(|| job.widest()),
            jumbos: unless_empty(jumbos),
            groups: unless_empty(groups),
            patterns: unless_empty(patterns),
            orders: unless_empty(job.orders.iter().map(|one| order(job, one))),
            machine: Some((&job.machine).into()),
            options: Some(options(&job.options)),
            metadata: None,
        })
    }
}

fn unless_empty<T>(items: impl Iterator<Item = T>) -> Option<Vec<T>> {
    Some(items.collect::<Vec<T>>()).filter(|items| !items.is_empty())
}

fn order(job: &Job, order: &Order) -> OrderKeys {
    let mut keys = OrderKeys {
        id: order.id.clone().map(|id| id.0),
        group: job.group_label(order.group),
        width: order.width,
        filler: order.filler.then_some(true),
        ..OrderKeys::default()
    };
    // A filler must state its most.
    match order.asked.filter(|asked| !order.filler || asked.tolerance.over_percent.is_some()) {
        Some(asked) => {
            keys.under_percent = asked.tolerance.under_percent;
            keys.over_percent = asked.tolerance.over_percent;
            match asked.amount {
                Amount::Reels(reels) => keys.quantity = Some(reels),
                Amount::Kilograms(weight) => keys.weight_kg = Some(weight),
                Amount::Metres(length) => keys.length_m = Some(length),
            }
        }
        None => {
            let Band { min, quantity, max } = order.band;
            keys.quantity = Some(quantity);
            keys.min = Some(min).filter(|&min| min != quantity);
            keys.max = Some(max).filter(|&max| max != quantity || order.filler);
        }
    }
    keys
}

fn options(options: &Options) -> OptionKeys {
    let Costs { jumbo, pattern, knife_change } = options.costs;
    let costs = CostKeys { jumbo: Some(jumbo), pattern, knife_change };
    OptionKeys {
        time_limit_ms: options.time_limit.as_nanos().div_ceil(1_000_000).try_into().ok(),
        work_limit: options.work_limit,
        seed: Some(options.seed),
        objective: Some(options.objective),
        // A bulk journal knows a job by these bytes, and the first release always wrote this key.
        extra_jumbos: options
            .extra_jumbos
            .or((options.objective != Objective::Cost).then_some(Count(0))),
        stages: Some(options.stages.clone()),
        costs: (options.costs != Costs::default()).then_some(costs),
        alternatives: Some(options.alternatives).filter(|&wanted| wanted > 0),
        repair: options.repair.then_some(true),
        answer_by: options.answer_by.map(Time),
    }
}
