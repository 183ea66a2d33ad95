//! One row of data, read cell by cell.

use super::flaw::Flaw;
use super::grid::{Cell, Grid, Place, Row};
use super::header::Header;
use super::layout::{Layout, Shape};
use super::notation::Notation;
use super::{number, reels, role};
use crate::model::{Band, Code, Count, Fault, Job, Order, OrderId, Quantity, Run, Width};
use crate::wire::job::Draft;

/// More would crowd out the faults of other rows.
const FAULTS_A_ROW: usize = 5;

#[derive(Default)]
pub struct Entry {
    pub count: u64,
    reels: Vec<Width>,
    locked: bool,
    band: [Option<u64>; 2],
}

pub struct Entries<'a, 'r> {
    pub header: &'r Header<'a>,
    pub layout: &'r Layout<'a>,
    pub notation: &'r mut Notation,
    has_commas: bool,
    /// The headers of a matrix.
    widths: Vec<Width>,
}

impl<'a, 'r> Entries<'a, 'r> {
    /// Reads what the header itself says: units, and the widths of a matrix.
    pub fn new(
        grid: &Grid,
        header: &'r Header<'a>,
        layout: &'r Layout<'a>,
        notation: &'r mut Notation,
        draft: &mut Draft,
    ) -> Self {
        let columns = header.columns.iter().filter(|column| layout.reel(column.index).is_some());
        for name in columns.filter_map(|column| column.name) {
            if let Err(flaw) = notation.note_unit(name.text) {
                draft.faults.push(flaw.at(name));
            }
        }
        let mut widths = Vec::new();
        if let Shape::Matrix(names) = &layout.shape {
            for &name in names {
                widths.push(notation.reel(name.text, name.is_typed).unwrap_or_else(|flaw| {
                    draft.faults.push(flaw.at(name));
                    draft.is_whole = false;
                    Width::ZERO
                }));
            }
        }
        Self { header, layout, notation, has_commas: grid.is_comma_separated(), widths }
    }

    pub fn read(&mut self, row: Row<'a>) -> Result<Entry, Vec<Fault>> {
        let layout = self.layout;
        let mut cells: Vec<Cell> = row.cells().collect();
        if let Shape::Reels(places) = &layout.shape
            && !places.is_sorted()
        {
            cells.sort_by_key(|cell| layout.reel(cell.place.column).map(|reel| places[reel]));
        }
        let mut entry = Entry::default();
        let mut faults = Vec::from_iter(self.overrun(row));
        for cell in cells {
            match self.cell(row, cell, &mut entry) {
                Err(flaw) if faults.len() < FAULTS_A_ROW => faults.push(flaw.at(cell)),
                _ => {}
            }
        }
        if !faults.is_empty() {
            return Err(faults);
        }
        let (column, what) = match (row.get(layout.count), layout.is_plan()) {
            (None, true) => (layout.count, "count"),
            (None, false) => (layout.count, "quantity"),
            _ if !entry.reels.is_empty() => return Ok(entry),
            (_, true) => (layout.reels[0], "reels"),
            (_, false) => (layout.reels[0], "width"),
        };
        let place = Place { row: row.number, column }.to_string();
        let message = format!("row {} has no {what}; fill it in, or remove the row", row.number);
        Err(vec![Fault::new(Code::InvalidCell, place, message)])
    }

    pub fn fits(&self, entry: &Entry) -> bool {
        let reels: Width = entry.reels.iter().copied().sum();
        self.notation.jumbo_width.is_some_and(|jumbo| reels <= jumbo)
    }

    pub fn add(&self, row: Row, entry: Entry, job: &mut Job) {
        if let Shape::Orders { id, .. } = self.layout.shape {
            let id = id.and_then(|column| row.get(column)).map(|cell| OrderId(cell.text.into()));
            let [min, max] = entry.band.map(|bound| Quantity(bound.unwrap_or(entry.count)));
            let band = Band { min, quantity: Quantity(entry.count), max };
            return job.orders.push(Order { id, ..Order::new(entry.reels[0], band) });
        }
        let mut run = Run::new(Count(entry.count), entry.reels);
        if let Shape::Matrix(_) = self.layout.shape {
            run.reels = run.pattern();
        }
        job.locked.runs.extend(entry.locked.then(|| run.clone()));
        job.plan.runs.push(run);
    }

