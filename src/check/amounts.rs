//! Weights and lengths, worked out a second way: in floats, with room for their rounding.

use std::f64::consts::PI;

use super::findings::Findings;
use crate::model::{Amount, Decimal, Group, Job, Order, Solution, Unit};

/// Far above what these few operations lose, and below a reel in the largest order.
const ROUNDING: f64 = 1e-10;

pub fn check(job: &Job, solution: &Solution, findings: &mut Findings) {
    for (place, (order, report)) in job.orders.iter().zip(&solution.orders).enumerate() {
        let path = format_args!("orders[{place}]");
        findings.require(has_its_band(job, order), path, "is not its amount in reels");
        let truth = reel_weight(job, order).map(|reel| reel * report.produced.0 as f64);
        let holds = match (report.produced_kg.map(float), truth) {
            (Some(stated), Some(truth)) => (stated - truth).abs() <= 1e-6 + truth * ROUNDING,
            (None, Some(truth)) => truth * 1e6 >= i128::MAX as f64 * (1.0 - ROUNDING),
            (stated, None) => stated.is_none(),
        };
        findings.require(holds, format_args!("{path}.produced_kg"), "is not what its reels weigh");
    }
}

fn has_its_band(job: &Job, order: &Order) -> bool {
    let Some(asked) = order.asked else { return true };
    let amount = match asked.amount {
        Amount::Reels(reels) => Some(reels.0 as f64),
        Amount::Kilograms(all) => reel_weight(job, order).map(|reel| float(all) / reel),
        Amount::Metres(all) => reel_length(&job.groups[order.group.0]).map(|one| float(all) / one),
    };
    let Some(amount) = amount else { return false };
    let [under, over] = [asked.tolerance.under_percent, asked.tolerance.over_percent]
        .map(|percent| percent.map_or(0.0, float) / 100.0);
    let (low, high) = (amount * (1.0 - under), amount * (1.0 + over));
    let [min, quantity, max] =
        [order.band.min, order.band.quantity, order.band.max].map(|reels| reels.0 as f64);
    let rounds = |round: fn(f64) -> f64, exact: f64, whole: f64| {
        (round(exact - amount.max(exact) * ROUNDING)..=round(exact + amount.max(exact) * ROUNDING))
            .contains(&whole)
    };
    let is_nearest = rounds(f64::round, amount.clamp(min, max), quantity);
    let is_inside = rounds(f64::ceil, low, min) && rounds(f64::floor, high, max) && is_nearest;
    let none_is_inside = (low * (1.0 + ROUNDING)).ceil() > (high * (1.0 - ROUNDING)).floor();
    is_inside || none_is_inside && min == max && rounds(f64::ceil, amount, quantity)
}

fn reel_length(group: &Group) -> Option<f64> {
    group.reel_length_m.map(float).or_else(|| {
        let (outer, core) = (group.diameter_mm?.millionths(), group.core_mm?.millionths());
        let face = (outer - core) as f64 * (outer + core) as f64 / 1e12;
        Some(PI * face / (4.0 * float(group.thickness_um?)))
    })
}

fn reel_weight(job: &Job, order: &Order) -> Option<f64> {
    let (group, width) = (&job.groups[order.group.0], order.width.millionths() as f64);
    if let Some(weight) = group.jumbo_weight_kg {
        let jumbo = job.jumbos.iter().find(|it| it.group.is_none_or(|own| own == order.group))?;
        return Some(float(weight) * width / jumbo.width.millionths() as f64);
    }
    let metres_a_unit = match job.unit? {
        Unit::Millimetre => 0.001,
        Unit::Centimetre => 0.01,
        Unit::Metre => 1.0,
        Unit::Inch => 0.0254,
    };
    Some(width / 1e6 * metres_a_unit * reel_length(group)? * float(group.grammage_gsm?) / 1000.0)
}

fn float(number: Decimal) -> f64 {
    number.millionths() as f64 / 1e6
}
