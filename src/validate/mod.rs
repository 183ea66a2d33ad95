//! Whether a job may be solved, whatever format it came in.

mod amounts;
mod faults;
mod orders;
mod plan;
mod settings;
mod sizes;
mod stock;
mod warnings;

pub use faults::{Excerpt, Faults};
#[cfg(feature = "cli")]
pub use sizes::list_sizes;
pub use warnings::warnings;

use crate::model::{Code, Job};

/// Turns the orders of `job` into reels, and adds its every fault to those that its reader found.
pub fn job(job: &mut Job, faults: &mut Faults) {
    faults.finish_reading();
    if job.plan.runs.is_empty() && job.orders.is_empty() && faults.is_empty() {
        let message = "there is nothing to cut; give `patterns`, `orders` or both";
        faults.add(Code::MissingKey, "patterns", message);
    }
    if !stock::is_linked(job, faults) {
        return;
    }
    // Jumbos or rules that are themselves at fault would only bury that fault under others.
    let stock_is_sound = stock::check(job, faults);
    let rules_are_sound = settings::machine(job, stock_is_sound, faults);
    settings::options(&job.options, faults);
    if sizes::within(job, faults) {
        plan::check(job, rules_are_sound, faults);
        if stock_is_sound {
            amounts::resolve(job, faults);
        }
        orders::check(job, rules_are_sound, faults);
    }
}
