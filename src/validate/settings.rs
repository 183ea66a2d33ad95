//! The jumbo, the machine's rules and the options, each on its own.

use super::Faults;
use crate::model::{Code, Job, Options, Width, limits};

/// About 31 years, which every clock can still add to the present.
pub const TIME_LIMIT_MS: u64 = 1_000_000_000_000;
pub const KNIFE_POSITIONS: usize = 2_000;
/// The largest `max_reels` or `max_distinct_widths`. Schedulers write such figures for "no limit".
pub const MOST_IN_A_RULE: u64 = u32::MAX as u64;

/// Says whether patterns and orders can be judged by these rules.
pub fn machine(job: &Job, faults: &mut Faults) -> bool {
    let machine = &job.machine;
    let usable = machine.usable_width(job.widest());
    let mut sound = true;
    let mut refuse = |path: &str, message: String| {
        faults.add(Code::OutOfRange, path, message);
        sound = false;
    };
    if job.widest() == Width::ZERO {
        refuse("jumbo_width", "is 0; give the width of the parent reel".into());
    } else if usable <= Width::ZERO {
        let (trim, jumbo) = (machine.edge_trim, job.widest());
        let message = format!("{trim} at each edge leaves nothing of a jumbo of {jumbo}; lower it");
        refuse("machine.edge_trim", message);
    } else if let Some(least) = machine.min_used_width.filter(|&least| least > usable) {
        let message = format!("{least} is more than the usable width of {usable}; lower it");
        refuse("machine.min_used_width", message);
    }
    let whole = |rule: Option<usize>| rule.map(|most| most as u64);
    for (path, value, most) in [
        ("machine.max_reels", whole(machine.max_reels), MOST_IN_A_RULE),
        ("machine.max_distinct_widths", whole(machine.max_distinct_widths), MOST_IN_A_RULE),
        ("machine.min_run", machine.min_run.map(|count| count.0), limits::JUMBOS_A_RUN),
        ("machine.run_multiple", machine.run_multiple.map(|count| count.0), limits::JUMBOS_A_RUN),
    ] {
        if let Some(value) = value.filter(|value| !(1..=most).contains(value)) {
            refuse(path, format!("is {value}; give 1 to {most}, or leave the rule out"));
        }
    }
    let knives = machine.knife_positions.len();
    if knives > KNIFE_POSITIONS {
        faults.limit("machine.knife_positions", knives, KNIFE_POSITIONS, "knife positions");
    }
    sound
}

pub fn options(options: &Options, faults: &mut Faults) {
    for (path, value, most) in [
        ("options.time_limit_ms", options.time_limit.as_millis(), TIME_LIMIT_MS),
        (
            "options.extra_jumbos",
            options.extra_jumbos.unwrap_or_default().0.into(),
            limits::JUMBOS_A_RUN,
        ),
    ] {
        if value > most.into() {
            faults.add(Code::OutOfRange, path, format_args!("is {value}; give at most {most}"));
        }
    }
}
