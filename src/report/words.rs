//! What every format says in the same words.

use std::fmt::Display;

use super::view::{Cut, Demand, Report, total_kg};
use crate::model::{Decimal, GroupIndex, Quantity, StopReason, Width};
use crate::wire::ResultMessage;
use crate::wire::result::{Reduction, Totals};

/// An order's runs are listed in one cell, and a spreadsheet's cell has a limit.
const LISTED_RUNS: usize = 100;

/// One measure, before and after.
#[derive(Default)]
pub struct Measure {
    pub name: &'static str,
    pub before: String,
    pub after: String,
    /// Such as `-38%`; empty when nothing changed.
    pub change: String,
}

pub fn measures(before: &Totals, after: &Totals) -> Vec<Measure> {
    let measure = |name, figure: fn(&Totals) -> Option<Decimal>| {
        let (before, after) = (figure(before)?, figure(after)?);
        let change = change(before.millionths(), after.millionths());
        Some(Measure { name, before: price(before), after: price(after), change })
    };
    let waste = Measure {
        name: "Waste",
        before: waste(before),
        after: waste(after),
        change: change(before.waste.millionths(), after.waste.millionths()),
    };
    let measures = [
        measure("Patterns", |totals| Some(Decimal::from_units(totals.patterns as i64))),
        measure("Knife changes", |totals| Some(Decimal::from_units(totals.knife_changes as i64))),
        measure("Single runs", |totals| Some(Decimal::from_units(totals.single_runs as i64))),
        measure("Jumbos", |totals| Some(Decimal::from_units(totals.jumbos.0 as i64))),
        Some(waste),
        measure("Paper cost", |totals| totals.paper_cost),
        measure("Cost", |totals| totals.cost),
    ];
    measures.into_iter().flatten().collect()
}

pub fn change(before: i128, after: i128) -> String {
    let percent = 100.0 * (after - before) as f64 / before as f64;
    match percent.abs() {
        _ if before == after => String::new(),
        _ if before == 0 => "up".into(),
        ..0.1 => format!("{percent:+.2}%"),
        ..10.0 => format!("{percent:+.1}%"),
        _ => format!("{percent:+.0}%"),
    }
}

pub fn waste(totals: &Totals) -> String {
    format!("{:.3}%", totals.waste_percent)
}

/// Rounded to hundredths, unless it is below one.
pub fn price(price: Decimal) -> String {
    let step = if price < Decimal::from_units(1) { 1 } else { 10_000 };
    Decimal::from_millionths((price.millionths() + step / 2) / step * step).to_string()
}

pub fn tonnes(kg: Decimal) -> String {
    format!("{:.2}", kg.millionths() as f64 / 1e9)
}

/// A plan's or a group's figures in a line.
pub fn figures(totals: &Totals) -> String {
    let cost = totals.cost.map(|cost| format!("cost {}", price(cost)));
    list([
        Some(plural(totals.patterns, "pattern")),
        Some(plural(totals.knife_changes, "knife change")),
        Some(plural(totals.jumbos, "jumbo")),
        Some(format!("{} waste", waste(totals))),
        cost.or(totals.paper_cost.map(|cost| format!("paper cost {}", price(cost)))),
    ])
}

/// How the work ended. A search that used all its time did what it was asked to.
pub fn verdict(result: &ResultMessage, reduction: &Reduction) -> String {
    let time = match result.elapsed_ms {
        milliseconds @ ..1000.0 => format!("{} ms", milliseconds.ceil()),
        milliseconds => format!("{:.1} s", milliseconds / 1000.0),
    };
    match reduction.stop_reason() {
        Some(StopReason::ProvenOptimal) => format!("fewest patterns possible, proven in {time}"),
        Some(StopReason::Converged) => {
            format!("best plan found in {time}; more time is unlikely to help")
        }
        Some(StopReason::Interrupted) => format!("best plan so far, interrupted after {time}"),
        _ => format!("best plan found in {time}"),
    }
}

pub fn title(result: &ResultMessage) -> &str {
    result.job_id().unwrap_or("Cutting plan")
}

