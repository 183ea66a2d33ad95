//! From orders to a plan, and from a plan back to its orders.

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
mod share;
mod surplus;

#[cfg(test)]
mod tests;

pub use share::share_out;

use book::Book;
use planner::Planner;

use crate::model::{Budget, Count, Failure, Job, Plan, Ticks};

/// For a valid job of orders alone: the plan with the fewest jumbos found that makes from `quantity`
/// to `max` of every width, and a proven floor on the jumbos of any such plan.
pub fn plan(job: &Job, budget: &mut Budget) -> Result<(Plan, Count), Failure> {
    let book = Book::of(job);
    faults::of_single_widths(job, &book)?;
    let mut planner = Planner::new(&book, job.options.seed);
    // A little is kept for shedding a surplus.
    let outcome = budget.with_share(0.98, Ticks::MAX, |budget| planner.run(budget));
    outcome.map_err(|obstacles| faults::impossible(job, &book, &obstacles))?;
    let rows = planner.best.ok_or_else(faults::none_in_time)?;
    let rows = surplus::shed(&book, rows, budget);
    let runs = rows.iter().map(|row| book.rules.run(row)).collect();
    Ok((Plan { runs }, book.rules.jumbos(planner.bound)))
}
