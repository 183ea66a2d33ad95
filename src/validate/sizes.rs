//! The limits on the size of a job.

use rustc_hash::FxHashSet;

use super::faults::Faults;
use crate::model::{Job, limits};

/// Reports lists that are too long, and says whether there were none.
pub fn list_sizes(patterns: usize, reels: usize, orders: usize, faults: &mut Faults) -> bool {
    let sizes = [
        ("patterns", patterns, limits::PATTERNS, "patterns"),
        ("patterns", reels, limits::REELS_LISTED, "reels listed in all"),
        ("orders", orders, limits::ORDERS, "orders"),
    ];
    let mut within = true;
    for (path, found, most, of) in sizes {
        if found > most {
            faults.limit(path, found, most, of);
            within = false;
        }
    }
    within
}

pub fn within(job: &Job, faults: &mut Faults) -> bool {
    let runs = &job.plan.runs;
    let reels = runs.iter().map(|run| run.reels.len()).sum();
    if !list_sizes(runs.len(), reels, job.orders.len(), faults) {
        return false;
    }
    let planned = runs.iter().flat_map(|run| run.reels.iter().copied());
    let widths: FxHashSet<_> = planned.chain(job.orders.iter().map(|order| order.width)).collect();
    if widths.len() > limits::WIDTHS {
        let path = if runs.is_empty() { "orders" } else { "patterns" };
        faults.limit(path, widths.len(), limits::WIDTHS, "widths, in plan and orders together");
    }
    true
}
