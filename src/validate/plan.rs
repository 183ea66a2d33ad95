//! The input plan, against the limits and the machine's rules.

use rustc_hash::{FxHashMap, FxHashSet};

use super::faults::Faults;
use crate::model::{Breach, Code, Count, Job, PatternKey, Run, limits};

const REPAIR: &str = ", or ask for `repair`";

/// The rows that list one pattern.
struct Merged {
    first: usize,
    /// Unknown once one of the rows has a bad count.
    count: Option<Count>,
}

pub fn check(job: &Job, rules_are_sound: bool, faults: &mut Faults) {
    let locked: FxHashSet<PatternKey> = job.locked.runs.iter().map(Run::key).collect();
    let mut merged = FxHashMap::<PatternKey, Merged>::default();
    merged.reserve(job.plan.runs.len());
    for (index, run) in job.plan.runs.iter().enumerate() {
        let reels_are_sound = reels(index, run, faults);
        let count = count(index, run.count, faults);
        if !reels_are_sound {
            continue;
        }
        let key = run.key();
        if rules_are_sound {
            pattern(job, index, &key, locked.contains(&key), faults);
        }
        let rows = merged.entry(key).or_insert(Merged { first: index, count: Some(Count(0)) });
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
        } else if rules_are_sound && !job.options.repair {
            for breach in job.machine.count_breaches(count) {
                report(index, breach, REPAIR, faults);
            }
        }
    }
    // A pattern whose jumbo could not be read stands on the first.
    if !job.options.repair && !faults.is_unread("patterns") {
        for (jumbo, cut) in job.overdrawn() {
            let message = format_args!(
                "is less than the {cut} that the plan cuts; correct the plan or the stock{REPAIR}"
            );
            faults.add(Code::OutOfStock, format_args!("jumbos[{}].available", jumbo.0), message);
        }
    }
    let mut runs = job.plan.runs.iter();
    if let Some(place) = job.locked.runs.iter().position(|lock| !runs.any(|run| run == lock)) {
        let message = "is not a run of the plan; lock runs as they stand there, and in that order";
        faults.add(Code::UnknownValue, format_args!("locked[{place}]"), message);
    }
}

fn pattern(job: &Job, index: usize, key: &PatternKey, is_locked: bool, faults: &mut Faults) {
    let (group, jumbo, reels) = (key.0, job.jumbo(key.1), &key.2);
    let jumbo_path = format_args!("patterns[{index}].jumbo");
    if jumbo.serves(group) {
        // Repair cannot mend a pattern that must stay, nor a reel that fits no jumbo.
        let fits = |widest| reels[0] <= job.machine.usable_width(widest);
        let remedy = match () {
            () if !job.widest_for(group).is_some_and(fits) => "",
            () if is_locked => ", or unlock it for `repair`",
            () if job.options.repair => return,
            () => REPAIR,
        };
        for breach in job.machine.pattern_breaches(jumbo.width, reels) {
            if !faults.is_unread(jumbo_path) {
                report(index, breach, remedy, faults);
            }
        }
    } else if !faults.is_unread(format_args!("patterns[{index}].group")) {
        let message = "serves another group; name one that serves this pattern's group";
        faults.add(Code::ConflictingKeys, jumbo_path, message);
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
    for (place, &reel) in run.reels.iter().enumerate() {
        let remedy = "give the reel's width, or drop the reel";
        sound &= faults.width(format_args!("{path}[{place}]"), reel, remedy);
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

fn report(index: usize, breach: Breach, or_else: &str, faults: &mut Faults) {
    let (code, cause) = breach.describe();
    let key = if matches!(code, Code::MinRun | Code::RunMultiple) { ".count" } else { "" };
    let setting = if code == Code::TooWide { "jumbo width, edge trim or kerf" } else { "rule" };
    let message = format_args!("{cause}; correct the pattern or the {setting}{or_else}");
    faults.add(code, format_args!("patterns[{index}]{key}"), message);
}
