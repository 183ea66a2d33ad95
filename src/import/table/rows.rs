//! Which of the rows under the header are data, and which are remarks or totals.

use super::entry::{Entries, Entry};
use super::flaw::Flaw;
use super::grid::{Cell, Grid, Row};
use super::header::{Column, Header};
use super::layout::{Layout, Shape};
use super::role::{self, Role};
use super::totals::{self, Label};
use super::{number, settings, trim};
use crate::model::{Code, Fault, limits};
use crate::wire::job::{Draft, Origin};

/// A row's entry, or none for a row that is passed over.
type Outcome = Result<Option<Entry>, Vec<Fault>>;

struct Reader<'a, 'r> {
    entries: Entries<'a, 'r>,
    layout: &'r Layout<'a>,
    draft: &'r mut Draft,
    /// The rows taken as data, with their counts.
    taken: Vec<(Row<'a>, u64)>,
    /// The counts of all those rows, and of those since the last totals row.
    sums: [u64; 2],
    /// Where in `taken` the rows since the last totals row begin.
    group: usize,
    has_grand_total: bool,
    /// The last remark, which is worth a warning only if more data follows it.
    remark: Option<Cell<'a>>,
}

pub fn read<'a, 'r>(grid: &'a Grid, entries: Entries<'a, 'r>, draft: &'r mut Draft) {
    let (header, layout) = (entries.header, entries.layout);
    let rows = grid.rows(header.data);

    draft.warnings.clone_from(&layout.warnings);
    let mut reader = Reader {
        entries,
        layout,
        draft,
        taken: Vec::new(),
        sums: [0; 2],
        group: 0,
        has_grand_total: false,
        remark: None,
    };
    let last = rows.clone().filter(|&row| !reader.is_remark(row)).last().map(|row| row.number);
    for row in rows.filter(|&row| !header.is_repeated_by(row) && !settings::is_one(row)) {
        reader.row(row, Some(row.number) == last);
    }
    let Reader { entries, draft, taken, .. } = reader;
    if taken.is_empty() && draft.faults.is_empty() {
        draft.faults.add(
            Code::InvalidTable,
            "",
            "the table has a header and no rows; give each pattern or order a row of its own",
        );
    }
    let rows: Vec<Row> = taken.into_iter().map(|(row, _)| row).collect();
    draft.warnings.extend(trim::compare(header, &rows, &draft.job.plan, entries.notation));
    draft.origin = Origin::Rows(rows.iter().map(|row| row.number).collect());
}

impl<'a> Reader<'a, '_> {
    fn row(&mut self, row: Row<'a>, is_last: bool) {
        let outcome = match totals::label(row) {
            Some(label) => self.labelled(row, label),
            None if self.is_remark(row) => self.remark(row),
            None if is_last => self.last(row),
            None => self.entries.read(row).map(Some),
        };
        match outcome {
            Ok(None) => {}
            // A matrix often lists every pattern that was considered.
            Ok(Some(Entry { count: 0, .. })) if matches!(self.layout.shape, Shape::Matrix(_)) => {}
            Ok(Some(entry)) => {
                let remark = self.remark.take();
                self.warn(remark);
                self.taken.push((row, entry.count));
                self.sums = self.sums.map(|sum| sum.saturating_add(entry.count));
                self.entries.add(row, entry, &mut self.draft.job);
            }
            Err(faults) => faults.into_iter().for_each(|fault| self.draft.faults.push(fault)),
        }
    }

