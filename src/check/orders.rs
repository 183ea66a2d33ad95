//! Each order's share of the reels, and its place in the runs.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::findings::Findings;
use super::recount::Recount;
use crate::model::{Job, Order, OrderReport, Plan, Solution, Width};

type Share<'a> = (&'a Order, &'a OrderReport);

pub fn check(
    job: &Job,
    solution: &Solution,
    output: &Recount,
    places_orders: bool,
    findings: &mut Findings,
) {
    if solution.orders.len() != job.orders.len() {
        return findings.require(false, "orders", "are not reported one for one");
    }
    let mut widths = BTreeMap::<_, Vec<Share>>::new();
    for (place, (order, report)) in job.orders.iter().zip(&solution.orders).enumerate() {
        let path = format_args!("orders[{place}]");
        findings.require(report.band == order.band, path, "has not the job's band of reels");
        let placed: u128 = report.runs.iter().map(|(_, reels)| u128::from(reels.0)).sum();
        let adds_up = !places_orders || placed == report.produced.0.into();
        findings.require(adds_up, format_args!("{path}.runs"), "do not add up to `produced`");
        widths.entry((order.group.0, order.width.millionths())).or_default().push((order, report));
    }
    for (key, shares) in widths {
        let made = u128::from(output.made.get(&key).copied().unwrap_or(0));
        let width = Width::from_millionths(key.1);
        fair(&shares, made, width, findings);
        findings.require(
            !places_orders || in_their_runs(&shares, &solution.plan),
            "orders",
            format_args!("of {width} do not take, in their order, what the runs make"),
        );
    }
}

fn fair(shares: &[Share], made: u128, width: Width, findings: &mut Findings) {
    let sum = |part: fn(&Share) -> u64| shares.iter().map(|it| u128::from(part(it))).sum::<u128>();
    let shared_out = sum(|(_, report)| report.produced.0);
    let otherwise = format_args!("share out {shared_out} reels of {width}, but {made} are made");
    findings.require(shared_out == made, "orders", otherwise);

    let (min, max) = (sum(|(order, _)| order.band.min.0), sum(|(order, _)| order.band.max.0));
    let inside = |(order, got): &Share| (order.band.min..=order.band.max).contains(&got.produced);
    findings.require(
        shares.iter().all(inside) || !(min..=max).contains(&made),
        "orders",
        format_args!("leave an order of {width} outside its band, though all could be met"),
    );
    let short = |(order, got): &Share| !order.filler && got.produced < order.band.quantity;
    let fed = |(order, got): &Share| order.filler && got.produced > order.band.min;
    findings.require(
        !(shares.iter().any(short) && shares.iter().any(fed)),
        "orders",
        format_args!("give a filler reels of {width} that another order needs"),
    );
}

/// Whether each run that is named gives all its reels of the width. As the shares add up to the
/// production, no run can then be left out.
fn in_their_runs(shares: &[Share], plan: &Plan) -> bool {
    let parts = || shares.iter().flat_map(|(_, report)| &report.runs);
    let mut taken = FxHashMap::<usize, u128>::default();
    parts().for_each(|&(run, reels)| *taken.entry(run).or_default() += u128::from(reels.0));
    let order = shares[0].0;
    let is_made = |(&place, &reels): (&usize, &u128)| {
        plan.runs.get(place).is_some_and(|run| {
            let a_jumbo = run.reels.iter().filter(|&&reel| reel == order.width).count();
            run.group == order.group && reels == u128::from(run.count.0) * a_jumbo as u128
        })
    };
    parts().is_sorted_by_key(|&(run, _)| run) && taken.iter().all(is_made)
}
