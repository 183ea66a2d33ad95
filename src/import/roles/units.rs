//! The unit of each column: from its header, its cells, a column of units, or a remark.

use super::remarks;
use super::role::{COUNTS, Role};
use super::table::Table;
use crate::import::cells::grid::{Cell, Row};
use crate::import::text::unit::{self, Class, Unit};
use crate::import::text::vocabulary::{NUMBER, Terms, means};
use crate::model::Code;

/// Leaves `Quantity` only on columns that may count reels or jumbos.
pub fn assign(table: &mut Table) {
    columns_of_units(table);
    for row in table.titles.iter().chain(table.rows) {
        let is_remark = row.figures() < 2 && !table.repeats_header(row);
        if is_remark && !remarks::is_settings(row) {
            remark(table, row);
        }
    }
    for at in table.having(&[Role::Quantity, Role::Open, Role::Weight, Role::Length]) {
        let column = &table.columns[at];
        let beside = column.partner.and_then(|index| table.at(index)).into_iter();
        let beside = beside.flat_map(|units| units.texts().filter_map(Unit::named));
        let own = column.texts().filter_map(|text| unit::split(text).1);
        let by_row = own.chain(beside.filter(|&unit| unit != unit::METRE)).any(Unit::is_of_amounts);
        // What is still open is in the unit of what was ordered.
        let ordered =
            table.having(&[Role::Quantity, Role::Weight]).first().map(|&at| &table.columns[at]);
        let inherits = column.role == Role::Open
            && !table.has(&[Role::Rolls, Role::Reels])
            && !Terms::of_name(&column.title).has("rolls reels reel pieces");
        let (unit, partner) =
            ordered.filter(|_| inherits).map_or((None, None), |c| (c.unit, c.partner));
        let column = &mut table.columns[at];
        // Where some rows name a weight, a bare number could be either.
        column.unit = column.unit.or(unit).or(by_row.then_some(unit::OTHER));
        column.partner = column.partner.or(partner);
        if column.role == Role::Quantity && column.unit.is_some_and(Unit::is_of_amounts) {
            column.role = Role::Weight;
        }
    }
}

/// A column of units belongs to the figure on its left, or else to the quantity.
fn columns_of_units(table: &mut Table) {
    for at in 1..table.columns.len() {
        let column = &mut table.columns[at];
        let units: Vec<_> = column.texts().filter_map(Unit::named).collect();
        let holds_units = units.len() == column.cells.len().max(1)
            || !column.is_numeric() && units.iter().any(|unit| unit.class == Class::Mass);
        if column.role == Role::Unknown && holds_units {
            column.role = Role::Unit;
        }
    }
    for at in table.having(&[Role::Unit]) {
        let left = at.checked_sub(1).map(|left| (left, table.columns[left].role));
        let takes_one = |role: Role| {
            role.is_measure()
                || [Role::Weight, Role::Quantity, Role::Open, Role::Cost].contains(&role)
        };
        let own = left.filter(|&(_, role)| takes_one(role)).map(|(left, _)| left);
        let amounts = [&[Role::Quantity][..], &[Role::Weight, Role::Length], COUNTS]
            .map(|roles| table.having(roles));
        let is_free = |&at: &usize| table.columns[at].partner.is_none();
        if let Some(figure) = own.or(amounts.concat().first().copied().filter(is_free)) {
            table.columns[figure].partner = Some(table.columns[at].index);
        }
    }
}

/// `All quantities in tonnes`, `Widths in cm`, or `Total, 119, t`.
fn remark(table: &mut Table, row: &Row) {
    let is_total = remarks::total(row).is_some();
    let under = |roles: &[Role]| {
        let is_under =
            |cell: &&Cell| table.at(cell.column).is_some_and(|column| roles.contains(&column.role));
        row.cells.iter().filter(is_under).any(Cell::starts_with_digit)
    };
    if !table.titles.iter().any(|title| title.number == row.number) && under(&[Role::Width]) {
        return;
    }
    let totals_quantity = is_total && under(&[Role::Quantity]);
    let (mut about, mut follows_number): (&[&str], _) = (&[], false);
    for (cell, term) in row
        .cells
        .iter()
        .flat_map(|cell| Terms::of(&cell.text).0.into_iter().map(move |term| (cell, term)))
    {
        let unit = Unit::of_term(term)
            .filter(|_| totals_quantity || !follows_number && (!is_total || row.figures() == 0));
        let has_weights = table.has(&[Role::Weight]);
        let roles: &[Role] = match (unit, about) {
            (Some(unit), _) if unit.is_of_widths() && means(about, "width") => {
                &[Role::Width, Role::Reel]
            }
            (Some(unit), [] | ["weight"]) if unit.class == Class::Mass && has_weights => {
                &[Role::Weight]
            }
            (Some(unit), [] | ["weight"]) if unit.class == Class::Mass => &[Role::Quantity],
            (Some(unit), []) if unit.class == Class::Along => &[Role::Quantity],
            (Some(unit), ["quantity"]) if unit.is_of_amounts() => &[Role::Quantity],
            _ => &[],
        };
        for at in table.having(roles) {
            let column = &mut table.columns[at];
            if let (Some(unit), None, None) = (unit, column.unit, column.partner) {
                column.unit = Some(unit);
                let cause = format!(
                    "makes the quantities {}; if they are reels, give --column reels={}",
                    unit.name,
                    column.index + 1
                );
                table.warnings.extend(
                    (column.role == Role::Quantity && unit != unit::OTHER)
                        .then(|| cell.fault(Code::ReadAs, cause)),
                );
            }
        }
        // `Quantities in reels, weights in kg` says nothing more of the quantities.
        if about == ["quantity"] && means(term, "reels rolls pieces") {
            return;
        } else if means(term, "width quantity weight length diameter core grammage cost") {
            about = term;
        }
        follows_number = term == [NUMBER];
    }
}
