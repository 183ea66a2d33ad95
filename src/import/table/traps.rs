//! Tables that would read cleanly, but as something that their author did not mean.

use std::collections::HashSet;

use super::columns::Columns;
use super::flaw::Flaw;
use super::grid::{Cell, Mark};
use super::header::{Column, Doubt};
use super::layout::{Layout, Shape};
use super::role::{self, Role};
use super::{number, pairs};
use crate::model::{Code, Fault, Plan};

/// Units of a quantity, besides the weights, that are not reels. `TO` is SAP's tonne.
const MEASURES: &str = "to lm mtr metre metres meter meters ft m2 sqm";

/// The first reason not to trust `layout`.
pub fn first(columns: &Columns, layout: &Layout) -> Option<Fault> {
    let traps = [unnamed_count, measured_quantity, plan_by_the_reel, marked_cell];
    traps.into_iter().find_map(|trap| trap(columns, layout))
}

/// `Rolls` may count the reels of a pattern, and not its jumbos.
pub fn reels_as_count(columns: &Columns, layout: &Layout, plan: &Plan) -> Option<Fault> {
    let count = columns.at(layout.count).filter(|count| count.role == Role::Rolls)?;
    let cause = "is the number of reels in each pattern; head the count of jumbos `Sets`";
    (plan.runs.len() > 1 && plan.runs.iter().all(|run| run.count.0 == run.reels.len() as u64))
        .then(|| columns.fault(count, Code::AmbiguousTable, cause))
}

/// With no known header, any number beside a list of reels passes for its count.
fn unnamed_count(columns: &Columns, layout: &Layout) -> Option<Fault> {
    let count = columns.at(layout.count).filter(|_| columns.header.doubt == Doubt::Absent)?;
    let above = columns.header.data.checked_sub(1).and_then(|row| columns.grid.rows(row).next());
    let name = above.filter(|row| row.get(layout.reels[0]).is_some());
    let is_something_else = |name: &Cell| match Role::of(name.text) {
        Role::Unknown | Role::Number => false,
        Role::Set => columns.rises(count),
        role => !role.may_count(),
    };
    let cause = "does not look like a count of jumbos; give the table a column headed `Sets`";
    match name.and_then(|row| row.get(count.index)) {
        Some(name) if is_something_else(&name) => Some(name.fault(Code::AmbiguousTable, cause)),
        Some(name) if Role::of(name.text).may_count() => None,
        _ => (columns.numbers_rows(count) && columns.sample(count).count() > 2)
            .then(|| columns.fault(count, Code::AmbiguousTable, cause)),
    }
}

/// A quantity in kilograms or metres, by its header or by a column of units.
fn measured_quantity(columns: &Columns, layout: &Layout) -> Option<Fault> {
    let name = columns.at(layout.count)?.name;
    let by_name = name.filter(|name| number::split_unit(name.text).1.is_some());
    let is_of_units = |column: &&Column| {
        let name = column.text().to_lowercase();
        role::any_among("unit units uom um", &role::words(&name))
    };
    let units = columns.header.columns.iter().filter(is_of_units);
    let is_measure = |cell: &Cell| role::is_weight(cell.text) || role::among(MEASURES, cell.text);
    let by_unit = || units.flat_map(|column| columns.cells(column)).find(is_measure);
    by_name.or_else(by_unit).map(|cell| Flaw::NotReels.at(cell))
}

/// A plan with a row a reel looks like an order list, but for the column that groups its rows.
fn plan_by_the_reel(columns: &Columns, layout: &Layout) -> Option<Fault> {
    if layout.is_plan() {
        return None;
    }
    let counts_sets = columns.at(layout.count)?.role == Role::Sets;
    let groups_rows = |column: &Column| {
        let first = role::words(column.text()).into_iter().next().unwrap_or_default();
        let mut seen = HashSet::new();
        column.role == Role::Pattern
            || role::among("pattern set run", &first)
                && !columns.sample(column).all(|cell| seen.insert(cell.text))
    };
    let multiplies = |column: &Column| {
        counts_sets
            && pairs::may_multiply(column)
            && columns.is_numeric(column)
            && !columns.rises(column)
    };
    let mut unread = columns.header.columns.iter().filter(|column| !layout.reads(column.index));
    let column = unread.find(|column| groups_rows(column) || multiplies(column))?;
    let cause = "suggests a plan, but one width a row suggests an order list; \
        give each pattern one row with all its reels, or remove this column";
    Some(columns.fault(column, Code::AmbiguousTable, cause))
}

/// A cell of a workbook whose value is not all that its user sees in it.
fn marked_cell(columns: &Columns, layout: &Layout) -> Option<Fault> {
    let first_row = columns.grid.rows(columns.header.data).next()?.number;
    columns.grid.marks.iter().find_map(|&(place, mark)| {
        let cell = columns.grid.cell(place).filter(|_| place.row >= first_row)?;
        let is_reel = layout.reel(place.column).is_some() && cell.starts_with_digit();
        let cause = match (mark, &layout.shape) {
            (Mark::MergedTo(end), _) if is_reel => {
                let reels = layout.reels.partition_point(|&reel| reel <= end.column);
                (end.row > place.row || layout.reels[reels - 1] > place.column)
                    .then_some("is merged with other cells; unmerge them, and fill in each")
            }
            (Mark::Sum, Shape::List) if is_reel => {
                Some("is the result of a sum, which hides its reels; write it without the `=`")
            }
            (Mark::NoValue, &Shape::Orders { id, .. }) if id == Some(place.column) => {
                Some("cannot be an order's id; enter the id as text")
            }
            _ => None,
        };
        Some(cell.fault(Code::InvalidCell, cause?))
    })
}
