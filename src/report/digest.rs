//! The tables that are for people alone.

use super::table::{Cell, Columns, Table, figure};
use super::view::{Demand, Outline, Report, total_kg};
use super::words::{self, Measure};
use crate::model::{Amount, Band, Count, Decimal, JumboIndex};
use crate::wire::result::{Reduction, Totals};

pub fn savings(Reduction { before, after, .. }: &Reduction) -> Option<Table> {
    compared(Table::of("Savings", words::measures(before, after)), "", |row| Some(row)).finish()
}

/// The savings of the job and of each group, beside all that is to be said of them.
pub fn summary(report: &Report) -> Option<Table> {
    let Report { result, reduction, after, .. } = report;
    let whole =
        (None, &reduction.before, &reduction.after, total_kg(after.cuts().map(|cut| cut.kg)));
    let groups = reduction.groups.iter().zip(&after.groups).map(|(line, cuts)| {
        (Some(line.id.as_str()), &line.before, &line.after, total_kg(cuts.iter().map(|cut| cut.kg)))
    });
    let rows = std::iter::once(whole).chain(groups).flat_map(|(group, before, after, kg)| {
        let weight =
            kg.map(|kg| Measure { name: "Tonnes", after: words::tonnes(kg), ..Measure::default() });
        words::measures(before, after).into_iter().chain(weight).map(move |row| (group, row))
    });
    let rows: Vec<_> = rows.collect();
    let mut notes =
        vec![format!("{}: {}", words::title(result), words::verdict(result, reduction))];
    notes.extend(report.proofs());
    notes.extend(result.warnings().iter().map(|warning| format!("Warning: {warning}")));
    let places = (0..rows.len().max(notes.len())).map(|place| (rows.get(place), notes.get(place)));
    let table = Table::of("Summary", places).column("Group", |&(row, _)| row?.0);
    compared(table, "Measure", |&(row, _)| Some(&row?.1))
        .column("Notes", |&(_, note)| note.map(String::as_str))
        .finish()
}

fn compared<T>(table: Columns<T>, head: &str, row: fn(&T) -> Option<&Measure>) -> Columns<T> {
    table
        .column(head, |item| Some(row(item)?.name))
        .column("Before", |item| Some(figure(row(item)?.before.clone())))
        .column("After", |item| Some(figure(row(item)?.after.clone())))
        .column("Change", |item| Some(figure(row(item)?.change.clone())))
}

pub fn groups(report: &Report) -> Option<Table> {
    let rows = report.groups().filter_map(|(group, cuts)| {
        let line = report.reduction.groups.get(group.0)?;
        Some((group, cuts, (&line.before, &line.after)))
    });
    let both = |(before, after): (&Totals, &Totals), show: fn(&Totals) -> String| {
        let (before, after) = (show(before), show(after));
        figure(if before == after { after } else { format!("{before} → {after}") })
    };
    Table::of("Groups", rows)
        .column("Group", |&(group, ..)| report.job.group_label(group))
        .column("Paper", |&(group, ..)| report.paper(group))
        .column("Patterns", |&(.., pair)| both(pair, |totals| totals.patterns.to_string()))
        .column("Knife changes", |&(.., pair)| {
            both(pair, |totals| totals.knife_changes.to_string())
        })
        .column("Jumbos", |&(.., pair)| both(pair, |totals| totals.jumbos.to_string()))
        .column("Waste", |&(.., pair)| both(pair, words::waste))
        .column("Tonnes", |(_, cuts, _)| tonnes(total_kg(cuts.iter().map(|cut| cut.kg))))
        .finish()
}

pub fn jumbos(report: &Report) -> Option<Table> {
    let job = report.job;
    let used = |jumbo| -> Count {
        let runs = report.after.cuts().map(|cut| &cut.run);
        runs.filter(|run| run.jumbo == jumbo).map(|run| run.count).sum()
    };
    let jumbos = job.jumbos.iter().enumerate().map(|(at, jumbo)| (JumboIndex(at), jumbo));
    Table::of("Jumbos", jumbos.filter(|_| job.names_jumbos()))
        .column("Jumbo", |(_, jumbo)| jumbo.id.as_ref().map(|id| id.0.as_str()))
        .column("Group", |(_, jumbo)| report.job.group_label(jumbo.group?))
        .column("Width", |(_, jumbo)| jumbo.width)
        .column("Used", |&(at, _)| used(at))
        .column("Available", |(_, jumbo)| jumbo.available)
        .column("Cost each", |&(at, _)| figure(words::price(job.price(job.jumbo_cost(at)))))
        .finish()
}

