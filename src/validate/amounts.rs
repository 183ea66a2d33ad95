//! Weights, lengths and tolerances, turned into whole reels.

use rustc_hash::FxHashSet;

use super::faults::Faults;
use crate::model::{Amount, Asked, Code, Decimal, Group, Job, Tolerance, Width, limits};

const A_LENGTH: &str = "reel_length_m (--reel-length), or diameter_mm, core_mm and thickness_um";

/// Gives each order its band. The job's jumbos and groups are sound.
pub fn resolve(job: &mut Job, faults: &mut Faults) {
    // What a group lacks is told once, at the first order that needs it.
    let mut told = FxHashSet::default();
    for place in 0..job.orders.len() {
        let order = &job.orders[place];
        let can_be_cut = order.width > Width::ZERO && job.widest_for(order.group).is_some();
        let Some(asked) = order.asked.filter(|&asked| in_range(place, asked, faults) && can_be_cut)
        else {
            continue;
        };
        let path = format_args!("orders[{place}].{}", key(asked.amount));
        match job.in_reels(order, asked) {
            Some((band, _)) if band.max.0 > limits::REELS_AN_ORDER => {
                let found = format_args!("up to {} reels", band.max);
                faults.limit(path, found, limits::REELS_AN_ORDER, "reels an order");
            }
            Some((band, rounded_up)) => {
                let order = &mut job.orders[place];
                order.band = band;
                // A message has no way to say an optional amount but in reels.
                order.asked = (!asked.is_optional).then_some(Asked { rounded_up, ..asked });
            }
            None if faults.is_unread("groups") => {}
            None if told.insert((order.group, key(asked.amount))) => {
                let remedy = remedy(&job.groups[order.group.0], asked.amount);
                let message = format_args!("cannot be turned into reels; {remedy}");
                faults.add(Code::MissingKey, path, message);
            }
            None => {}
        }
    }
}

fn key(amount: Amount) -> &'static str {
    match amount {
        Amount::Reels(_) => "quantity",
        Amount::Kilograms(_) => "weight_kg",
        Amount::Metres(_) => "length_m",
    }
}

fn in_range(place: usize, Asked { amount, tolerance, .. }: Asked, faults: &mut Faults) -> bool {
    let Tolerance { under_percent, over_percent } = tolerance;
    let figure = match amount {
        Amount::Reels(_) => None,
        Amount::Kilograms(figure) | Amount::Metres(figure) => Some(figure),
    };
    let under = if under_percent == over_percent { "tolerance_percent" } else { "under_percent" };
    let figures = [
        (key(amount), figure, Decimal::MOST),
        (under, under_percent, Decimal::from_units(100)),
        ("over_percent", over_percent, Decimal::MOST),
    ];
    figures.into_iter().all(|(key, figure, most)| {
        faults.at_most(format_args!("orders[{place}].{key}"), figure.unwrap_or_default(), most)
    })
}

fn remedy(group: &Group, amount: Amount) -> String {
    let wound = group.diameter_mm.and(group.core_mm).and(group.thickness_um);
    let lacking = match (group.grammage_gsm, group.reel_length_m.or(wound)) {
        _ if matches!(amount, Amount::Metres(_)) => {
            return format!("give its group, in `groups`, {A_LENGTH}");
        }
        (Some(_), Some(_)) => return "give the job a `unit` (--unit) of mm, cm, m or in".into(),
        (Some(_), None) => A_LENGTH.into(),
        (None, Some(_)) => "grammage_gsm (--grammage)".into(),
        (None, None) => format!("grammage_gsm (--grammage) with {A_LENGTH}"),
    };
    format!("give its group, in `groups`, {lacking}; or else jumbo_weight_kg (--jumbo-weight)")
}
