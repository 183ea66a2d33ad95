//! One row of data, read cell by cell.

use super::line::{Kind, Line};
use super::values::{Reading, label};
use crate::import::cells::grid::{self, Cell, Place, Row};
use crate::import::roles::layout;
use crate::import::roles::role::Role;
use crate::import::roles::table::{Column, Shape, Table};
use crate::import::text::flaw::Flaw;
use crate::import::text::number::{self, ONE};
use crate::import::text::reels;
use crate::import::text::unit::{self, Class, Unit};
use crate::import::text::vocabulary::Terms;
use crate::model::{Code, Fault, Width};

/// More would crowd out the faults of other rows.
const FAULTS_A_ROW: usize = 5;
/// A width of more than this is not in metres, so `m` beside it is the unit of its quantity.
const MOST_METRES: i128 = 15 * ONE;

pub struct Entry<'a, 'e, 'n> {
    reading: &'e mut Reading<'a, 'n>,
    table: &'e Table<'a>,
    row: &'a Row,
    line: Line<'a>,
    /// That of the amount, and so of its least and most.
    unit: Option<Unit>,
}

/// Whether a column's cells give reels or counts.
pub fn is_read(table: &Table, column: u32) -> bool {
    match table.role(column) {
        Role::Width | Role::Reel | Role::Pattern | Role::Number => true,
        Role::Times | Role::Min | Role::Max => true,
        Role::JumboWidth => table.shape == Shape::Jumbos,
        _ => table.amounts.contains(&column),
    }
}

pub fn read_cells<'a>(table: &Table, row: &'a Row) -> impl Iterator<Item = &'a Cell> {
    row.cells.iter().filter(|cell| is_read(table, cell.column))
}

impl<'a, 'e, 'n> Entry<'a, 'e, 'n> {
    /// `cells` are the row's own, and those above that it inherits.
    pub fn read(
        reading: &'e mut Reading<'a, 'n>,
        table: &'e Table<'a>,
        row: &'a Row,
        context: &Line<'a>,
        cells: &[&'a Cell],
    ) -> Result<Line<'a>, Vec<Fault>> {
        let kind = match table.shape {
            Shape::Orders => Kind::Order,
            Shape::Jumbos => Kind::Jumbo,
            Shape::Groups => Kind::Group,
            _ => Kind::Run,
        };
        let line = Line { kind, row: row.cells[0].place.row, ..context.clone() };
        Self { reading, table, row, line, unit: None }.all(cells)
    }