/// For a job with no orders, the reels of each width.
pub fn orders(report: &Report) -> Option<Table> {
    let mut demands: Vec<&Demand> = report.demands.iter().collect();
    demands.sort_by_key(|demand| demand.group);
    let has_orders = !report.job.orders.is_empty();
    Table::of(if has_orders { "Orders" } else { "Reels" }, demands)
        .column("Group", |demand| report.job.group_label(demand.group))
        .column("Order", |demand| match demand.is_order {
            true => demand.name(),
            false => has_orders.then(|| "(input plan)".into()),
        })
        .column("Width", |demand| Cell::Reel(demand.width))
        .column("Amount", |demand| match demand.amount? {
            Amount::Kilograms(kg) => Some(figure(format!("{} t", words::tonnes(kg)))),
            Amount::Metres(metres) => Some(figure(format!("{metres} m"))),
            Amount::Reels(_) => None,
        })
        .column("Ordered", |demand| demand.is_order.then_some(demand.band.quantity))
        .column("Allowed", |Demand { band: Band { min, max, .. }, .. }| {
            (min != max).then(|| figure(format!("{min} to {max}")))
        })
        .column("Produced", |demand| match has_orders {
            true => demand.produced.into(),
            false => figure(words::plural(demand.produced, "reel")),
        })
        .column("Difference", |demand| figure(difference(demand)))
        .column("Tonnes", |demand| tonnes(demand.kg))
        .column("Made", |demand| has_orders.then(|| demand.places()))
        .finish()
}

fn difference(&&Demand { band, produced, .. }: &&Demand) -> String {
    let more = i128::from(produced.0) - i128::from(band.quantity.0);
    match more {
        0 => String::new(),
        _ if produced < band.min => format!("{more:+}, too few"),
        _ if produced > band.max => format!("{more:+}, too many"),
        _ => format!("{more:+}"),
    }
}

fn tonnes(kg: Option<Decimal>) -> Option<Cell> {
    kg.map(|kg| figure(words::tonnes(kg)))
}

pub fn alternatives(report: &Report) -> Option<Table> {
    let own = paper(&report.after);
    Table::of("Alternatives", choices(report))
        .column("Plan", |(name, _)| name.clone())
        .column("Patterns", |(_, plan)| plan.totals.patterns)
        .column("Knife changes", |(_, plan)| plan.totals.knife_changes)
        .column("Jumbos", |(_, plan)| plan.totals.jumbos)
        .column("Paper cost", |(_, plan)| plan.totals.paper_cost.map(words::price).map(figure))
        .column("Paper", |(_, plan)| figure(words::change(own, paper(plan))))
        .column("Waste", |(_, plan)| figure(words::waste(&plan.totals)))
        .column("Cost", |(_, plan)| plan.totals.cost.map(words::price).map(figure))
        .finish()
}

/// The plan among its alternatives, named, from the least paper to the most. Empty if it has none.
pub fn choices<'a>(report: &'a Report) -> Vec<(String, &'a Outline)> {
    let named =
        (1..).zip(&report.alternatives).map(|(at, plan)| (format!("Alternative {at}"), plan));
    let mut plans: Vec<_> = named.collect();
    if !plans.is_empty() {
        plans.push(("This plan".into(), &report.after));
    }
    plans.sort_by_key(|(_, plan)| paper(plan));
    plans
}

/// In millionths of the paper cost, or else of a jumbo.
pub fn paper(Outline { totals, .. }: &Outline) -> i128 {
    totals.paper_cost.unwrap_or(Decimal::from_units(totals.jumbos.0 as i64)).millionths()
}
