//! The tables from which `reduce` reads the job back, with the new plan as its plan.

use super::table::{Cell, Columns, Table, figure};
use super::view::{Cut, Knife, Report};
use crate::model::{Count, Decimal, GroupIndex, Options, Width};

/// A row of the cutting sheet.
pub struct Row<'a> {
    pub cut: &'a Cut,
    pub count: Count,
    pub is_locked: bool,
    /// The second row of a run that is locked in part moves no knife.
    pub is_set_up: bool,
}

impl Row<'_> {
    pub fn kg(&self) -> Option<Decimal> {
        let each = self.cut.kg?.millionths() as f64 / self.cut.run.count.0 as f64;
        Some(whole_kg(Decimal::from_millionths((each * self.count.0 as f64) as i128)))
    }
}

/// A row a run, or two for a run that is locked in part.
pub fn rows<'a>(report: &'a Report) -> Columns<Row<'a>> {
    let parts = report.after.cuts().flat_map(|cut| {
        let (locked, rest) = (cut.locked, cut.run.count - cut.locked);
        [
            Row { cut, count: locked, is_locked: true, is_set_up: true },
            Row { cut, count: rest, is_locked: false, is_set_up: locked == Count(0) },
        ]
    });
    Table::of("Cutting sheet", parts.filter(|row| row.count > Count(0)))
}

/// Adds what every cutting sheet has.
pub fn runs<'a>(
    report: &Report,
    rows: Columns<Row<'a>>,
    count: &str,
    reel: impl Fn(Width) -> Cell,
) -> Columns<Row<'a>> {
    let rows = rows
        .column("group", |row| report.job.group_label(row.cut.run.group))
        .column("jumbo", |row| report.job.jumbo_label(row.cut.run.jumbo))
        .column(count, |row| row.count);
    each_knife(report, rows, "reel", |_, knife| reel(knife.reel))
        .column("trim", |row| report.job.trim(&row.cut.run))
        .column("knife_changes", |row| if row.is_set_up { row.cut.changes() } else { 0 })
        .column("locked", |row| row.is_locked)
        .column("jumbo_width", |row| report.job.jumbo(row.cut.run.jumbo).width)
}

/// Adds numbered columns, as many as the longest run has reels.
pub fn each_knife<'a>(
    report: &Report,
    rows: Columns<Row<'a>>,
    head: &str,
    cell: impl Fn(&Row, Knife) -> Cell,
) -> Columns<Row<'a>> {
    let most = report.after.cuts().map(|cut| cut.knives.len()).max().unwrap_or(0);
    (0..most).fold(rows, |rows, place| {
        let head = format!("{head}_{}", place + 1);
        rows.column(&head, |row| row.cut.knives.get(place).map(|&knife| cell(row, knife)))
    })
}

/// The unit and the machine's rules. `knife` spells a position in the list of standing knives.
pub fn rules(report: &Report, knife: fn(&Width) -> String) -> Vec<(&'static str, Cell)> {
    let machine = &report.job.machine;
    let nonzero = |width: Width| (width != Width::ZERO).then_some(width);
    let knives: Vec<_> = machine.knife_positions.iter().map(knife).collect();
    vec![
        ("unit", report.result.labels.unit.as_deref().into()),
        ("max_reels", machine.max_reels.into()),
        ("max_distinct_widths", machine.max_distinct_widths.into()),
        ("min_used_width", machine.min_used_width.into()),
        ("max_trim", machine.max_trim.into()),
        ("min_run", machine.min_run.into()),
        ("run_multiple", machine.run_multiple.into()),
        ("edge_trim", nonzero(machine.edge_trim).into()),
        ("kerf", nonzero(machine.kerf).into()),
        ("standing_knives", figure(knives.join(";"))),
    ]
}

/// Orders, groups, jumbos, and `settings` with the options that say what a good plan is.
pub fn rest(report: &Report, mut settings: Vec<(&'static str, Cell)>) -> Vec<Table> {
    let (job, usual) = (report.job, Options::default());
    let Options { objective, extra_jumbos, costs, alternatives, .. } = job.options;
    settings.extend([
        ("objective", (objective != usual.objective).then(|| objective.name()).into()),
        ("extra_jumbos", extra_jumbos.into()),
        ("pattern_cost", costs.pattern.into()),
        ("knife_cost", costs.knife_change.into()),
        ("jumbo_cost", (costs.jumbo != usual.costs.jumbo).then_some(costs.jumbo).into()),
        ("alternatives", (alternatives > 0).then_some(alternatives).into()),
    ]);
    settings.retain(|(_, value)| *value != Cell::Blank);
    let orders = Table::of("Orders", report.demands.iter().filter(|demand| demand.is_order))
        .column("order", |order| order.id)
        .column("group", |order| report.job.group_label(order.group))
        .column("width", |order| Cell::Reel(order.width))
        .column("quantity", |order| order.band.quantity)
        .column("min", |order| order.band.min)
        .column("max", |order| order.band.max)
        .column("filler", |order| order.is_filler)
        .column("produced", |order| order.produced)
        .column("produced_kg", |order| order.kg.map(whole_kg))
        .column("produced_in", |order| order.places());
    let groups = Table::of("Groups", job.groups.iter().enumerate())
        .column("group", |&(at, _)| report.job.group_label(GroupIndex(at)))
        .column("grammage_gsm", |(_, group)| group.grammage_gsm)
        .column("reel_length_m", |(_, group)| group.reel_length_m)
        .column("diameter_mm", |(_, group)| group.diameter_mm)
        .column("core_mm", |(_, group)| group.core_mm)
        .column("thickness_um", |(_, group)| group.thickness_um)
        .column("jumbo_weight_kg", |(_, group)| group.jumbo_weight_kg);
    let jumbos = Table::of("Jumbos", job.jumbos.iter().filter(|_| job.names_jumbos()))
        .column("jumbo", |jumbo| jumbo.id.as_ref().map(|id| id.0.as_str()))
        .column("jumbo_width", |jumbo| jumbo.width)
        .column("available", |jumbo| jumbo.available)
        .column("cost", |jumbo| jumbo.cost)
        .column("group", |jumbo| report.job.group_label(jumbo.group?));
    let settings = Table::of("Settings", settings)
        .column("setting", |&(key, _)| key)
        .column("value", |(_, value)| value.clone());
    let tables = [orders.finish(), groups.finish(), jumbos.finish(), settings.finish()];
    tables.into_iter().flatten().collect()
}

fn whole_kg(kg: Decimal) -> Decimal {
    Decimal::from_millionths((kg.millionths() + 500_000) / 1_000_000 * 1_000_000)
}
