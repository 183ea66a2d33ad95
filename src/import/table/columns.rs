//! What the cells of a column show it to be, where its name leaves doubt.

use super::grid::{Cell, Grid};
use super::header::{Column, Header};
use super::role::Role;
use super::{number, reels};
use crate::model::{Code, Fault};
use crate::validate::Excerpt;

/// Enough rows to tell what most of a column holds.
pub const SAMPLED_ROWS: usize = 500;

pub struct Columns<'a, 'h> {
    pub grid: &'a Grid,
    pub header: &'h Header<'a>,
}

impl<'a> Columns<'a, '_> {
    pub fn sample(&self, column: &Column) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        self.first_cells(column, SAMPLED_ROWS)
    }

    pub fn cells(&self, column: &Column) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        self.first_cells(column, usize::MAX)
    }

    pub fn at(&self, index: u32) -> Option<&Column<'a>> {
        self.header.columns.iter().find(|column| column.index == index)
    }

    /// The one column with any of these roles, other than those that are taken.
    pub fn only(&self, roles: &[Role], taken: &[Column]) -> Result<Option<u32>, Fault> {
        let mut found = self.header.columns.iter().filter(|column| {
            roles.contains(&column.role)
                && taken.iter().all(|other| other.index != column.index)
                && !(column.role == Role::Set && self.rises(column))
        });
        match (found.next(), found.next()) {
            (Some(a), Some(b)) => Err(self.rivals(a, b)),
            (first, _) => Ok(first.map(|column| column.index)),
        }
    }

    /// `first` and the nameless columns after it, as under a merged header.
    pub fn spread(&self, first: &Column<'a>) -> Vec<Column<'a>> {
        let all = &self.header.columns;
        let after = &all[all.partition_point(|column| column.index <= first.index)..];
        let continues = |&(next, index): &(&Column, u32)| {
            next.index == index && next.name.is_none() && self.is_numeric(next)
        };
        let nameless = after.iter().zip(first.index + 1..).take_while(continues).map(|next| next.0);
        // `Width, Qty` over `1,380,22` is a broken order list, not a pattern of two reels.
        let is_counted =
            all.iter().any(|other| other.index != first.index && other.role.may_count());
        if !is_counted || self.may_be_orders(first) || !self.is_numeric(first) {
            return vec![*first];
        }
        std::iter::once(first).chain(nameless).copied().collect()
    }

    /// One odd cell under `Width` is a fault of that cell, not a sign of a plan. Nor is `1380/80`
    /// or `24x3`, which may give an order's grammage or core.
    pub fn holds_lists(&self, column: &Column) -> bool {
        let lists = self.sample(column).filter(|cell| reels::is_list(cell.text)).count();
        lists > 0 && (!self.may_be_orders(column) || self.holds_sums(column))
    }

    /// Whether most cells are lists, and some have a `+`.
    pub fn holds_sums(&self, column: &Column) -> bool {
        let lists = || self.sample(column).filter(|cell| reels::is_list(cell.text));
        lists().any(|cell| cell.text.contains('+'))
            && lists().count() * 2 > self.sample(column).count()
    }

    pub fn has_unknown_numbers(&self, column: &Column) -> bool {
        let is_figure = |cell: Cell| {
            number::is_number(
                cell.text.trim_start_matches(['±', '+', '/', '-']).trim_end_matches('%'),
            )
        };
        matches!(column.role, Role::Unknown | Role::Number)
            && self.cells(column).any(is_figure)
            && !self.numbers_rows(column)
    }

    pub fn is_numeric(&self, column: &Column) -> bool {
        self.cells(column).any(|cell| cell.starts_with_digit())
    }

    /// Whether the column just counts the rows, from 0 or 1.
    pub fn numbers_rows(&self, column: &Column) -> bool {
        let numbers =
            || self.sample(column).filter(Cell::has_digit).map(|cell| cell.text.parse().ok());
        let counts_from = |first: usize| numbers().zip(first..).all(|(found, n)| found == Some(n));
        numbers().nth(1).is_some() && (counts_from(0) || counts_from(1))
    }

    /// Whether each number is above the one before, as labels are and counts seldom.
    pub fn rises(&self, column: &Column) -> bool {
        let numbers = || self.sample(column).filter_map(|cell| cell.text.parse::<u64>().ok());
        numbers().nth(1).is_some() && numbers().is_sorted_by(|a, b| a < b)
    }

    pub fn rivals(&self, a: &Column, b: &Column) -> Fault {
        let cause = format!("and `{}` could mean the same; rename one `Notes`", Excerpt(a.text()));
        self.fault(b, Code::AmbiguousTable, &cause)
    }

    /// A fault at the column's name, or at its first number.
    pub fn fault(&self, column: &Column, code: Code, cause: &str) -> Fault {
        let cell = column.name.or_else(|| self.cells(column).find(Cell::has_digit));
        cell.map_or_else(|| self.header_fault(cause), |cell| cell.fault(code, cause))
    }

    pub fn header_fault(&self, cause: &str) -> Fault {
        let row = self.header.row.map_or(1, |row| row.number);
        Fault::new(Code::InvalidTable, "", format!("in the header (row {row}), {cause}"))
    }

    fn may_be_orders(&self, column: &Column) -> bool {
        let is_plural = column.text().ends_with(['s', 'S']);
        column.role == Role::Width && !is_plural && self.header.with_role(Role::Sets).is_empty()
    }

    fn first_cells(
        &self,
        column: &Column,
        rows: usize,
    ) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        let index = column.index;
        self.grid.rows(self.header.data).take(rows).filter_map(move |row| row.get(index))
    }
}
