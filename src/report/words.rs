//! What every kind of report says in the same words.

use std::fmt::Display;

use super::Report;
use crate::model::StopReason;
use crate::wire::ResultMessage;
use crate::wire::result::Reduction;

/// One measure, before and after.
pub struct Measure {
    pub name: &'static str,
    pub before: String,
    pub after: String,
    /// Such as `-38%`; empty when nothing changed.
    pub change: String,
}

pub fn measures(Reduction { before, after, .. }: &Reduction) -> [Measure; 5] {
    let counted = |name, before: u64, after: u64| Measure {
        name,
        before: before.to_string(),
        after: after.to_string(),
        change: change(before.into(), after.into()),
    };
    let waste = Measure {
        name: "Waste",
        before: format!("{:.3}%", before.waste_percent),
        after: format!("{:.3}%", after.waste_percent),
        change: change(before.waste.millionths(), after.waste.millionths()),
    };
    [
        counted("Patterns", before.patterns as u64, after.patterns as u64),
        counted("Knife changes", before.knife_changes as u64, after.knife_changes as u64),
        counted("Single runs", before.single_runs as u64, after.single_runs as u64),
        counted("Jumbos", before.jumbos.0, after.jumbos.0),
        waste,
    ]
}

fn change(before: i128, after: i128) -> String {
    let percent = 100.0 * (after - before) as f64 / before as f64;
    match percent.abs() {
        _ if before == after => String::new(),
        _ if before == 0 => "up".into(),
        ..1.0 => format!("{percent:+.1}%"),
        _ => format!("{percent:+.0}%"),
    }
}

/// Why the work ended, and how far from the best possible the plan may be.
pub fn verdict(result: &ResultMessage, reduction: &Reduction) -> String {
    let time = match result.elapsed_ms {
        milliseconds @ ..1000.0 => format!("{} ms", milliseconds.ceil()),
        milliseconds => format!("{:.1} s", milliseconds / 1000.0),
    };
    let ending = match reduction.stop_reason() {
        Some(StopReason::ProvenOptimal) => {
            return format!("fewest patterns possible, proven in {time}");
        }
        Some(StopReason::Converged) => "converged",
        Some(StopReason::TimeLimit) => "time limit reached",
        Some(StopReason::WorkLimit) => "work limit reached",
        Some(StopReason::Interrupted) => "interrupted",
        None => "stopped",
    };
    match reduction.lower_bound {
        ..=1 => format!("{ending} after {time}"),
        floor => format!("{ending} after {time}; no plan has fewer than {floor} patterns"),
    }
}

pub fn plural(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

pub fn title(result: &ResultMessage) -> &str {
    result.job_id().unwrap_or("Cutting plan")
}

impl Report<'_> {
    /// The jumbo and each rule that applies. The unit is the user's own text.
    pub(super) fn rules(&self) -> String {
        let machine = &self.job.machine;
        let unit = self.result.labels.unit.as_ref().map(|unit| format!(" {unit}"));
        let nonzero = |width: crate::model::Width| Some(width).filter(|w| w.millionths() > 0);
        let rules = [
            Some(format!("Jumbo {}{}", self.job.widest(), unit.unwrap_or_default())),
            nonzero(machine.edge_trim).map(|trim| format!("edge trim {trim}")),
            nonzero(machine.kerf).map(|kerf| format!("kerf {kerf}")),
            machine.max_reels.map(|most| format!("at most {}", plural(most, "reel"))),
            machine.max_distinct_widths.map(|most| format!("at most {}", plural(most, "width"))),
            machine.min_used_width.map(|least| format!("at least {least} used")),
            machine.min_run.map(|least| format!("runs of at least {least}")),
            machine.run_multiple.map(|multiple| format!("runs in multiples of {multiple}")),
        ];
        rules.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}
