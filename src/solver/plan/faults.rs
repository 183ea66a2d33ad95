//! Why orders cannot be met, with the rule and the width at fault.

use super::book::{Book, Obstacle};
use crate::model::{Band, Code, Failure, Fault, GroupIndex, Job, Width, limits};
use crate::solver::problem::{Demand, Lots, Rules, Run};

/// The group of a job that is being planned.
pub struct Blame<'a> {
    pub job: &'a Job,
    pub group: GroupIndex,
}

impl Blame<'_> {
    /// Rejects quantities that the rules on counts rule out, whatever the patterns.
    pub fn single_widths(
        &self,
        rules: &Rules,
        demands: &[Demand],
        wanted: &[(Width, Band)],
    ) -> Result<(), Failure> {
        let faults = demands.iter().zip(wanted).filter_map(|(demand, &(width, band))| {
            let (Band { quantity, max, .. }, least) = (band, rules.min_count);
            let enough = rules.count((demand.min / 1).max(least));
            let (rule, value) = match self.job.machine.min_run {
                _ if demand.min > demand.max => ("run_multiple", rules.lot),
                Some(value) if demand.min.0 > 0 && demand.max < least * 1 => ("min_run", value),
                _ => return None,
            };
            let wanted = if quantity == max {
                format!("exactly {max}")
            } else {
                format!("{quantity} to {max}")
            };
            let message = format!(
                "{wanted} of width {width} cannot be made with a {rule} of {value}; \
                 let its order have a max of {enough}, or relax machine.{rule}"
            );
            Some(self.fault(width, Code::OrdersInfeasible, message))
        });
        let faults: Vec<Fault> = faults.take(limits::FAULTS).collect();
        if faults.is_empty() { Ok(()) } else { Err(Failure::Rejected(faults)) }
    }

    /// Rejects `runs` that take more than there is. Only a lock can bring that about: the planner
    /// adds to locked runs, which are first rounded up to keep the rules on counts.
    pub fn locked_runs(
        &self,
        rules: &Rules,
        demands: &[Demand],
        runs: &[Run],
    ) -> Result<(), Failure> {
        let (made, used) = (rules.production(runs), rules.usage(runs));
        let excess = runs.iter().find_map(|Run { pattern, count }| match () {
            _ if *count > rules.max_count => Some((pattern[0], "a run above the limit on jumbos")),
            _ if rules.in_stock(pattern.jumbo, &used) < Lots::ZERO => {
                Some((pattern[0], "more jumbos than are available"))
            }
            _ => pattern
                .iter()
                .find(|id| made[id.index()] > demands[id.index()].max)
                .map(|&id| (id, "more reels than are allowed")),
        });
        let Some((id, what)) = excess else { return Ok(()) };
        let width = rules.widths[id.index()];
        let message = format!(
            "a locked pattern with width {width} would need {what} to keep the rules; unlock it, or relax a rule"
        );
        Err(Failure::Rejected(vec![self.fault(width, Code::OrdersInfeasible, message)]))
    }

    pub fn impossible(&self, book: &Book, obstacles: &[Obstacle]) -> Failure {
        let rules = self.rules_in_force(book);
        let remedy = match book.rules.jumbos.iter().any(|jumbo| jumbo.available.is_some()) {
            true => "make more jumbos available, order less, or relax a rule",
            false => {
                "relax a rule, allow a surplus with an order's max, or add an order of another width"
            }
        };
        let faults = obstacles.iter().map(|&obstacle| {
            let (Obstacle::NoPattern(id) | Obstacle::TooMany(id) | Obstacle::Together(id)) = obstacle;
            let width = book.rules.widths[id.index()];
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
            self.fault(width, code, message)
        });
        Failure::Rejected(faults.collect())
    }

    /// Those that can make orders impossible.
    fn rules_in_force(&self, book: &Book) -> String {
        let machine = &self.job.machine;
        let huge = book.demands.iter().any(|demand| demand.min > book.rules.max_count * 1);
        let stocks = self.job.jumbos.iter().filter(|jumbo| jumbo.serves(self.group));
        let stocks: Vec<String> = stocks
            .filter_map(|own| {
                Some(format!("available {} of jumbo width {}", own.available?, own.width))
            })
            .collect();
        // With paper to spare and no least used width, a reel can always be cut alone.
        let must_share =
            machine.min_used_width.or(machine.max_trim).is_some() || !stocks.is_empty();
        let crowding = |most: Option<usize>| most.filter(|_| must_share);
        let min_run = machine.min_run.filter(|_| book.rules.min_count > Lots::ONE);
        let rules = [
            machine.min_used_width.map(|least| format!("min_used_width {least}")),
            machine.max_trim.map(|most| format!("max_trim {most}")),
            min_run.map(|least| format!("min_run {least}")),
            machine.run_multiple.filter(|lot| lot.0 > 1).map(|lot| format!("run_multiple {lot}")),
            crowding(machine.max_reels).map(|most| format!("max_reels {most}")),
            crowding(machine.max_distinct_widths).map(|most| format!("max_distinct_widths {most}")),
            huge.then(|| format!("the limit of {} jumbos a run", limits::JUMBOS_A_RUN)),
        ];
        rules.into_iter().flatten().chain(stocks).collect::<Vec<_>>().join(", ")
    }

    /// A fault at the first order of a width, or else at its first pattern.
    fn fault(&self, width: Width, code: Code, message: String) -> Fault {
        let Self { job, group } = *self;
        let order = job.orders.iter().position(|own| own.group == group && own.width == width);
        let run =
            job.plan.runs.iter().position(|own| own.group == group && own.reels.contains(&width));
        let path = match order {
            Some(order) => format!("orders[{order}]"),
            None => format!("patterns[{}]", run.unwrap_or_default()),
        };
        Fault::new(code, path, message)
    }
}

pub fn none_in_time() -> Failure {
    let message = "no plan that meets the orders was found in time, though one may exist; \
                   allow more time, try another seed, raise an order's max, or relax a machine rule";
    Failure::Failed(vec![Fault::new(Code::NoPlanInTime, "orders", message)])
}