    fn all(mut self, cells: &[&'a Cell]) -> Result<Line<'a>, Vec<Fault>> {
        let (table, row) = (self.table, self.row);
        let amount =
            table.amounts.iter().find_map(|&column| row.get(column).filter(|cell| !is_dash(cell)));
        let mut cells: Vec<_> =
            cells.iter().filter_map(|&cell| Some((table.at(cell.column)?, cell))).collect();
        cells.sort_by_key(|&(column, cell)| {
            (amount.is_none_or(|own| own.place != cell.place), column.place)
        });
        let mut faults = Vec::from_iter(self.overrun());
        for (column, cell) in cells.into_iter().filter(|(_, cell)| !is_dash(cell)) {
            match self.cell(column, cell, amount.is_some_and(|own| own.place == cell.place)) {
                Err(flaw) if faults.len() < FAULTS_A_ROW => faults.push(flaw.at(cell)),
                _ => {}
            }
        }
        faults.sort_by(|a, b| a.path.cmp(&b.path));
        let first = |roles: &[Role]| table.having(roles).first().map(|&at| table.columns[at].index);
        let lacks = match self.line.kind {
            _ if !faults.is_empty() => return Err(faults),
            Kind::Group => None,
            Kind::Jumbo => first(&[Role::JumboWidth])
                .filter(|_| self.line.get(Role::JumboWidth).is_none())
                .zip(Some("width")),
            Kind::Order if amount.is_none() => table.amounts.first().copied().zip(Some("quantity")),
            Kind::Run
                if amount.is_none() && table.shape != Shape::Rows && !table.amounts.is_empty() =>
            {
                Some((table.amounts[0], "count"))
            }
            _ if !self.line.reels.is_empty() => None,
            Kind::Order => first(&[Role::Width]).zip(Some("width")),
            Kind::Run => first(&[Role::Reel, Role::Pattern, Role::Number]).zip(Some("reels")),
        };
        let Some((column, what)) = lacks else { return Ok(self.line) };
        let message = format!("row {} has no {what}; fill it in, or remove the row", row.number);
        Err(vec![Fault::new(
            Code::InvalidCell,
            Place { row: row.number, column }.to_string(),
            message,
        )])
    }

    fn cell(&mut self, column: &Column, cell: &'a Cell, is_amount: bool) -> Result<(), Flaw> {
        let (text, is_typed, role) = (cell.text.as_str(), cell.is_typed(), column.role);
        let partner = column.partner.and_then(|index| self.row.get(index));
        let named = partner
            .filter(|_| !column.unit_is_given)
            .map(|cell| Unit::named(&cell.text).unwrap_or(unit::OTHER));
        let (notation, line) = (&mut *self.reading.notation, &mut self.line);
        match role {
            _ if cell.kind == grid::Kind::Uncalculated
                && (is_read(self.table, column.index) || role >= Role::Tolerance) =>
            {
                return Err(Flaw::Uncalculated);
            }
            Role::Sets if is_amount => {
                line.amount =
                    Some((i128::from(notation.whole(text, is_typed)?) * ONE, Class::Pieces))
            }
            _ if is_amount => {
                let width =
                    self.row.cells.iter().find(|cell| self.table.role(cell.column) == Role::Width);
                let is_narrow = width
                    .and_then(|cell| number::values(&cell.text))
                    .is_some_and(|both| both[0].max(both[1]) < MOST_METRES);
                let of_widths = named.filter(|&unit| {
                    unit.class == Class::Across || unit == unit::METRE && is_narrow
                });
                notation.note(of_widths)?;
                let unit = named.filter(|_| of_widths.is_none()).or(column.unit);
                let (value, unit) = self.reading.amount(cell, unit, column.unit_is_given)?;
                (self.line.amount, self.unit) = (Some((value, unit.class)), Some(unit));
            }
            Role::Width | Role::Reel | Role::Pattern | Role::Number => {
                return self.reels(column, cell);
            }
            Role::Times => {
                let width =
                    self.table.columns.iter().find(|reel| reel.partner == Some(column.index));
                let has_width =
                    width.and_then(|width| self.row.get(width.index)).is_some_and(Cell::has_digit);
                if notation.whole(text, is_typed)? > 0 && !has_width {
                    return Err(Flaw::HalfAPair);
                }
            }
            Role::Min | Role::Max => return self.bound(column, cell),
            Role::Locked => line.is_locked = layout::flag(text).ok_or(Flaw::NotAFlag)?,
            Role::Jumbo => line.jumbo = Some(label(cell)?),
            Role::Trim => line.trim = Some(cell),
            Role::Unit => {
                let is_owned =
                    |other: &Column| other.role.is_measure() && other.partner == Some(column.index);
                let is_of_widths = Unit::named(text)
                    .is_some_and(|unit| unit.is_of_widths() && Some(unit) != self.unit);
                if (is_of_widths || self.table.shape.is_plan())
                    && !self.table.columns.iter().any(is_owned)
                {
                    return self.reading.put(role, cell, None, line);
                }
            }
            _ if column.makes_groups => {
                let width = self
                    .table
                    .having(&[Role::Width, Role::Reel])
                    .first()
                    .and_then(|&at| self.row.get(self.table.columns[at].index));
                let rest = width
                    .filter(|_| column.spells_width)
                    .and_then(|width| layout::without_width(text, &width.text));
                let cell = &Cell { text: rest.unwrap_or_else(|| text.into()), ..cell.clone() };
                self.reading.put(
                    if role.is_measure() { role } else { Role::Group },
                    cell,
                    named.or(column.unit),
                    line,
                )?;
                line.traits
                    .last_mut()
                    .into_iter()
                    .for_each(|last| last.is_name = column.title.eq_ignore_ascii_case("group"));
            }
            Role::Cost if line.kind != Kind::Jumbo => {}
            Role::Under | Role::Over | Role::Available | Role::Cost => {
                return self.reading.put(role, cell, column.unit, line);
            }
            _ if role >= Role::Tolerance && role != Role::Group => {
                return self.reading.put(role, cell, column.unit, line);
            }
            _ => {}
        }
        Ok(())
    }

    fn reels(&mut self, column: &Column, cell: &Cell) -> Result<(), Flaw> {
        let (text, is_typed, is_split) = (cell.text.as_str(), cell.is_typed(), self.is_split(cell));
        let (notation, all) = (&mut *self.reading.notation, &mut self.line.reels);
        let covers = |end: Place| {
            end.row > cell.place.row
                || (cell.column + 1..=end.column).take(9).any(|at| is_read(self.table, at))
        };
        match (column.role, column.partner) {
            _ if cell.starts_with_digit() && cell.merged_to.is_some_and(covers) => {
                return Err(Flaw::Merged);
            }
            (Role::Width, _) => all.push(notation.reel(text, is_typed)?),
            (Role::Number, _) => {
                let (times, name) =
                    (notation.whole(text, is_typed)?, column.name.is_some_and(Cell::is_typed));
                // A faulty width is reported at its own cell.
                if times > 0 {
                    reels::push(
                        notation.reel(layout::number_in(column), name).unwrap_or_default(),
                        times,
                        all,
                    )?;
                }
            }
            (Role::Pattern, _) if cell.kind == grid::Kind::Sum => return Err(Flaw::Sum),
            (Role::Pattern, _) if !is_typed => reels::list(text, notation, all)?,
            (_, Some(times)) => {
                let width = notation.reel(text, is_typed)?;
                if width != Width::ZERO {
                    let times = self
                        .row
                        .get(times)
                        .filter(|cell| cell.has_digit())
                        .ok_or(Flaw::HalfAPair)?;
                    reels::push(
                        width,
                        notation.whole(&times.text, times.is_typed()).unwrap_or(0),
                        all,
                    )?;
                }
            }
            _ if is_split => return Err(Flaw::SplitNumber),
            _ => {
                reels::term(text, is_typed, notation, all)?;
                // Spreadsheets fill the unused columns of a row with 0.
                all.pop_if(|reel| *reel == Width::ZERO);
            }
        }
        Ok(())
    }

    /// A least or a most. In per cent, `90` and `-10` say the same, as do `120` and `+20`.
    fn bound(&mut self, column: &Column, cell: &Cell) -> Result<(), Flaw> {
        let is_min = column.role == Role::Min;
        if cell.text.contains('%') || column.unit.is_some_and(|unit| unit.class == Class::Percent) {
            let (value, whole) = (self.reading.percent(&cell.text, cell.is_typed())?, 100 * ONE);
            let is_share = !cell.text.starts_with(['+', '-'])
                && if is_min { value > whole / 2 } else { value >= whole };
            let value = if is_share { (value - whole).abs() } else { value };
            self.line.figures.insert(if is_min { Role::Under } else { Role::Over }, value);
        } else {
            let unit =
                column
                    .unit
                    .or(Some(unit::PIECES)
                        .filter(|_| Terms::of_name(&column.title).has("reels rolls")));
            let (value, unit) = self.reading.amount(cell, unit.or(self.unit), false)?;
            if self.unit.is_some_and(|own| own.class != unit.class) {
                return Err(Flaw::OtherUnit);
            }
            self.line.figures.insert(column.role, value);
        }
        Ok(())
    }

    /// An unquoted `1,380` pushes the rest of its row one column to the right, where a blank
    /// column of notes would hide it.
    fn overrun(&self) -> Option<Fault> {
        let (table, row) = (self.table, self.row);
        let fields = table.header.iter().map(|line| line.fields).max()?;
        if table.grid.separator != Some(',') || row.fields <= fields {
            return None;
        }
        let last = table.columns.iter().rfind(|column| column.name.is_some())?.index;
        let is_open_ended =
            table.columns.iter().any(|column| column.index > last && is_read(table, column.index));
        let spills = row.cells.iter().any(|cell| cell.column >= fields && cell.has_digit());
        let is_shifted = !is_open_ended && (spills || !is_read(table, last));
        let cell = row.get(last).filter(|cell| is_shifted && cell.starts_with_digit())?;
        let cause =
            "is in a row with more cells than the header; quote any number that has a comma";
        Some(cell.fault(Code::InvalidCell, cause))
    }

    /// Among reel columns, an unquoted `1,380` or `860,5` looks like two reels, one absurdly narrow.
    fn is_split(&self, cell: &Cell) -> bool {
        let notation = &self.reading.notation;
        let is_narrow = |units: i128| units > 0 && !notation.is_plausible(units * ONE);
        let reel = |at: u32| self.row.get(at).filter(|_| self.table.role(at) == Role::Reel);
        let digits = |cell: &Cell| cell.text.bytes().take_while(u8::is_ascii_digit).count();
        self.table.grid.separator == Some(',')
            && cell.text.len() <= 2
            && notation.mark.flag.is_none()
            && notation.jumbo.is_some()
            && cell.text.parse().is_ok_and(is_narrow)
            && (reel(cell.column + 1).map(digits) == Some(3)
                || cell.text.len() == 1 && cell.column.checked_sub(1).and_then(reel).is_some())
    }
}

/// The order's number, with that of its item.
pub fn id(table: &Table, cells: &[&Cell]) -> Result<Option<String>, Fault> {
    let first = |roles: &[Role]| {
        let column = table.columns.iter().find(|column| roles.contains(&column.role))?;
        Some(cells.iter().copied().find(|cell| cell.column == column.index))
    };
    let Some(id) = first(&[Role::Id]).or_else(|| first(&[Role::Item])).flatten() else {
        return Ok(None);
    };
    let is_item =
        |item: &&Cell| item.place != id.place && item.text.len() <= 6 && item.starts_with_digit();
    let item = first(&[Role::Line, Role::Item])
        .flatten()
        .filter(is_item)
        .filter(|_| table.has(&[Role::Id]) && table.shape == Shape::Orders);
    let id = label(id).map_err(|flaw| flaw.at(id))?;
    Ok(Some(item.map_or_else(|| id.clone(), |item| format!("{id}/{}", item.text))))
}

fn is_dash(cell: &Cell) -> bool {
    matches!(&*cell.text, "-" | "--" | "–" | "—" | ".")
}
