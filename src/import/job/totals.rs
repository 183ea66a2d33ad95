//! Telling a row of totals from data.

use super::entry::{is_read, read_cells};
use crate::import::cells::grid::{Cell, Row};
use crate::import::roles::remarks::Total;
use crate::import::roles::role::Role;
use crate::import::roles::table::Table;
use crate::import::text::number::{self, ONE};
use crate::model::{Code, Fault};

#[derive(Default)]
pub struct Totals<'a> {
    /// The rows of data, and where those since the last total begin.
    pub taken: Vec<&'a Row>,
    pub part: usize,
    has_grand_total: bool,
}

impl Totals<'_> {
    /// The label alone does not make a total: an order may have that name, note or status.
    /// `fits` says whether the row could be cut.
    pub fn is_one(
        &mut self,
        table: &Table,
        row: &Row,
        total: &Total,
        fits: impl FnOnce() -> bool,
    ) -> Result<bool, Fault> {
        let heads_row = row.cells[0].place == total.cell.place;
        let is_sure = total.is_plain && heads_row || is_read(table, total.cell.column);
        let count = table.amounts.first().and_then(|&column| row.get(column));
        let count = count.filter(|cell| cell.has_digit());
        let reels = [Role::Width, Role::Reel, Role::Pattern, Role::Number];
        let is_reel = |cell: &Cell| cell.has_digit() && reels.contains(&table.role(cell.column));
        let sums = |from| count.is_none_or(|count| self.sums(table, count, from));
        if count.is_none() || !row.cells.iter().any(is_reel) {
            let is_subtotal = total.is_of_a_part && (sums(self.part) || sums(0));
            let heads_plan = heads_row && table.shape.is_plan();
            return Ok(is_sure || total.is_plain || heads_plan || is_subtotal);
        }
        let fits = fits();
        if fits && !is_sure {
            return Ok(false);
        }
        // The whole table is added up only once, however many totals there are.
        let from = [Some(self.part), (!self.has_grand_total).then_some(0)];
        let from = from.into_iter().flatten().find(|&from| sums(from));
        self.has_grand_total |= from != Some(self.part);
        let is_total = from.is_some_and(|from| !fits || self.all_sum(table, row, from));
        if is_sure && !is_total {
            let cause = "heads a row that is not the total of those above; \
                correct the total, or give the row another name";
            return Err(total.cell.fault(Code::AmbiguousTable, cause));
        }
        Ok(is_total)
    }

    /// The last row may be totals with no label.
    pub fn is_last(
        &self,
        table: &Table,
        row: &Row,
        fits: impl FnOnce() -> bool,
    ) -> Result<bool, Fault> {
        let names = [Role::Id, Role::Item, Role::Set, Role::Jumbo];
        let mut roles = row.cells.iter().map(|cell| table.role(cell.column));
        let is_named = roles.any(|role| names.contains(&role) || role >= Role::Unit);
        if self.taken.len() < 2 || is_named || !self.all_sum(table, row, 0) {
            return Ok(false);
        }
        let cause = "is in a last row that is the sum of those above, and could also be cut; \
            label it `Total`, or move it up";
        let first = read_cells(table, row).next().filter(|_| fits());
        first.map_or(Ok(true), |cell| Err(cell.fault(Code::AmbiguousTable, cause)))
    }

    fn all_sum(&self, table: &Table, row: &Row, from: usize) -> bool {
        read_cells(table, row).all(|cell| self.sums(table, cell, from))
    }

    /// Whether `total` is the sum of its column over the rows `from` there on, either plain or with
    /// each cell taken as many times as its row's count. Both readings of the marks are tried.
    fn sums(&self, table: &Table, total: &Cell, from: usize) -> bool {
        let values = |row: &Row, column| number::values(&row.get(column)?.text);
        let count = table.amounts.first().filter(|&&column| column != total.column);
        let mut sums = [0_i128; 4];
        for row in &self.taken[from..] {
            let [point, comma] = values(row, total.column).unwrap_or_default();
            let count = count.and_then(|&at| values(row, at)).map_or(1, |both| both[0] / ONE);
            let terms = [point, comma, point.saturating_mul(count), comma.saturating_mul(count)];
            sums = std::array::from_fn(|way| sums[way].saturating_add(terms[way]));
        }
        number::values(&total.text).into_iter().flatten().any(|stated| sums.contains(&stated))
    }
}
