//! From orders to a plan.

mod book;
mod climb;
mod dive;
mod draft;
mod exhaustive;
mod faults;
mod first_fit;
mod planner;
mod pricing;
mod programme;
mod residues;
mod surplus;

#[cfg(test)]
mod tests;

use book::Book;
use planner::Planner;

use crate::model::{Budget, Count, Failure, Job, Plan, StopReason, Ticks};

#[derive(Debug)]
pub struct Planned {
    /// Of those found that make from `quantity` to `max` of every width, the one of fewest jumbos.
    pub plan: Plan,
    /// A proven floor on the jumbos of any such plan.
    pub bound: Count,
    /// The limit that ended the search for fewer jumbos, if one did.
    pub cut_short: Option<StopReason>,
}

/// For a valid job of orders alone.
pub fn plan(job: &Job, budget: &mut Budget) -> Result<Planned, Failure> {
    let book = Book::of(job);
    faults::of_single_widths(job, &book)?;
    let mut planner = Planner::new(&book, job.options.seed);
    // A little is kept for shedding a surplus.
    let (outcome, stop) =
        budget.with_share(0.98, Ticks::MAX, |budget| (planner.run(budget), budget.stop_reason()));
    let cut_short = stop.filter(|_| !planner.is_settled());
    outcome.map_err(|obstacles| faults::impossible(job, &book, &obstacles))?;
    let rows = planner.best.ok_or_else(faults::none_in_time)?;
    let rows = surplus::shed(&book, rows, budget);
    let runs = rows.iter().map(|row| book.rules.run(row)).collect();
    Ok(Planned { plan: Plan { runs }, bound: book.rules.jumbos(planner.bound), cut_short })
}
