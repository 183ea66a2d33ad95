//! What a scheduler should know about a job that is nevertheless valid.

use crate::model::{Code, Fault, Job, Plan, limits};

/// One warning for each width that `start` already makes outside its ordered band.
pub fn about_production(job: &Job, start: &Plan) -> Vec<Fault> {
    if job.orders.is_empty() {
        return Vec::new();
    }
    let (production, mut bands) = (start.production(), job.ordered());
    let warnings = job.orders.iter().enumerate().filter_map(|(place, order)| {
        let (width, band) = (order.width, bands.remove(&order.width)?);
        let made = production.get(&width).copied().unwrap_or_default();
        let (code, side, limit) = match made {
            _ if made > band.max => (Code::Overproduced, "at most", band.max),
            _ if made < band.min => (Code::Underproduced, "at least", band.min),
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
