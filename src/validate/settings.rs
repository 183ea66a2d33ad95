//! The machine's rules and the options, each on its own.

use super::faults::Faults;
use crate::model::{Code, Job, Objective, Options, Width, limits};

/// Says whether patterns and orders can be judged by these rules.
pub fn machine(job: &Job, stock_is_sound: bool, faults: &mut Faults) -> bool {
    let (machine, mut sound) = (&job.machine, stock_is_sound);
    let knives = machine.knife_positions.iter().map(|&knife| ("knife_positions", Some(knife)));
    let distances = [
        ("min_used_width", machine.min_used_width),
        ("max_trim", machine.max_trim),
        ("edge_trim", Some(machine.edge_trim)),
        ("kerf", Some(machine.kerf)),
    ];
    for (key, distance) in distances.into_iter().chain(knives) {
        let path = format_args!("machine.{key}");
        sound &= faults.at_most(path, distance.unwrap_or_default(), Width::MOST);
    }
    if let Some((key, message)) = sound.then(|| contradiction(job)).flatten() {
        faults.add(Code::OutOfRange, format_args!("machine.{key}"), message);
        sound = false;
    }
    let whole = |rule: Option<usize>| rule.map(|most| most as u64);
    for (key, value, most) in [
        ("max_reels", whole(machine.max_reels), limits::MOST_IN_A_RULE),
        ("max_distinct_widths", whole(machine.max_distinct_widths), limits::MOST_IN_A_RULE),
        ("min_run", machine.min_run.map(|count| count.0), limits::JUMBOS_A_RUN),
        ("run_multiple", machine.run_multiple.map(|count| count.0), limits::JUMBOS_A_RUN),
    ] {
        if let Some(value) = value.filter(|value| !(1..=most).contains(value)) {
            let message = format_args!("is {value}; give 1 to {most}, or leave the rule out");
            faults.add(Code::OutOfRange, format_args!("machine.{key}"), message);
            sound = false;
        }
    }
    let knives = machine.knife_positions.len();
    if knives > limits::KNIFE_POSITIONS {
        faults.limit("machine.knife_positions", knives, limits::KNIFE_POSITIONS, "knife positions");
    }
    sound
}

/// A rule that no pattern could keep, and why.
fn contradiction(job: &Job) -> Option<(&'static str, String)> {
    let (machine, trim) = (&job.machine, job.machine.edge_trim);
    let narrowest = job.jumbos.iter().map(|jumbo| jumbo.width).min()?;
    let usable = machine.usable_width(job.widest());
    if machine.usable_width(narrowest) <= Width::ZERO {
        let cause = format!("{trim} at each edge leaves nothing of a jumbo of {narrowest}");
        return Some(("edge_trim", cause + "; lower it"));
    }
    if let Some(least) = machine.min_used_width.filter(|&least| least > usable) {
        let cause = format!("{least} is more than the usable width of {usable}");
        return Some(("min_used_width", cause + "; lower it"));
    }
    let most = machine.max_trim.filter(|&most| most < trim + trim)?;
    Some(("max_trim", format!("{most} is less than the two edge trims of {trim}; raise it")))
}

pub fn options(options: &Options, faults: &mut Faults) {
    let (time, extra) = (options.time_limit.as_millis(), options.extra_jumbos.unwrap_or_default());
    faults.at_most("options.time_limit_ms", time, limits::TIME_LIMIT_MS.into());
    faults.at_most("options.extra_jumbos", extra.0, limits::JUMBOS_A_RUN);
    faults.at_most("options.alternatives", options.alternatives, limits::ALTERNATIVES);
    let costs = options.costs;
    faults.positive("options.costs.jumbo", costs.jumbo, limits::COST);
    for (key, cost) in [("pattern", costs.pattern), ("knife_change", costs.knife_change)] {
        faults.at_most(format_args!("options.costs.{key}"), cost.unwrap_or_default(), limits::COST);
    }
    let given = costs.pattern.or(costs.knife_change).is_some();
    if options.objective == Objective::Cost && !given && !faults.is_unread("options.costs") {
        let message = "the objective `cost` needs the price of a set-up; \
            give `pattern` (--pattern-cost), `knife_change` (--knife-cost) or both";
        faults.add(Code::MissingKey, "options.costs", message);
    }
}
