//! Warnings about what was read: what a table says beside its data, and what seems unlikely.

use super::entry::is_read;
use super::line::{Kind, Line};
use crate::import::cells::grid::{Cell, listed};
use crate::import::roles::role::Role;
use crate::import::roles::table::{Column, Shape, Table};
use crate::import::roles::{layout, remarks};
use crate::import::text::notation::Notation;
use crate::import::text::number::{self, ONE};
use crate::import::text::vocabulary::{NUMBER, Terms};
use crate::model::{Code, Fault, Job, Jumbo, Run, Width};

/// Well above the widest paper machine, in each unit.
const WIDEST_JUMBO: [(&str, i64); 3] = [("m", 25), ("cm", 2_500), ("in", 1_000)];
/// A plan that uses less of its jumbos has probably lost reels, or is in another unit.
const LEAST_PERCENT_USED: i128 = 75;
/// A quantity this large is more likely kilograms than reels, and so are all in round hundreds.
const MANY_REELS: i128 = 10_000 * ONE;
const ROUND: i128 = 100 * ONE;
/// Remarks are looked for this far down.
const SEARCHED_ROWS: usize = 500;

pub fn of_table(table: &Table) -> Vec<Fault> {
    let not_a_rule = "looks like a machine rule, but was not read as one; \
        give its flag, or put its key and value above the table, such as `max_reels, 8`";
    let is_bare = |c: &Column| c.role == Role::Quantity && c.unit.is_none() && c.partner.is_none();
    let counts_reels = table.columns.iter().any(is_bare)
        && table.columns.iter().all(|c| Role::of(&c.title).0 != Role::Weight);
    let mut warnings = Vec::new();
    for (index, row) in table.titles.iter().chain(table.rows).take(SEARCHED_ROWS).enumerate() {
        let is_title = index < table.titles.len() || table.shape == Shape::Settings;
        let heeded = if is_title || remarks::is_settings(row) {
            remarks::settings(row).0
        } else {
            Vec::new()
        };
        let is_remark = |cell: &&Cell| {
            let is_text = !cell.starts_with_digit()
                && (is_title || row.cells.len() <= 2 || !is_read(table, cell.column));
            is_text
                && !table.repeats_header(row)
                && heeded.iter().all(|setting| setting.label.place != cell.place)
        };
        for cell in row.cells.iter().take(20).filter(is_remark) {
            let (terms, column) = (Terms::of(&cell.text), table.at(cell.column));
            let is_note = !is_title
                && column.is_some_and(|c| matches!(c.role, Role::Ignore | Role::Id) && !c.is_given);
            let is_weight = terms.has("kg t ton lb weight")
                && !terms.has(NUMBER)
                && (is_note || is_title && heeded.is_empty());
            let cause = if names_rule(&terms) {
                not_a_rule
            } else if is_note
                && terms.has("cancelled held")
                && (column.is_some_and(|c| c.role == Role::Id)
                    || layout::state(&cell.text, Role::Ignore).is_none())
            {
                "was not heeded, and its row was read like any other; remove the row if it is \
                    not to be cut"
            } else if is_weight && counts_reels {
                "speaks of weights, but quantities were read as reels; give --column \
                    tonnes=HEADER or kg=HEADER if they are not"
            } else if is_note
                && layout::names_paper(&cell.text)
                && cell.has_digit()
                && column.is_some_and(|c| c.differs)
            {
                "names a paper, but made no group; give --column group=HEADER if it should"
            } else {
                continue;
            };
            warnings.push(cell.fault(Code::IgnoredInTable, cause));
        }
    }
    for column in &table.columns {
        let values = || column.texts().filter_map(number::values).map(|both| both[0].max(both[1]));

        let is_round = values().count() > 1
            && values().all(|value| value % ROUND == 0)
            && values().any(|value| value >= 10 * ROUND);
        if is_bare(column)
            && (is_round
                || column.texts().any(|text| {
                    number::values(text).is_some_and(|both| both[0].min(both[1]) >= MANY_REELS)
                }))
        {
            let cause = "was read as numbers of reels, but its figures suggest a weight; \
                give --column kg={} if it is one, and else --column reels={}";
            warnings.push(column.fault(Code::ImplausibleTable, cause));
        } else if column.role == Role::Ignore
            && !column.is_given
            && column.values() == 1
            && column.is_numeric()
            && names_rule(&Terms::of(&column.title))
        {
            warnings.push(column.fault(Code::IgnoredInTable, not_a_rule));
        }
    }
    warnings
}

fn names_rule(terms: &Terms) -> bool {
    terms.has("kerf")
        || [
            ("edge", "trim"),
            ("knife", "line"),
            ("jumbo", "width"),
            ("max min", "reel reels rolls knife set width"),
        ]
        .iter()
        .any(|(one, other)| terms.has(one) && terms.has(other))
}

