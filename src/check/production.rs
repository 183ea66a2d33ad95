//! What a result makes: of each width, of each locked pattern, and for each order.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Findings;
use super::recount::{self, Recount};
use crate::model::{Job, Solution, Width};

/// The orders of one width, added up.
#[derive(Default)]
struct Ordered {
    min: u64,
    max: u64,
    shared_out: u128,
    each_in_its_band: bool,
}

pub fn check(
    job: &Job,
    solution: &Solution,
    input: &Recount,
    output: &Recount,
    findings: &mut Findings,
) {
    let one_for_one = solution.orders.len() == job.orders.len();
    findings.require(one_for_one, "orders", "are not reported one for one");
    let ordered = ordered(job, solution);
    let mut widths: Vec<i64> =
        input.made.keys().chain(output.made.keys()).chain(ordered.keys()).copied().collect();
    widths.sort_unstable();
    widths.dedup();
    for width in widths {
        let [was, is] = [input, output].map(|plan| plan.made.get(&width).copied().unwrap_or(0));
        let orders = ordered.get(&width);
        let (least, most) = match orders {
            None => (was, was),
            Some(orders) if job.plan.runs.is_empty() => (orders.min, orders.max),
            Some(orders) => (orders.min.min(was), orders.max.max(was)),
        };
        let width = Width::from_millionths(width);
        findings.require(
            (least..=most).contains(&is),
            "patterns",
            format_args!("make {is} reels of {width}, but {least} to {most} are allowed"),
        );
        if let Some(orders) = orders.filter(|_| one_for_one) {
            findings.require(
                orders.shared_out == is.into(),
                "orders",
                format_args!("share out {} reels of {width}, but {is} are made", orders.shared_out),
            );
            findings.require(
                orders.each_in_its_band || !(orders.min..=orders.max).contains(&is),
                "orders",
                format_args!("leave an order of {width} outside its band, though all could be met"),
            );
        }
    }
    locks(job, output, findings);
}

fn ordered(job: &Job, solution: &Solution) -> FxHashMap<i64, Ordered> {
    let mut widths = FxHashMap::<i64, Ordered>::default();
    for (index, order) in job.orders.iter().enumerate() {
        let produced = solution.orders.get(index).map_or(0, |share| share.produced.0);
        let (min, max) = (order.band.min.0, order.band.max.0);
        let none_yet = Ordered { each_in_its_band: true, ..Ordered::default() };
        let orders = widths.entry(order.width.millionths()).or_insert(none_yet);
        orders.min += min;
        orders.max += max;
        orders.shared_out += u128::from(produced);
        orders.each_in_its_band &= (min..=max).contains(&produced);
    }
    widths
}

fn locks(job: &Job, output: &Recount, findings: &mut Findings) {
    let mut locked = BTreeMap::<Vec<i64>, u64>::new();
    for run in &job.locked.runs {
        *locked.entry(recount::sorted(&run.reels)).or_default() += run.count.0;
    }
    for (pattern, least) in locked {
        let cut = output.patterns.get(&pattern).copied().unwrap_or(0);
        let message = format_args!("cut a locked pattern {cut} times, not at least {least}");
        findings.require(cut >= least, "patterns", message);
    }
}