    fn cell(&mut self, row: Row, cell: Cell, entry: &mut Entry) -> Result<(), Flaw> {
        let (Cell { text, is_typed, place }, layout) = (cell, self.layout);
        let column = Some(place.column);
        if place.column == layout.count {
            entry.count = self.notation.whole(text, is_typed)?;
            return Ok(());
        }
        if matches!(text, "-" | "–" | "—" | ".") {
            return Ok(());
        }
        match (&layout.shape, layout.reel(place.column)) {
            (Shape::Orders { min, .. }, _) if column == *min => {
                entry.band[0] = Some(self.notation.whole(text, is_typed)?);
            }
            (Shape::Orders { max, .. }, _) if column == *max => {
                entry.band[1] = Some(self.notation.whole(text, is_typed)?);
            }
            _ if column == layout.locked => {
                entry.locked = role::among("yes y true 1 x locked", text);
                if !entry.locked && !role::among("no n false 0", text) {
                    return Err(Flaw::NotAFlag);
                }
            }
            (_, None) => {
                if let Ok(reel) = layout.multipliers.binary_search(&place.column)
                    && self.notation.whole(text, is_typed)? > 0
                    && !row.get(layout.reels[reel]).is_some_and(|width| width.has_digit())
                {
                    return Err(Flaw::HalfAPair);
                }
            }
            (_, Some(reel)) if !layout.multipliers.is_empty() => {
                let width = self.notation.reel(text, is_typed)?;
                let times = row.get(layout.multipliers[reel]).filter(Cell::has_digit);
                if width != Width::ZERO {
                    // A faulty quantity is reported at its own cell.
                    let times = times.ok_or(Flaw::HalfAPair)?;
                    let times = self.notation.whole(times.text, times.is_typed).unwrap_or(0);
                    reels::push(width, times, &mut entry.reels)?;
                }
            }
            (Shape::Orders { .. }, _) => entry.reels.push(self.notation.reel(text, is_typed)?),
            (Shape::Matrix(_), Some(reel)) => {
                let times = self.notation.whole(text, is_typed)?;
                reels::push(self.widths[reel], times, &mut entry.reels)?;
            }
            (Shape::List, _) if !is_typed => reels::list(text, self.notation, &mut entry.reels)?,
            _ if self.is_split(row, cell) => return Err(Flaw::SplitNumber),
            _ => {
                reels::term(text, is_typed, self.notation, &mut entry.reels)?;
                // Spreadsheets fill the unused columns of a row with 0.
                entry.reels.pop_if(|reel| *reel == Width::ZERO);
            }
        }
        Ok(())
    }

    /// An unquoted `1,380` pushes the rest of its row one column to the right, where a blank
    /// column of notes would hide it.
    fn overrun(&self, row: Row<'a>) -> Option<Fault> {
        let fields = self.header.row?.fields;
        let layout = self.layout;
        if !self.has_commas || row.fields <= fields || layout.count >= fields {
            return None;
        }
        let last = self.header.columns.iter().rfind(|column| column.name.is_some())?.index;
        let is_open_ended = layout.reels.last().is_some_and(|&reel| reel > last);
        let spills = row.cells().any(|cell| cell.place.column >= fields && cell.has_digit());
        let is_shifted = !is_open_ended && (spills || !layout.reads(last));
        let cell = row.get(last).filter(|cell| is_shifted && cell.starts_with_digit())?;
        let cause =
            "is in a row with more cells than the header; quote any number that has a comma";
        Some(cell.fault(Code::InvalidCell, cause))
    }

    /// Among reel columns, an unquoted `1,380` or `860,5` looks like two reels, one absurdly narrow.
    fn is_split(&self, row: Row, cell: Cell) -> bool {
        let notation = &*self.notation;
        let is_narrow = |units: i128| units > 0 && !notation.is_plausible(units * number::ONE);
        let reel = |column: u32| row.get(column).filter(|_| self.layout.reel(column).is_some());
        let digits = |cell: Cell| cell.text.bytes().take_while(u8::is_ascii_digit).count();
        let column = cell.place.column;
        self.has_commas
            && cell.text.len() <= 2
            && notation.mark.flag.is_none()
            && notation.jumbo_width.is_some()
            && cell.text.parse().is_ok_and(is_narrow)
            && (reel(column + 1).map(digits) == Some(3)
                || cell.text.len() == 1 && column.checked_sub(1).and_then(reel).is_some())
    }
}
