//! Warnings about a table that was read: what it says beside its data, and what seems unlikely.

use std::collections::HashSet;

use super::columns::{Columns, SAMPLED_ROWS};
use super::grid::{Cell, Row};
use super::header::Column;
use super::layout::Layout;
use super::notation::Notation;
use super::role::{self, Role};
use super::settings;
use crate::model::{Code, Fault, Job, Width};

/// Paper that differs in one of these cannot come from one jumbo.
const OF_THE_JUMBO: &str = "grade gsm grammage machine diameter";
/// Well above the widest paper machine, in each unit.
const WIDEST_JUMBO: [(&str, i64); 3] = [("m", 25), ("cm", 2_500), ("in", 1_000)];
/// A plan that uses less of its jumbos has probably lost reels, or is in another unit.
const LEAST_PERCENT_USED: i128 = 75;

pub fn all(columns: &Columns, layout: &Layout, job: &Job, notation: &Notation) -> Vec<Fault> {
    let unread = columns.header.columns.iter().filter(|column| !layout.reads(column.index));
    let mut warnings = remarks(columns, layout);
    warnings.extend(unread.filter_map(|column| unread_column(columns, layout, column)));
    warnings.extend(implausible(job, notation));
    warnings
}

/// Titles and notes that speak of a machine rule, or of weights.
fn remarks(columns: &Columns, layout: &Layout) -> Vec<Fault> {
    let header = columns.header;
    let is_title = |row: Row| header.row.is_some_and(|header| row.number < header.number);
    let mut warnings = Vec::new();
    for row in columns.grid.rows(0).take(SAMPLED_ROWS).filter(|&row| !header.is_repeated_by(row)) {
        let is_remark = |cell: &Cell| {
            cell.text.contains(char::is_alphabetic)
                && (is_title(row) || row.cells().len() <= 2 || !layout.reads(cell.place.column))
        };
        let is_heeded = is_title(row) || settings::is_one(row);
        for cell in row.cells().filter(is_remark).take(20) {
            let words = role::words(cell.text);
            let has = |list| role::any_among(list, &words);
            let cause = if names_rule(&words) && !(is_heeded && settings::is_label(row, cell)) {
                NOT_A_RULE
            } else if is_title(row) && has("quantity quantities qty") && has(role::WEIGHTS) {
                "speaks of weights, but quantities were read as numbers of reels; convert them"
            } else if has("cancelled canceled") {
                "was not heeded, and its row was read like any other; remove the row"
            } else {
                continue;
            };
            warnings.push(cell.fault(Code::IgnoredInTable, cause));
        }
    }
    warnings
}

const NOT_A_RULE: &str = "looks like a machine rule, but was not read as one; \
    give its flag, or put its key and value above the table, such as `max_reels, 8`";

fn names_rule(words: &[String]) -> bool {
    let has = |list| role::any_among(list, words);
    has("kerf")
        || has("edge") && has("trim")
        || has("knife") && has("positions")
        || has("max maximum min minimum") && has("reel reels roll rolls knives run width widths")
}

fn unread_column(columns: &Columns, layout: &Layout, column: &Column) -> Option<Fault> {
    let words = role::words(column.text());
    let values = columns.sample(column).map(|cell| cell.text).collect::<HashSet<_>>().len();
    let cause = match column.role {
        Role::Setting(_) => return None,
        // It has its warning already.
        Role::Unknown if columns.has_unknown_numbers(column) => return None,
        _ if values == 1 && names_rule(&words) && columns.is_numeric(column) => NOT_A_RULE,
        Role::Min | Role::Max if layout.is_plan() => {
            "was not read, since the table is a plan; to give orders beside a plan, use JSON"
        }
        _ if values > 1 && role::any_among(OF_THE_JUMBO, &words) => {
            "differs between rows, yet all of them may now share a jumbo; \
             make a table for each if they must not"
        }
        _ => return None,
    };
    Some(columns.fault(column, Code::IgnoredInTable, cause))
}

fn implausible(job: &Job, notation: &Notation) -> Option<Fault> {
    let jumbo = notation.jumbo_width?;
    let planned = job.plan.runs.iter().flat_map(|run| run.reels.iter().copied());
    let narrowest = planned.chain(job.orders.iter().map(|order| order.width)).min()?;
    let (mut used, mut whole) = (0, 0);
    for run in &job.plan.runs {
        let reels: i128 = run.reels.iter().map(|reel| i128::from(reel.millionths())).sum();
        let count = i128::from(u32::try_from(run.count.0).ok()?);
        (used, whole) = (used + count * reels, whole + count * i128::from(jumbo.millionths()));
    }
    let is_absurd = |&&(unit, widest): &&(&str, i64)| {
        notation.unit() == Some(unit) && jumbo > Width::from_units(widest)
    };
    let cause = if let Some((unit, _)) = WIDEST_JUMBO.iter().find(is_absurd) {
        format!("the table is in {unit}, which makes the jumbo {jumbo} {unit} wide")
    } else if 100 * used < LEAST_PERCENT_USED * whole {
        format!("the reels use only {}% of a jumbo of {jumbo}", 100 * used / whole)
    } else if !notation.is_plausible(narrowest.millionths().into()) && narrowest <= jumbo {
        format!("a reel of {narrowest} is very narrow for a jumbo of {jumbo}")
    } else {
        return None;
    };
    let remedy = "check that the table and the jumbo width are in one unit, and the reels as read";
    Some(Fault::new(Code::ImplausibleTable, "", format!("{cause}; {remedy}")))
}
