//! Why orders cannot be met, with the rule and the width at fault.

use super::book::{Book, Obstacle};
use crate::model::{Code, Failure, Fault, Job, limits};
use crate::solver::problem::WidthId;

/// Rejects quantities that the rules on counts rule out, whatever the patterns.
pub fn of_single_widths(job: &Job, book: &Book) -> Result<(), Failure> {
    let (rules, ordered) = (&book.rules, job.ordered());
    let faults = rules.ids().filter_map(|id| {
        let (width, demand) = (rules.widths[id.index()], book.demands[id.index()]);
        let (quantity, max) = (ordered[&width].quantity, ordered[&width].max);
        let enough = rules.jumbos(demand.min.max(rules.min_count));
        let (rule, value) = match job.machine.min_run {
            _ if demand.min > demand.max => ("run_multiple", rules.lot),
            Some(least) if demand.min > 0 && demand.max < rules.min_count => ("min_run", least),
            _ => return None,
        };
        let wanted =
            if quantity == max { format!("exactly {max}") } else { format!("{quantity} to {max}") };
        let message = format!(
            "{wanted} of width {width} cannot be made with a {rule} of {value}; \
             raise the order's max to {enough}, or relax machine.{rule}"
        );
        Some(fault(job, book, id, Code::OrdersInfeasible, message))
    });
    let faults: Vec<Fault> = faults.take(limits::FAULTS).collect();
    if faults.is_empty() { Ok(()) } else { Err(Failure::Rejected(faults)) }
}

pub fn impossible(job: &Job, book: &Book, obstacles: &[Obstacle]) -> Failure {
    let rules = rules_in_force(job, book);
    let faults = obstacles.iter().map(|&obstacle| {
        let (Obstacle::NoPattern(id) | Obstacle::TooMany(id) | Obstacle::Together(id)) = obstacle;
        let width = book.rules.widths[id.index()];
        let remedy = "relax a rule, raise an order's max, or add an order of another width";
        let (code, message) = match obstacle {
            Obstacle::NoPattern(_) => (
                Code::OrdersInfeasible,
                format!("no pattern with width {width} can be made from these orders under {rules}; {remedy}"),
            ),
            Obstacle::Together(_) => (
                Code::OrdersInfeasible,
                format!("the order for width {width} cannot be met together with the others under {rules}; {remedy}"),
            ),
            Obstacle::TooMany(_) => (
                Code::LimitExceeded,
                format!(
                    "so many reels of width {width} need a run above the limit of {} jumbos a run; \
                     split the order over several jobs",
                    limits::JUMBOS_A_RUN
                ),
            ),
        };
        fault(job, book, id, code, message)
    });
    Failure::Rejected(faults.collect())
}

pub fn none_in_time() -> Failure {
    let message = "no plan that meets the orders was found in time, though one may exist; \
                   allow more time, try another seed, raise an order's max, or relax a machine rule";
    Failure::Failed(vec![Fault::new(Code::NoPlanInTime, "orders", message)])
}

/// Those that can make orders impossible.
fn rules_in_force(job: &Job, book: &Book) -> String {
    let machine = &job.machine;
    let huge = book.demands.iter().any(|demand| demand.min > book.rules.max_count);
    // Without a least used width, a reel can always be cut alone.
    let crowding = |most: Option<usize>| most.filter(|_| machine.min_used_width.is_some());
    let rules = [
        machine.min_used_width.map(|least| format!("min_used_width {least}")),
        machine
            .min_run
            .filter(|_| book.rules.min_count > 1)
            .map(|least| format!("min_run {least}")),
        machine.run_multiple.filter(|lot| lot.0 > 1).map(|lot| format!("run_multiple {lot}")),
        crowding(machine.max_reels).map(|most| format!("max_reels {most}")),
        crowding(machine.max_distinct_widths).map(|most| format!("max_distinct_widths {most}")),
        huge.then(|| format!("the limit of {} jumbos a run", limits::JUMBOS_A_RUN)),
    ];
    rules.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// A fault at the first order of a width.
fn fault(job: &Job, book: &Book, width: WidthId, code: Code, message: String) -> Fault {
    let width = book.rules.widths[width.index()];
    let index = job.orders.iter().position(|order| order.width == width).unwrap_or_default();
    Fault::new(code, format!("orders[{index}]"), message)
}
