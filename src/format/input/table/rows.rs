//! The rows under the header: which are data, and the run or order that each gives.

use super::flaw::Flaw;
use super::grid::{Cell, Grid, Place, Row};
use super::header::{Column, Header};
use super::layout::{Layout, Shape};
use super::notation::Notation;
use super::role::Role;
use super::{number, reels, role, settings, totals};
use crate::format::job::{Draft, Origin};
use crate::model::{Band, Code, Count, Fault, Order, OrderId, Quantity, Run, Width, limits};
use crate::validate;

/// A row that has been read.
struct Entry {
    count: u64,
    reels: Vec<Width>,
    locked: bool,
    band: [Option<u64>; 2],
}

struct Reader<'a, 'r> {
    grid: &'a Grid,
    header: &'r Header<'a>,
    layout: &'r Layout<'a>,
    notation: &'r mut Notation,
    draft: &'r mut Draft,
    /// The headers of a matrix.
    widths: Vec<Width>,
    /// The rows taken as data, with their counts.
    taken: Vec<(Row<'a>, u64)>,
    /// The counts of all those rows, and of those since the last totals row.
    sums: [u64; 2],
    /// The last remark, which is worth a warning only if more data follows it.
    remark: Option<Cell<'a>>,
}

pub fn read<'a>(
    grid: &'a Grid,
    header: &Header<'a>,
    layout: &Layout<'a>,
    notation: &mut Notation,
    draft: &mut Draft,
) {
    draft.warnings.clone_from(&layout.warnings);
    let mut reader = Reader {
        grid,
        header,
        layout,
        notation,
        draft,
        widths: Vec::new(),
        taken: Vec::new(),
        sums: [0; 2],
        remark: None,
    };
    reader.headers();
    if reader.is_within_limits() {
        let last = grid.rows(header.data).filter(|&row| !reader.is_remark(row)).last();
        for row in grid.rows(header.data) {
            reader.row(row, last.is_some_and(|last| last.number == row.number));
        }
    }
    let rows: Vec<u32> = reader.taken.iter().map(|(row, _)| row.number).collect();
    if rows.is_empty() && draft.faults.is_empty() {
        draft.faults.add(Code::InvalidTable, "", "the table has a header and no rows; add them");
    }
    draft.origin = Origin::Rows(rows);
}

