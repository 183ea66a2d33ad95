//! Whether a job may be solved, whatever format it came in.

mod faults;
mod orders;
mod plan;
mod settings;
mod warnings;

use rustc_hash::FxHashSet;

pub use faults::{Excerpt, Faults};
#[cfg(feature = "cli")]
pub use settings::MOST_IN_A_RULE;
pub use settings::{KNIFE_POSITIONS, TIME_LIMIT_MS};
pub use warnings::about_production;

use crate::model::{Code, Job, limits};

/// Adds every fault of `job` to those that its reader found.
pub fn job(job: &Job, faults: &mut Faults) {
    faults.finish_reading();
    if job.plan.runs.is_empty() && job.orders.is_empty() && faults.is_empty() {
        let message = "there is nothing to cut; give `patterns`, `orders` or both";
        faults.add(Code::MissingKey, "patterns", message);
    }
    // Rules that are themselves at fault would only bury that fault under others.
    let rules_are_sound = settings::machine(job, faults);
    settings::options(&job.options, faults);
    if within_size(job, faults) {
        plan::check(job, rules_are_sound, faults);
        orders::check(job, rules_are_sound, faults);
    }
}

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

fn within_size(job: &Job, faults: &mut Faults) -> bool {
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
