//! What a scheduler should know about a job that is nevertheless valid.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Code, Fault, Job, Quantity, Tolerance, limits};

pub fn warnings(job: &Job) -> Vec<Fault> {
    let rounded = job.orders.iter().enumerate().filter_map(|(place, order)| {
        order.asked.filter(|asked| asked.rounded_up && asked.tolerance != Tolerance::default())?;
        let message = format!(
            "no whole number of reels lies within the tolerance, so {} are ordered; \
             widen the tolerance, or order in reels",
            order.band.quantity
        );
        Some(Fault::new(Code::RoundedUp, format!("orders[{place}]"), message))
    });
    about_production(job).into_iter().chain(rounded).take(limits::FAULTS).collect()
}

/// One warning for each width that the job's plan makes outside its ordered band.
fn about_production(job: &Job) -> Vec<Fault> {
    if job.orders.is_empty() {
        return Vec::new();
    }
    let planned: FxHashSet<_> = job.plan.runs.iter().map(|run| run.group).collect();
    let mut bands = FxHashMap::<_, [Quantity; 2]>::default();
    for order in job.orders.iter().filter(|order| planned.contains(&order.group)) {
        let [min, max] = bands.entry((order.group, order.width)).or_default();
        (*min, *max) = (*min + order.band.min, *max + order.band.max);
    }
    let production = job.plan.production_by_group();
    let warnings = job.orders.iter().enumerate().filter_map(|(place, order)| {
        let (width, [min, max]) = (order.width, bands.remove(&(order.group, order.width))?);
        let made = production.get(&(order.group, width)).copied().unwrap_or_default();
        let (code, side, limit) = match made {
            _ if made > max => (Code::Overproduced, "at most", max),
            _ if made < min => (Code::Underproduced, "at least", min),
            _ => return None,
        };
        let message = format!(
            "width {width} is {}: the plan makes {made} against {side} {limit} ordered, and the result may too; \
             correct the plan or the order if that is not meant",
            code.name()
        );
        Some(Fault::new(code, format!("orders[{place}]"), message))
    });
    warnings.take(limits::FAULTS).collect()
}