pub fn plural(number: impl Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

fn list(parts: impl IntoIterator<Item = Option<String>>) -> String {
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

impl Report<'_> {
    pub(super) fn jumbos(&self) -> String {
        let mut widths: Vec<Width> = self.job.jumbos.iter().map(|jumbo| jumbo.width).collect();
        widths.sort_unstable_by(|a, b| b.cmp(a));
        widths.dedup();
        let jumbos = if widths.len() == 1 { "Jumbo" } else { "Jumbos" };
        let unit = self.result.labels.unit.as_ref().map(|unit| format!(" {unit}"));
        format!("{jumbos} {}{}", self.widths(&widths), unit.unwrap_or_default())
    }

    /// The jumbos and each rule that applies.
    pub(super) fn rules(&self) -> String {
        let machine = &self.job.machine;
        let nonzero = |width: Width| (width != Width::ZERO).then(|| self.width(width));
        list([
            Some(self.jumbos()),
            nonzero(machine.edge_trim).map(|trim| format!("edge trim {trim}")),
            nonzero(machine.kerf).map(|kerf| format!("kerf {kerf}")),
            machine.max_reels.map(|most| format!("at most {}", plural(most, "reel"))),
            machine.max_distinct_widths.map(|most| format!("at most {}", plural(most, "width"))),
            machine.min_used_width.map(|least| format!("at least {} used", self.width(least))),
            machine.max_trim.map(|most| format!("at most {} unused", self.width(most))),
            machine.min_run.map(|least| format!("runs of at least {least}")),
            machine.run_multiple.map(|multiple| format!("runs in multiples of {multiple}")),
        ])
    }

    /// Where the knives stand before the first run, if the job says.
    pub(super) fn standing(&self) -> Option<String> {
        let knives = &self.job.machine.knife_positions;
        let at = (!knives.is_empty()).then(|| self.widths(knives));
        at.map(|at| format!("Before run 1 the knives stand at {at}."))
    }

    fn widths(&self, widths: &[Width]) -> String {
        list(widths.iter().map(|&width| Some(self.width(width))))
    }

    /// What was proven about the job, and what its figures are compared with.
    pub(super) fn proofs(&self) -> Vec<String> {
        let Reduction { lower_bound, jumbo_lower_bound, paper_cost_lower_bound, .. } =
            self.reduction;
        let is_planned_here = |(group, _): (GroupIndex, _)| self.before.groups[group.0].is_empty();
        let proofs = [
            self.groups().any(is_planned_here).then(|| {
                "Orders that came with no plan are compared with the first plan made for them."
                    .into()
            }),
            jumbo_lower_bound.map(|floor| {
                format!("Every order in full takes at least {}.", plural(floor, "jumbo"))
            }),
            paper_cost_lower_bound
                .map(|floor| format!("Every order in full costs at least {floor} in paper.")),
            (*lower_bound > 1).then(|| format!("Any plan needs at least {lower_bound} patterns.")),
        ];
        proofs.into_iter().flatten().collect()
    }

    /// A run's reels for each order that has a name: how many, their width, and `× 1380 for SO-1`.
    pub(super) fn shares(&self, cut: &Cut) -> impl Iterator<Item = (Quantity, Width, String)> {
        cut.shares.iter().filter_map(|&(place, reels)| {
            let demand @ Demand { width, .. } = &self.demands[place];
            Some((reels, *width, format!("× {} for {}", self.width(*width), demand.name()?)))
        })
    }

    /// What a group's reels are, as far as the job says.
    pub(super) fn paper(&self, group: GroupIndex) -> String {
        let group = &self.job.groups[group.0];
        list([
            group.grammage_gsm.map(|grammage| format!("{grammage} g/m²")),
            group.thickness_um.map(|thickness| format!("{thickness} µm")),
            group.reel_length_m.map(|length| format!("{length} m a reel")),
            group.diameter_mm.map(|diameter| format!("diameter {diameter} mm")),
            group.core_mm.map(|core| format!("core {core} mm")),
            group.jumbo_weight_kg.map(|weight| format!("{weight} kg a jumbo")),
        ])
    }
}

/// What some runs add up to.
pub fn total<'a>(cuts: impl Iterator<Item = &'a Cut> + Clone) -> String {
    let jumbos: u64 = cuts.clone().map(|cut| cut.run.count.0).sum();
    let reels: u64 = cuts.clone().map(|cut| cut.run.count.0 * cut.knives.len() as u64).sum();
    list([
        Some(plural(cuts.clone().count(), "run")),
        Some(plural(jumbos, "jumbo")),
        Some(plural(reels, "reel")),
        total_kg(cuts.map(|cut| cut.kg)).map(|kg| format!("{} t", tonnes(kg))),
    ])
}

impl Cut {
    pub(super) fn lock(&self) -> Option<String> {
        let part =
            if self.locked < self.run.count { format!("{} ", self.locked) } else { "".into() };
        (self.locked.0 > 0).then(|| format!("{part}locked"))
    }
}

impl Demand<'_> {
    /// What an operator calls it. An order with no id that is no filler has no name.
    pub(super) fn name(&self) -> Option<String> {
        match (self.id, self.is_filler) {
            (Some(id), true) => Some(format!("{id} (filler)")),
            (None, true) => Some("filler".into()),
            (id, false) => id.map(String::from),
        }
    }

    pub(super) fn places(&self) -> String {
        let listed = self.runs.iter().take(LISTED_RUNS);
        let more = self.runs.get(LISTED_RUNS).map(|_| "and in later runs".into());
        list(listed.map(|(run, reels)| Some(format!("{reels} in run {run}"))).chain([more]))
    }
}