    fn read_cells(&self, row: Row<'a>) -> impl Iterator<Item = Cell<'a>> {
        row.cells().filter(|cell| self.layout.reads(cell.place.column))
    }

    /// A heading, a row of units, a rule or a footer.
    fn is_remark(&self, row: Row<'a>) -> bool {
        let is_sentence = |cell: Cell| cell.text.starts_with(char::is_alphabetic);
        !self.read_cells(row).any(|cell| cell.has_digit())
            || row.cells().len() == 1 && row.cells().all(is_sentence)
    }

    fn remark(&mut self, row: Row<'a>) -> Outcome {
        let has_words = |cell: &Cell| cell.text.contains(|c: char| c.is_alphanumeric() || c == '#');
        let cells: Vec<Cell> = self.read_cells(row).filter(has_words).collect();
        let is_error = |cell: &Cell| cell.text.starts_with('#');
        match cells.as_slice() {
            _ if self.taken.is_empty() && !cells.is_empty() && !cells.iter().any(is_error) => {
                for &cell in &cells {
                    self.unit(cell).map_err(|flaw| vec![flaw.at(cell)])?;
                }
            }
            [first, ..] if Header::is_like_one(row) => {
                let cause = "starts a second table; keep one table a file or sheet";
                return Err(vec![first.fault(Code::InvalidTable, cause)]);
            }
            [_, _, ..] => return self.entries.read(row).map(Some),
            [] | [_] if row.cells().len() > 1 && !self.taken.is_empty() => {
                self.warn(row.cells().find(has_words));
            }
            _ => self.remark = row.cells().find(has_words).or(self.remark),
        }
        Ok(None)
    }

    /// A cell of words between the header and the data.
    fn unit(&mut self, cell: Cell<'a>) -> Result<(), Flaw> {
        let words = role::words(cell.text);
        if cell.place.column != self.layout.count {
            self.entries.notation.note_unit(cell.text)?;
        } else if words.iter().any(|word| role::is_weight(word)) {
            return Err(Flaw::NotReels);
        }
        let is_unit = |word: &String| {
            let counts = role::is_pieces(word) || role::among("sets jumbos", word);
            counts || number::split_unit(word).1.is_some()
        };
        if !words.iter().all(is_unit) {
            self.remark = self.remark.or(Some(cell));
        }
        Ok(())
    }

    fn warn(&mut self, passed_over: Option<Cell>) {
        if let Some(cell) = passed_over.filter(|_| self.draft.warnings.len() < limits::FAULTS) {
            let cause = "is in a row with no count and no width, which was passed over; \
                fill them in if it should be cut";
            self.draft.warnings.push(cell.fault(Code::IgnoredInTable, cause));
        }
    }

    /// The label alone does not make a totals row: an order may have that name, note or status.
    fn labelled(&mut self, row: Row<'a>, Label { cell: label, is_plain }: Label) -> Outcome {
        let heads_row = row.cells().next().is_some_and(|first| first.place == label.place);
        let is_sure = is_plain && heads_row || self.layout.reads(label.place.column);
        let count = row.get(self.layout.count).filter(Cell::has_digit);
        let is_reel =
            |cell: Cell| self.layout.reel(cell.place.column).is_some() && cell.has_digit();
        let is_summed = count.is_some_and(|count| {
            let count = self.entries.notation.whole(count.text, count.is_typed);
            count.is_ok_and(|count| self.sums.contains(&count))
        });
        let is_total = if count.is_some() && row.cells().any(is_reel) {
            let fits = self.entries.read(row).is_ok_and(|entry| self.entries.fits(&entry));
            is_summed && (!fits || is_sure && self.adds_up(row))
        } else {
            let is_subtotal = is_summed && totals::ends_in_total(label.text);
            is_sure || is_plain || is_subtotal || self.layout.is_plan() && heads_row
        };
        if is_total {
            (self.sums[1], self.group) = (0, self.taken.len());
            return Ok(None);
        }
        if is_sure {
            let cause = "heads a row that is not the total of those above; \
                correct the total, or give the row another name";
            return Err(vec![label.fault(Code::AmbiguousTable, cause)]);
        }
        self.entries.read(row).map(Some)
    }

    /// Whether the row totals its group or, only once, the whole table. No row is added up more
    /// often than that, however many totals there are.
    fn adds_up(&mut self, row: Row) -> bool {
        let group = std::mem::replace(&mut self.group, self.taken.len());
        totals::adds_up(row, &self.taken[group..], self.layout)
            || !std::mem::replace(&mut self.has_grand_total, true)
                && totals::adds_up(row, &self.taken, self.layout)
    }

    /// The last row may be totals with no label.
    fn last(&mut self, row: Row<'a>) -> Outcome {
        let names_it = |column: &Column| {
            let is_name = matches!(column.role, Role::Id | Role::Label | Role::Setting(_));
            is_name && row.get(column.index).is_some()
        };
        let entry = self.entries.read(row);
        if self.taken.len() < 2
            || self.entries.header.columns.iter().any(names_it)
            || !totals::adds_up(row, &self.taken, self.layout)
        {
            return entry.map(Some);
        }
        let cause = "is in a last row that is the sum of those above, and could also be cut; \
            label it `Total`, or move it up";
        match (entry, self.read_cells(row).next()) {
            (Ok(entry), Some(cell)) if self.entries.fits(&entry) => {
                Err(vec![cell.fault(Code::AmbiguousTable, cause)])
            }
            _ => Ok(None),
        }
    }
}