impl<'a> Reader<'a, '_> {
    fn headers(&mut self) {
        let columns = self.header.columns.iter();
        let named = columns.filter(|column| self.layout.reels.binary_search(&column.index).is_ok());
        for name in named.filter_map(|column| column.name) {
            if let Err(flaw) = self.notation.note_unit(name.text) {
                self.draft.faults.push(flaw.at(name));
            }
        }
        let Shape::Matrix(names) = &self.layout.shape else { return };
        for &name in names {
            let width = self.notation.reel(name.text, name.is_typed);
            self.widths.push(width.unwrap_or_default());
            if let Err(flaw) = width {
                self.draft.faults.push(flaw.at(name));
                self.draft.is_whole = false;
            }
        }
    }

    /// Refuses a table that is far too long before reading it. Validation has the exact word.
    fn is_within_limits(&mut self) -> bool {
        let (rows, faults) = (self.grid.rows(self.header.data).len(), &mut self.draft.faults);
        match self.layout.shape {
            _ if rows <= 2 * limits::ORDERS => true,
            Shape::Orders { .. } => validate::list_sizes(0, 0, rows, faults),
            _ => validate::list_sizes(rows, 0, 0, faults),
        }
    }

    fn row(&mut self, row: Row<'a>, is_last: bool) {
        if self.header.is_repeated_by(row) || settings::is_one(row) {
            return;
        }
        let outcome = match totals::label(row) {
            Some(label) => self.labelled(row, label),
            None if self.is_remark(row) => self.remark(row).map(|()| None),
            None if is_last => self.last(row),
            None => self.entry(row).map(Some),
        };
        match outcome {
            Ok(Some(entry)) => self.take(row, entry),
            Ok(None) => {}
            Err(faults) => faults.into_iter().for_each(|fault| self.draft.faults.push(fault)),
        }
    }

    fn read_cells(&self, row: Row<'a>) -> impl Iterator<Item = Cell<'a>> + Clone {
        row.cells().filter(|cell| self.layout.reads(cell.place.column))
    }

    /// A heading, a row of units, a rule or a footer.
    fn is_remark(&self, row: Row<'a>) -> bool {
        let is_sentence = |cell: Cell| cell.text.starts_with(char::is_alphabetic);
        !self.read_cells(row).any(|cell| cell.has_digit())
            || row.cells().len() == 1 && row.cells().all(is_sentence)
    }

    fn remark(&mut self, row: Row<'a>) -> Result<(), Vec<Fault>> {
        let is_rule = |cell: &Cell| !cell.text.contains(char::is_alphanumeric);
        let cells: Vec<Cell> = self.read_cells(row).filter(|cell| !is_rule(cell)).collect();
        let is_first =
            self.taken.is_empty() && !cells.iter().any(|cell| cell.text.starts_with('#'));
        if is_first {
            let is_unit = |cell: &&Cell| {
                let is_known = |word: &String| {
                    number::split_unit(word).1.is_some()
                        || role::is_pieces(word)
                        || role::among("sets jumbos", word)
                };
                role::words(cell.text).iter().all(is_known)
            };
            self.remark = cells.iter().find(|cell| !is_unit(cell)).copied().or(self.remark);

            return cells
                .into_iter()
                .try_for_each(|cell| self.unit(cell))
                .map_err(|fault| vec![fault]);
        }
        match cells.as_slice() {
            [first, ..] if Header::is_like_one(row) => {
                let cause = "starts a second table; keep one table a file or sheet";
                return Err(vec![first.fault(Code::InvalidTable, cause)]);
            }
            [_, _, ..] => return self.entry(row).map(drop),
            [] if row.cells().len() > 1 && !row.cells().all(|cell| is_rule(&cell)) => {
                self.ignore(row.cells().next());
            }
            _ => self.remark = row.cells().find(|cell| !is_rule(cell)).or(self.remark),
        }
        Ok(())
    }

    fn unit(&mut self, cell: Cell) -> Result<(), Fault> {
        if cell.place.column != self.layout.count {
            return self.notation.note_unit(cell.text).map(drop).map_err(|flaw| flaw.at(cell));
        }
        let is_weight = role::words(cell.text).iter().any(|word| role::is_weight(word));
        if is_weight { Err(Flaw::Weight.at(cell)) } else { Ok(()) }
    }

    fn ignore(&mut self, cell: Option<Cell>) {
        if let Some(cell) = cell.filter(|_| self.draft.warnings.len() < limits::FAULTS) {
            let cause = "is in a row with no count and no width, which was passed over; \
                fill them in if it should be cut";
            self.draft.warnings.push(cell.fault(Code::IgnoredInTable, cause));
        }
    }

    /// A row that says `Total` is one, unless it is sound data that does not add up: an order
    /// may have that name or note.
    fn labelled(&mut self, row: Row<'a>, label: Cell) -> Result<Option<Entry>, Vec<Fault>> {
        let leads = row.cells().next().is_some_and(|first| first.place == label.place);
        let entry = self.entry(row);
        let is_total = match &entry {
            Ok(entry) => self.sums.contains(&entry.count) && (leads || !self.fits(entry)),
            Err(_) => {
                leads
                    || self.read_cells(row).count() < 2
                    || self.layout.reads(label.place.column)
                    || totals::adds_up(row, &self.taken, self.layout)
            }
        };
        if is_total {
            self.sums[1] = 0;
            return Ok(None);
        }
        if leads {
            let cause = "heads a row that is not the total of those above; \
                correct the total, or give the row another name";
            return Err(vec![label.fault(Code::AmbiguousTable, cause)]);
        }
        entry.map(Some)
    }

    /// The last row may be totals with no label.
    fn last(&mut self, row: Row<'a>) -> Result<Option<Entry>, Vec<Fault>> {
        let is_named = |column: &Column| {
            matches!(column.role, Role::Id | Role::Setting(_)) && row.get(column.index).is_some()
        };
        if self.taken.len() < 2
            || self.header.columns.iter().any(is_named)
            || !totals::adds_up(row, &self.taken, self.layout)
        {
            return self.entry(row).map(Some);
        }
        let cause = "is in a last row that is the sum of those above, and could also be cut; \
            label it `Total`, or move it up";
        match (self.entry(row), self.read_cells(row).next()) {
            (Ok(entry), Some(cell)) if self.fits(&entry) => {
                Err(vec![cell.fault(Code::AmbiguousTable, cause)])
            }
            _ => Ok(None),
        }
    }

    fn fits(&self, entry: &Entry) -> bool {
        self.notation
            .jumbo_width
            .is_some_and(|jumbo| entry.reels.iter().copied().sum::<Width>() <= jumbo)
    }

    fn entry(&mut self, row: Row<'a>) -> Result<Entry, Vec<Fault>> {
        let mut entry = Entry { count: 0, reels: Vec::new(), locked: false, band: [None; 2] };
        let mut faults = Vec::from_iter(self.overrun(row));
        for cell in row.cells() {
            match self.cell(row, cell, &mut entry) {
                Err(flaw) if faults.len() < 5 => faults.push(flaw.at(cell)),
                _ => {}
            }
        }
        let mut require = |is_there: bool, column, what: &str| {
            if !is_there && faults.is_empty() {
                let place = Place { row: row.number, column };
                let message =
                    format!("row {} has no {what}; fill it in, or remove the row", row.number);
                faults.push(Fault::new(Code::InvalidCell, place.to_string(), message));
            }
        };
        let is_order = matches!(self.layout.shape, Shape::Orders { .. });
        let [count, reels] = if is_order { ["quantity", "width"] } else { ["count", "reels"] };
        require(row.get(self.layout.count).is_some(), self.layout.count, count);
        require(!entry.reels.is_empty(), self.layout.reels[0], reels);
        if faults.is_empty() { Ok(entry) } else { Err(faults) }
    }

    /// An unquoted `1,380` pushes the rest of its row one column to the right, where a blank
    /// column of notes would hide it.
    fn overrun(&self, row: Row<'a>) -> Option<Fault> {
        let header = self.header.row.filter(|_| self.grid.is_comma_separated())?;
        let named = self.header.columns.iter().filter(|column| column.name.is_some());
        let last = row.get(named.last()?.index).filter(Cell::starts_with_digit)?;
        let is_open_ended = self.layout.reels.last().is_some_and(|&reel| reel > last.place.column);
        let beyond = row.cells().any(|cell| cell.place.column >= header.fields && cell.has_digit());
        let is_shifted = beyond || !self.layout.reads(last.place.column);
        let cause = "is in a row with more cells than the header; \
            quote any number that has a comma";
        (row.fields > header.fields
            && is_shifted
            && !is_open_ended
            && self.layout.count < header.fields)
            .then(|| last.fault(Code::InvalidCell, cause))
    }

    fn cell(&mut self, row: Row, cell: Cell, entry: &mut Entry) -> Result<(), Flaw> {
        let (Cell { text, is_typed, place }, layout) = (cell, self.layout);
        let notation = &mut *self.notation;
        let is_blank = matches!(text, "-" | "–" | "—" | ".");
        if place.column == layout.count {
            entry.count = notation.whole(text, is_typed)?;
        } else if Some(place.column) == layout.locked {
            entry.locked = role::among("yes y true 1 x locked", text);
            if !entry.locked && !is_blank && !role::among("no n false 0", text) {
                return Err(Flaw::NotAFlag);
            }
        } else if is_blank || !layout.reads(place.column) {
            // Nothing is read from this cell.
        } else if let Shape::Orders { min, max, .. } = layout.shape {
            match [min, max].iter().position(|&column| column == Some(place.column)) {
                Some(side) => entry.band[side] = Some(notation.whole(text, is_typed)?),
                None => entry.reels.push(notation.reel(text, is_typed)?),
            }
        } else if let Shape::Matrix(_) = layout.shape {
            let width = self.widths[layout.reels.partition_point(|&column| column < place.column)];
            reels::push(width, notation.whole(text, is_typed)?, &mut entry.reels)?;
        } else if matches!(layout.shape, Shape::List) && !is_typed {
            reels::list(text, notation, &mut entry.reels)?;
        } else {
            if self.grid.is_comma_separated() && is_split(row, cell, layout, notation) {
                return Err(Flaw::SplitNumber);
            }
            match is_typed {
                true => reels::push(notation.reel(text, true)?, 1, &mut entry.reels)?,
                false => reels::term(text, notation, &mut entry.reels)?,
            }
            entry.reels.pop_if(|reel| *reel == Width::ZERO);
        }
        Ok(())
    }

    fn take(&mut self, row: Row<'a>, entry: Entry) {
        let remark = self.remark.take();
        self.ignore(remark);
        self.taken.push((row, entry.count));
        self.sums = self.sums.map(|sum| sum.saturating_add(entry.count));
        let job = &mut self.draft.job;
        if let Shape::Orders { id, .. } = self.layout.shape {
            let id = id.and_then(|column| row.get(column)).map(|cell| OrderId(cell.text.into()));
            let [min, max] = entry.band.map(|bound| Quantity(bound.unwrap_or(entry.count)));
            let band = Band { min, quantity: Quantity(entry.count), max };
            return job.orders.push(Order { id, width: entry.reels[0], band });
        }
        let mut run = Run { count: Count(entry.count), reels: entry.reels };
        if let Shape::Matrix(_) = self.layout.shape {
            run.reels = run.pattern();
        }
        job.locked.runs.extend(entry.locked.then(|| run.clone()));
        job.plan.runs.push(run);
    }
}

/// An unquoted `1,380` among reel columns looks like two reels, one absurdly narrow.
fn is_split(row: Row, cell: Cell, layout: &Layout, notation: &Notation) -> bool {
    let is_narrow = |cell: &Cell| {
        cell.text.len() <= 2
            && cell
                .text
                .parse()
                .is_ok_and(|n: i128| n > 0 && !notation.is_plausible(n * number::ONE))
    };
    let column = cell.place.column + 1;
    let next = || row.get(column).filter(|_| layout.reads(column) && column != layout.count);
    notation.mark.flag.is_none()
        && notation.jumbo_width.is_some()
        && is_narrow(&cell)
        && next().is_some_and(|next| next.text.bytes().take_while(u8::is_ascii_digit).count() == 3)
}
