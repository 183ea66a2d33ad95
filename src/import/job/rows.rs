//! The rows under a header, from the top: settings, headings, totals and data.

use std::collections::{BTreeMap, HashMap};

use super::entry::{self, Entry, is_read};
use super::headings::{self, Headings};
use super::line::{Kind, Line, Trait};
use super::totals::Totals;
use super::values::Reading;
use crate::import::cells::grid::{Cell, Row};
use crate::import::roles::layout::{self, State};
use crate::import::roles::remarks;
use crate::import::roles::role::Role;
use crate::import::roles::table::{Shape, Table};
use crate::import::text::flaw::Flaw;
use crate::import::text::number::{self, ONE};
use crate::import::text::unit::Class;
use crate::model::{Code, Fault, limits};

/// As many rows as a warning lists.
const LISTED_ROWS: usize = 30;

#[derive(Default)]
struct Rows<'a> {
    /// What the settings and headings so far say of every row, and where this table's lines begin.
    context: Line<'a>,
    start: usize,
    /// The settings since the last row of data.
    settings: Vec<(Role, Cell)>,
    headings: Headings<'a>,
    totals: Totals<'a>,
    /// The last cell of each column that may stand for a blank one below.
    above: BTreeMap<u32, &'a Cell>,
    /// The line of each pattern, in a plan with a row a reel.
    patterns: HashMap<Vec<String>, usize>,
    left_out: Vec<&'a Cell>,
}

/// Adds the lines of `table` to `reading`. Gives `context` with the table's settings in it.
pub fn read<'a>(
    reading: &mut Reading<'a, '_>,
    table: &Table<'a>,
    context: Line<'a>,
    make_groups: bool,
) -> Line<'a> {
    let headings = Headings { make_groups, ..Headings::default() };
    let mut rows = Rows { context, start: reading.lines.len(), headings, ..Rows::default() };
    table.titles.iter().for_each(|row| rows.settle(reading, row));
    let last = table.rows.iter().rposition(|row| !headings::is_remark(table, row, true));
    for (index, row) in table.rows.iter().enumerate() {
        if table.shape == Shape::Settings || remarks::is_settings(row) {
            rows.settle(reading, row);
        } else if let Err(faults) = rows.row(reading, table, row, Some(index) == last) {
            reading.faults.extend(
                faults.into_iter().take(limits::FAULTS.saturating_sub(reading.faults.len())),
            );
        }
    }
    rows.finish(reading, table)
}

impl<'a> Rows<'a> {
    fn settle(&mut self, reading: &mut Reading, row: &Row) {
        for setting in remarks::settings(row).0 {
            let (role, before) = (setting.role, self.context.get(setting.role));
            self.context.traits.retain(|other| other.role != role);
            let outcome = reading.put(role, &setting.value, setting.unit, &mut self.context);
            let is_second = self.settings.iter().any(|other| other.0 == role);
            let clash =
                (is_second && before != self.context.get(role)).then_some(Flaw::OtherSetting);
            reading.faults.extend(outcome.err().or(clash).map(|flaw| flaw.at(&setting.value)));
            self.settings.push((role, setting.value));
        }
    }

