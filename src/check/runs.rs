//! The runs of a plan, against the limits, the machine and the stock.

use super::findings::Findings;
use super::recount::{self, Pattern, Recount};
use crate::model::{Job, Plan, Width, limits};

pub fn within_limits(job: &Job, plan: &Plan, findings: &mut Findings) -> bool {
    let listed: usize = plan.runs.iter().map(|run| run.reels.len()).sum();
    findings.require(!plan.runs.is_empty(), "patterns", "is empty");
    findings.require(plan.runs.len() <= limits::PATTERNS, "patterns", "has too many patterns");
    findings.require(listed <= limits::REELS_LISTED, "patterns", "lists too many reels");
    let mut within = (1..=limits::PATTERNS).contains(&plan.runs.len());
    for (index, run) in plan.runs.iter().enumerate() {
        let mut require = |holds: bool, key: &str, otherwise: std::fmt::Arguments| {
            findings.require(holds, format_args!("patterns[{index}].{key}"), otherwise);
            within &= holds;
        };
        require(
            (1..=limits::JUMBOS_A_RUN).contains(&run.count.0),
            "count",
            format_args!("is {}, outside 1 to {}", run.count, limits::JUMBOS_A_RUN),
        );
        require(
            (1..=limits::REELS_A_PATTERN).contains(&run.reels.len()),
            "reels",
            format_args!("has {} reels, outside 1 to {}", run.reels.len(), limits::REELS_A_PATTERN),
        );
        let real = run.reels.iter().all(|&reel| Width::ZERO < reel && reel <= Width::MOST);
        require(real, "reels", format_args!("has a width that no reel can have"));
        require(run.group.0 < job.groups.len(), "group", format_args!("is none of the job's"));
        require(run.jumbo.0 < job.jumbos.len(), "jumbo", format_args!("is none of the job's"));
    }
    within
}

pub fn keep_the_rules(job: &Job, plan: &Plan, output: &Recount, findings: &mut Findings) {
    for (index, run) in plan.runs.iter().enumerate() {
        for broken in broken_rules(job, &recount::pattern(run), run.count.0) {
            findings.require(false, format_args!("patterns[{index}]"), broken);
        }
    }
    findings.require(output.patterns.len() == plan.runs.len(), "patterns", "lists a pattern twice");
    let in_order = plan.runs.is_sorted_by_key(|run| run.group.0);
    findings.require(in_order, "patterns", "splits a group, or has the groups out of order");
    for jumbo in overdrawn(job, output) {
        let otherwise = format_args!("cut more of jumbos[{jumbo}] than are available");
        findings.require(false, "patterns", otherwise);
    }
}

pub fn breaks_a_rule(job: &Job, plan: &Recount) -> bool {
    let broken = |(pattern, &count)| broken_rules(job, pattern, count).next().is_some();
    overdrawn(job, plan).next().is_some() || plan.patterns.iter().any(broken)
}

fn overdrawn(job: &Job, plan: &Recount) -> impl Iterator<Item = usize> {
    let stock = |jumbo: usize| job.jumbos[jumbo].available.map_or(u64::MAX, |count| count.0);
    (0..job.jumbos.len()).filter(move |&jumbo| plan.drawn[jumbo] > stock(jumbo))
}

fn broken_rules(job: &Job, pattern: &Pattern, count: u64) -> impl Iterator<Item = &'static str> {
    let (machine, jumbo, reels) = (&job.machine, &job.jumbos[pattern.1], &pattern.2);
    let used = reels.iter().sum::<i64>() + machine.kerf.millionths() * (reels.len() as i64 - 1);
    let unused = jumbo.width.millionths() - used;
    let distinct = || reels.chunk_by(|a, b| a == b).count();
    let rules = [
        (unused >= 2 * machine.edge_trim.millionths(), "is too wide"),
        (jumbo.group.is_none_or(|own| own.0 == pattern.0), "is on another group's jumbo"),
        (
            machine.min_used_width.is_none_or(|least| used >= least.millionths()),
            "breaks min_used_width",
        ),
        (machine.max_trim.is_none_or(|most| unused <= most.millionths()), "breaks max_trim"),
        (machine.max_reels.is_none_or(|most| reels.len() <= most), "breaks max_reels"),
        (
            machine.max_distinct_widths.is_none_or(|most| distinct() <= most),
            "breaks max_distinct_widths",
        ),
        (machine.min_run.is_none_or(|least| count >= least.0), "breaks min_run"),
        (machine.run_multiple.is_none_or(|lot| count.is_multiple_of(lot.0)), "breaks run_multiple"),
    ];
    rules.into_iter().filter(|&(holds, _)| !holds).map(|(_, broken)| broken)
}
