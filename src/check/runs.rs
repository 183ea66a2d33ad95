//! Each run of a result, against the limits, the machine and its own line of the sheet.

use super::recount::{self, Recount};
use super::{Findings, Line};
use crate::model::{Job, Plan, Width, limits};

pub fn within_limits(plan: &Plan, findings: &mut Findings) -> bool {
    let listed: usize = plan.runs.iter().map(|run| run.reels.len()).sum();
    findings.require(!plan.runs.is_empty(), "patterns", "is empty");
    findings.require(plan.runs.len() <= limits::PATTERNS, "patterns", "has too many patterns");
    findings.require(listed <= limits::REELS_LISTED, "patterns", "lists too many reels");
    let widths = 1..=limits::UNITS_A_WIDTH * 1_000_000;
    for (index, run) in plan.runs.iter().enumerate() {
        findings.require(
            (1..=limits::JUMBOS_A_RUN).contains(&run.count.0),
            format_args!("patterns[{index}].count"),
            format_args!("is {}, outside 1 to {}", run.count, limits::JUMBOS_A_RUN),
        );
        let path = format_args!("patterns[{index}].reels");
        findings.require(
            (1..=limits::REELS_A_PATTERN).contains(&run.reels.len()),
            path,
            format_args!("has {} reels, outside 1 to {}", run.reels.len(), limits::REELS_A_PATTERN),
        );
        let real = run.reels.iter().all(|reel| widths.contains(&reel.millionths()));
        findings.require(real, path, "has a width that no reel can have");
    }
    findings.0.is_empty()
}

pub fn keep_the_rules(job: &Job, plan: &Plan, output: &Recount, findings: &mut Findings) {
    let machine = &job.machine;
    let edge_trim = machine.edge_trim.millionths();
    for (index, (run, &distinct)) in plan.runs.iter().zip(&output.distinct).enumerate() {
        let last_knife = recount::far_edges(&run.reels, job).last().unwrap_or(edge_trim);
        let (used, count) = (last_knife - edge_trim, run.count.0);
        for (holds, otherwise) in [
            (last_knife + edge_trim <= job.widest().millionths(), "is too wide"),
            (
                machine.min_used_width.is_none_or(|least| used >= least.millionths()),
                "breaks min_used_width",
            ),
            (machine.max_reels.is_none_or(|most| run.reels.len() <= most), "breaks max_reels"),
            (
                machine.max_distinct_widths.is_none_or(|most| distinct <= most),
                "breaks max_distinct_widths",
            ),
            (machine.min_run.is_none_or(|least| count >= least.0), "breaks min_run"),
            (
                machine.run_multiple.is_none_or(|multiple| count.is_multiple_of(multiple.0)),
                "breaks run_multiple",
            ),
        ] {
            findings.require(holds, format_args!("patterns[{index}]"), otherwise);
        }
    }
    findings.require(output.patterns.len() == plan.runs.len(), "patterns", "lists a pattern twice");
}

pub fn match_their_lines(
    job: &Job,
    plan: &Plan,
    output: &Recount,
    lines: &[Line],
    findings: &mut Findings,
) {
    for (index, ((run, line), &changes)) in
        plan.runs.iter().zip(lines).zip(&output.changes).enumerate()
    {
        let path = format_args!("patterns[{index}]");
        let knives = line.knives.iter().map(|knife| knife.millionths());
        findings.require(
            knives.eq(recount::far_edges(&run.reels, job)),
            format_args!("{path}.knives"),
            "are not the far edges of the reels",
        );
        findings.equal(format_args!("{path}.knife_changes"), line.knife_changes, changes);
        let trim = Width::from_millionths(recount::trim(&run.reels, job));
        findings.equal(format_args!("{path}.trim"), line.trim, trim);
    }
}