    fn row(
        &mut self,
        reading: &mut Reading<'a, '_>,
        table: &Table<'a>,
        row: &'a Row,
        is_last: bool,
    ) -> Result<(), Vec<Fault>> {
        let (is_header, is_first) = (table.repeats_header(row), self.totals.taken.is_empty());
        let is_remark =
            is_header || table.shape != Shape::Groups && headings::is_remark(table, row, is_first);
        // A jumbo or a group may have any name.
        let is_named = matches!(table.shape, Shape::Groups | Shape::Jumbos) && !is_remark;
        let fits = || {
            let line = Entry::read(reading, table, row, &self.context, &Vec::from_iter(&row.cells));
            let used =
                line.map(|line| line.reels.iter().map(|reel| i128::from(reel.millionths())).sum());
            used.is_ok_and(|used: i128| reading.notation.jumbo().is_none_or(|jumbo| used <= jumbo))
        };
        let is_total = match remarks::total(row).filter(|_| !is_named && !is_header) {
            Some(total) => self.totals.is_one(table, row, &total, fits),
            None if is_remark => {
                self.headings.remarks.push(row);
                return Ok(());
            }
            None if is_last && !is_named => self.totals.is_last(table, row, fits),
            None => Ok(false),
        };
        if is_total.map_err(|fault| vec![fault])? {
            self.totals.part = self.totals.taken.len();
            return Ok(());
        }
        if let Some(name) = self.headings.heed(table, is_first).map_err(|fault| vec![fault])? {
            // The rows above the first heading are named by the title.
            for line in
                reading.lines[self.start..].iter_mut().filter(|_| self.headings.names.len() == 1)
            {
                line.traits.extend(
                    table.titles.last().map(|row| Trait::new(Role::Index, &row.cells[0].text)),
                );
            }
            self.context.traits.retain(|other| other.role != Role::Index);
            self.context.traits.push(Trait::new(Role::Index, name));
        }
        self.settings.clear();
        self.totals.taken.push(row);
        self.data(reading, table, row)
    }