pub fn overridden(jumbos: &[Jumbo], flagged: &[Width]) -> Option<Fault> {
    let lost = |jumbo: &&Jumbo| {
        jumbo.id.is_some() && !flagged.is_empty() && !flagged.contains(&jumbo.width)
    };
    let widths: Vec<_> = jumbos.iter().filter(lost).map(|jumbo| jumbo.width.to_string()).collect();
    let message = format!(
        "the flags replace the table's jumbos of {}; leave the flags out to use those",
        widths.join(", ")
    );
    (!widths.is_empty()).then(|| Fault::new(Code::IgnoredInTable, "", message))
}

pub fn of_job(
    lines: &[Line],
    tables: &[(Table, Option<String>)],
    job: &Job,
    notation: &Notation,
) -> Vec<Fault> {
    let runs = lines.iter().filter(|line| line.kind == Kind::Run).zip(&job.plan.runs);
    let mut warnings = trims(runs.filter_map(|(line, run)| Some((line.trim?, job.trim(run)))));
    warnings.extend(implausible(job, notation));
    let mut note = |message| warnings.push(Fault::new(Code::ReadAs, "", message));
    let columns = || tables.iter().flat_map(|(table, _)| &table.columns);
    if job.groups.len() > 1
        && lines
            .iter()
            .any(|line| line.kind != Kind::Group && line.traits.iter().any(|own| !own.is_name))
    {
        let names = listed(job.groups.iter().filter_map(|group| Some(&*group.id.as_ref()?.0)));
        let sources = columns().filter(|column| column.makes_groups && column.differs);
        let flags: Vec<_> =
            sources.take(9).map(|column| format!("--column ignore={}", column.index + 1)).collect();
        let flags = if flags.is_empty() {
            "--column ignore=headings, or one --sheet".into()
        } else {
            flags.join(" ")
        };
        note(format!(
            "the reels fall into {} groups that share no jumbo: {names}; if they may, give {flags}",
            job.groups.len()
        ));
    }
    let overflows = |run: &Run| job.trim(run) < Width::ZERO;
    if let Some(key) = columns()
        .find(|c| c.fills_down && matches!(c.role, Role::Set | Role::Jumbo))
        .filter(|_| job.plan.runs.iter().any(overflows))
    {
        let cause = "was read as naming the pattern that each row belongs to; \
            if the rows are orders, give --column ignore={} or --column group={}";
        warnings.push(key.fault(Code::ReadAs, cause));
    }
    warnings
}

/// Mills work out trim in many ways. Only where most rows agree with ours does one that differs
/// point to a reel that is missing or mistyped.
fn trims<'a>(stated: impl Iterator<Item = (&'a Cell, Width)>) -> Vec<Fault> {
    let stated = stated.filter_map(|(cell, trim)| Some((cell, trim, number::values(&cell.text)?)));
    let (same, different): (Vec<_>, Vec<_>) =
        stated.partition(|(_, trim, both)| both.contains(&trim.millionths().into()));
    let warning = |&(cell, trim, _): &(&Cell, Width, _)| {
        cell.fault(
            Code::TrimDiffers,
            format_args!("is not the trim of its reels, which is {trim}; check the row"),
        )
    };
    different.iter().filter(|_| different.len() < same.len()).map(warning).collect()
}

fn implausible(job: &Job, notation: &Notation) -> Option<Fault> {
    let jumbo = Some(job.widest()).filter(|&jumbo| jumbo > Width::ZERO)?;
    let planned = job.plan.runs.iter().flat_map(|run| run.reels.iter().copied());
    let narrowest = planned.chain(job.orders.iter().map(|order| order.width)).min()?;
    let (mut lost, mut whole) = (0, 0);
    for run in &job.plan.runs {
        let count = i128::from(u32::try_from(run.count.0).ok()?);
        lost += count * i128::from(job.trim(run).millionths());
        whole += count * i128::from(job.jumbo(run.jumbo).width.millionths());
    }
    let is_absurd = |&&(name, widest): &&(&str, i64)| {
        notation.unit.is_some_and(|unit| unit.name == name) && jumbo > Width::from_units(widest)
    };
    let cause = if let Some((unit, _)) = WIDEST_JUMBO.iter().find(is_absurd) {
        format!("the table is in {unit}, which makes the jumbo {jumbo} {unit} wide")
    } else if whole > 0 && 100 * (whole - lost) < LEAST_PERCENT_USED * whole {
        format!("the reels use only {}% of a jumbo of {jumbo}", 100 * (whole - lost) / whole)
    } else if !notation.is_plausible(narrowest.millionths().into()) && narrowest <= jumbo {
        format!("a reel of {narrowest} is very narrow for a jumbo of {jumbo}")
    } else {
        return None;
    };
    let remedy = "check the reels as read, and give the jumbo width with its unit, such as 5600mm";
    Some(Fault::new(Code::ImplausibleTable, "", format!("{cause}; {remedy}")))
}
