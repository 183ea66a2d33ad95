//! The input plan, against the limits and the machine's rules.

use rustc_hash::FxHashMap;

use super::Faults;
use crate::model::{Breach, Code, Count, Job, Run, Width, limits};

/// The rows that list one pattern.
struct Merged {
    first: usize,
    /// Unknown once one of the rows has a bad count.
    count: Option<Count>,
}

pub fn check(job: &Job, rules_are_sound: bool, faults: &mut Faults) {
    let mut merged = FxHashMap::<Vec<Width>, Merged>::default();
    merged.reserve(job.plan.runs.len());
    for (index, run) in job.plan.runs.iter().enumerate() {
        let reels_are_sound = reels(index, run, faults);
        let count = count(index, run.count, faults);
        if !reels_are_sound {
            continue;
        }
        let pattern = run.pattern();
        if rules_are_sound {
            for breach in job.machine.pattern_breaches(job.widest(), &pattern) {
                report(index, breach, faults);
            }
        }
        let rows = merged.entry(pattern).or_insert(Merged { first: index, count: Some(Count(0)) });
        rows.count = rows.count.zip(count).map(|(so_far, count)| so_far + count);
    }
    let mut merged: Vec<_> =
        merged.into_values().filter_map(|rows| Some((rows.first, rows.count?))).collect();
    merged.sort_unstable();
    for (index, count) in merged {
        if count.0 > limits::JUMBOS_A_RUN {
            let found = format_args!("{count}, once equal patterns are merged,");
            let path = format_args!("patterns[{index}].count");
            faults.limit(path, found, limits::JUMBOS_A_RUN, "jumbos a run");
        } else if rules_are_sound {
            for breach in job.machine.count_breaches(count) {
                report(index, breach, faults);
            }
        }
    }
}

fn reels(index: usize, run: &Run, faults: &mut Faults) -> bool {
    let path = format_args!("patterns[{index}].reels");
    if run.reels.is_empty() {
        faults.add(Code::OutOfRange, path, "is empty; list at least one reel, or drop the pattern");
        return false;
    }
    if run.reels.len() > limits::REELS_A_PATTERN {
        faults.limit(path, run.reels.len(), limits::REELS_A_PATTERN, "reels a pattern");
        return false;
    }
    let mut sound = true;
    for (place, _) in run.reels.iter().enumerate().filter(|&(_, &reel)| reel == Width::ZERO) {
        let message = "is 0; give the reel's width, or drop the reel";
        faults.add(Code::OutOfRange, format_args!("{path}[{place}]"), message);
        sound = false;
    }
    sound
}

fn count(index: usize, count: Count, faults: &mut Faults) -> Option<Count> {
    let path = format_args!("patterns[{index}].count");
    match count.0 {
        0 => faults.add(Code::OutOfRange, path, "is 0; give 1 or more, or drop the pattern"),
        1..=limits::JUMBOS_A_RUN => return Some(count),
        _ => faults.limit(path, count, limits::JUMBOS_A_RUN, "jumbos a run"),
    }
    None
}

fn report(index: usize, breach: Breach, faults: &mut Faults) {
    let merged = "once equal patterns are merged";
    let (code, key, cause) = match breach {
        Breach::TooWide { used, usable } => {
            let over = used - usable;
            let cause = format!("is {over} too wide: it uses {used} of a usable width of {usable}");
            (Code::TooWide, "", cause)
        }
        Breach::MinUsedWidth { used, least } => {
            (Code::MinUsedWidth, "", format!("uses {used}, but min_used_width is {least}"))
        }
        Breach::MaxTrim { trim, most } => {
            (Code::MaxTrim, "", format!("leaves {trim} of its jumbo, but max_trim is {most}"))
        }
        Breach::MaxReels { reels, most } => {
            (Code::MaxReels, "", format!("has {reels} reels, but max_reels is {most}"))
        }
        Breach::MaxDistinctWidths { widths, most } => {
            let cause = format!("has {widths} widths, but max_distinct_widths is {most}");
            (Code::MaxDistinctWidths, "", cause)
        }
        Breach::MinRun { count, least } => {
            (Code::MinRun, ".count", format!("is {count} {merged}, but min_run is {least}"))
        }
        Breach::RunMultiple { count, multiple } => {
            let cause = format!("is {count} {merged}, but run_multiple is {multiple}");
            (Code::RunMultiple, ".count", cause)
        }
    };
    let setting = if code == Code::TooWide { "jumbo width, edge trim or kerf" } else { "rule" };
    let message = format_args!("{cause}; correct the pattern or the {setting}");
    faults.add(code, format_args!("patterns[{index}]{key}"), message);
}