    /// The row's own cells, and those above that stand for its blanks.
    fn cells(&mut self, table: &Table, row: &'a Row) -> Vec<&'a Cell> {
        let fills = |cell: &Cell| table.at(cell.column).is_some_and(|column| column.fills_down);
        let reaches = |cell: &Cell| cell.merged_to.is_some_and(|end| end.row >= row.number);
        self.above
            .retain(|&column, cell| row.get(column).is_none() && (fills(cell) || reaches(cell)));
        let mut cells: Vec<&Cell> = row.cells.iter().chain(self.above.values().copied()).collect();
        cells.sort_by_key(|cell| cell.column);
        let lasts = |cell: &&Cell| fills(cell) || reaches(cell) && !is_read(table, cell.column);
        self.above.extend(row.cells.iter().filter(lasts).map(|cell| (cell.column, cell)));
        cells
    }

    fn data(
        &mut self,
        reading: &mut Reading<'a, '_>,
        table: &Table<'a>,
        row: &'a Row,
    ) -> Result<(), Vec<Fault>> {
        let cells = self.cells(table, row);
        let own = cells.iter().find_map(|&cell| Some((Some(state(table, cell)?), cell)));
        let (state, sign) = own.unwrap_or((self.headings.state, &row.cells[0]));
        if state == Some(State::LeftOut) {
            self.left_out.push(sign);
            return Ok(());
        }
        let mut line = Entry::read(reading, table, row, &self.context, &cells)?;
        if matches!(table.shape, Shape::Orders | Shape::Rows) {
            line.ids =
                vec![entry::id(table, &cells).map_err(|fault| vec![fault])?; line.reels.len()];
        }
        line.is_filler = state == Some(State::Optional);
        // A column that marks fillers leaves their quantities as they are, if it gives their most.
        if line.is_filler && !(table.has(&[Role::Filler]) && line.get(Role::Max).is_some()) {
            line.figures.insert(Role::Filler, 0);
        }
        match (table.shape, line.amount) {
            (Shape::Orders, Some((count, class))) if state == Some(State::Parent) => {
                line.figures.insert(Role::JumboWidth, line.reels[0].millionths().into());
                line.figures.extend((class == Class::Pieces).then_some((Role::Available, count)));
                line.kind = Kind::Jumbo;
                reading
                    .warnings
                    .push(sign.fault(Code::ReadAs, "makes its row a jumbo, and no order"));
            }
            // A matrix often lists every pattern that was considered.
            (Shape::Matrix, Some((0, _))) => return Ok(()),
            (Shape::Matrix, _) => line.reels.sort_unstable_by(|a, b| b.cmp(a)),
            (Shape::Rows, _) => return self.join(&mut reading.lines, table, line, &cells),
            _ => {}
        }
        reading.lines.push(line);
        Ok(())
    }

    /// Adds the reels of one row to its pattern.
    fn join(
        &mut self,
        lines: &mut Vec<Line<'a>>,
        table: &Table,
        mut line: Line<'a>,
        cells: &[&Cell],
    ) -> Result<(), Vec<Fault>> {
        let keys =
            cells.iter().filter(|it| matches!(table.role(it.column), Role::Set | Role::Jumbo));
        let key = keys.map(|cell| number::plain(&cell.text).to_lowercase());
        let key: Vec<String> = key.chain(line.traits.iter().map(Trait::key)).collect();
        let count = cells.iter().find(|cell| table.amounts.contains(&cell.column));
        let fault = |cause| Err(vec![count.unwrap_or(&cells[0]).fault(Code::InvalidCell, cause)]);
        match self.patterns.get(&key).map(|&at| &mut lines[at]) {
            None if line.amount.is_none() && !table.amounts.is_empty() => {
                return fault("starts a pattern with no count; fill it in");
            }
            None => {
                self.patterns.insert(key, lines.len());
                lines.push(line);
            }
            Some(first) if line.amount.is_some() && line.amount != first.amount => {
                return fault("is not the count that the first row of its pattern has; correct it");
            }
            Some(first) => {
                first.reels.append(&mut line.reels);
                first.ids.append(&mut line.ids);
                first.trim = None;
            }
        }
        Ok(())
    }

    fn finish(mut self, reading: &mut Reading, table: &Table) -> Line<'a> {
        reading.warnings.append(&mut self.headings.warnings);
        let footers = self
            .headings
            .remarks
            .iter()
            .filter(|row| row.cells.len() > 1 && !table.repeats_header(row));
        reading.warnings.extend(footers.map(|row| headings::passed_over(&row.cells[0])));
        let lines = &mut reading.lines[self.start..];
        // A setting below the table is for the rows that have none.
        for (role, cell) in self.settings.iter().take(limits::FAULTS) {
            let is_set = |own: Role| {
                own == *role || *role == Role::Tolerance && matches!(own, Role::Under | Role::Over)
            };
            let mut differs = false;
            for (&own, &value) in self.context.figures.iter().filter(|(own, _)| is_set(**own)) {
                for line in lines.iter_mut() {
                    differs |= *line.figures.entry(own).or_insert(value) != value;
                }
            }
            reading.faults.extend(
                (differs && *role == Role::JumboWidth).then(|| Flaw::OtherSetting.at(cell)),
            );
        }
        for line in lines.iter_mut().filter(|line| line.kind == Kind::Run) {
            line.amount.get_or_insert((ONE, Class::Pieces));
        }
        if let Some(first) = self.left_out.first() {
            let rows =
                self.left_out.iter().take(LISTED_ROWS).map(|cell| cell.place.row.to_string());
            let (rows, all) = (rows.collect::<Vec<_>>().join(", "), self.left_out.len());
            let cause =
                format!("marks its row as not to be cut; left out, {all} in all: row {rows}");
            reading.warnings.push(first.fault(Code::IgnoredInTable, cause));
        }
        self.context
    }
}

/// What one cell says of its row, unless that it is live.
fn state(table: &Table, cell: &Cell) -> Option<State> {
    let (column, is_read) = (table.at(cell.column)?, is_read(table, cell.column));
    let state = match column.role {
        _ if cell.is_struck_out && is_read => State::LeftOut,
        Role::Open => (number::values(&cell.text)?[0] <= 0).then_some(State::LeftOut)?,
        Role::Cancelled => layout::flag(&cell.text)?.then_some(State::LeftOut)?,
        Role::Filler => layout::flag(&cell.text)?.then_some(State::Optional)?,
        _ if cell.starts_with_digit() || column.role == Role::Ignore && column.is_given => {
            return None;
        }
        _ if is_read => layout::state(&cell.text, Role::Ignore)?,
        Role::Status | Role::Unknown | Role::Ignore => layout::state(&cell.text, column.role)?,
        _ => return None,
    };
    (state != State::Live).then_some(state)
}
