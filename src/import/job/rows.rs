//! Which of the rows under a header are data, and which are settings, headings or totals.

use std::collections::{BTreeMap, HashMap};

use super::entry::{self, Entry, is_read};
use super::line::{Kind, Line, Trait};
use super::values::Reading;
use crate::import::cells::grid::{Cell, Row};
use crate::import::roles::layout::{self, State};
use crate::import::roles::remarks::{self, Total};
use crate::import::roles::role::Role;
use crate::import::roles::table::{Shape, Table};
use crate::import::text::flaw::Flaw;
use crate::import::text::number::{self, ONE};
use crate::import::text::vocabulary::{Terms, UNKNOWN};
use crate::import::text::{reels, unit::Class};
use crate::model::{Code, Fault, limits};

const PASSED_OVER: &str = "is in a row with no count and no width, which was passed over; \
    fill them in if it should be cut";

struct Rows<'a, 'r, 'n> {
    reading: &'r mut Reading<'a, 'n>,
    table: &'r Table<'a>,
    /// What the settings and headings so far say of every row, and where this table's lines begin.
    context: Line<'a>,
    state: State,
    start: usize,
    /// The settings and the remarks since the last row of data.
    settings: Vec<(Role, Cell)>,
    remarks: Vec<&'a Row>,
    /// The headings so far that made groups. `None` if they may not.
    headings: Option<Vec<String>>,
    /// The last cell of each column that may stand for a blank one below.
    above: BTreeMap<u32, &'a Cell>,
    /// The line of each pattern, in a plan with a row a reel.
    patterns: HashMap<Vec<String>, usize>,
    /// The rows of data, and where those since the last total begin.
    taken: Vec<&'a Row>,
    part: usize,
    has_grand_total: bool,
    left_out: Vec<&'a Cell>,
}

/// Adds the lines of `table` to `reading`. Gives `context` with the table's settings in it.
pub fn read<'a>(
    reading: &mut Reading<'a, '_>,
    table: &Table<'a>,
    context: Line<'a>,
    heeds_headings: bool,
) -> Line<'a> {
    #[rustfmt::skip]
    let mut rows = Rows {
        start: reading.lines.len(), reading, table, context, state: State::Live, settings: Vec::new(),
        remarks: Vec::new(), headings: heeds_headings.then(Vec::new), above: BTreeMap::new(),
        patterns: HashMap::new(), taken: Vec::new(), part: 0, has_grand_total: false, left_out: Vec::new(),
    };
    table.titles.iter().for_each(|row| rows.settle(row));
    let last = table.rows.iter().rfind(|row| !rows.is_remark(row)).map(|row| row.number);
    for row in table.rows {
        if table.shape == Shape::Settings || remarks::is_settings(row) {
            rows.settle(row);
        } else if let Err(faults) = rows.row(row, Some(row.number) == last) {
            rows.reading.faults.extend(
                faults.into_iter().take(limits::FAULTS.saturating_sub(rows.reading.faults.len())),
            );
        }
    }
    rows.finish()
}

impl<'a> Rows<'a, '_, '_> {
    fn settle(&mut self, row: &Row) {
        for setting in remarks::settings(row).0 {
            let (role, before) = (setting.role, self.context.get(setting.role));
            self.context.traits.retain(|other| other.role != role);
            let outcome = self.reading.put(role, &setting.value, setting.unit, &mut self.context);
            let clashes = before != self.context.get(role)
                && self.settings.iter().any(|other| other.0 == role);
            let flaw = outcome.err().or(clashes.then_some(Flaw::OtherSetting));
            self.reading.faults.extend(flaw.map(|flaw| flaw.at(&setting.value)));
            self.settings.push((role, setting.value));
        }
    }

    fn row(&mut self, row: &'a Row, is_last: bool) -> Result<(), Vec<Fault>> {
        let is_remark = self.table.repeats_header(row) || self.is_remark(row);
        // A jumbo or a group may have any name.
        let is_named =
            self.table.shape == Shape::Groups || self.table.shape == Shape::Jumbos && !is_remark;
        match remarks::total(row).filter(|_| !is_named && !self.table.repeats_header(row)) {
            Some(total) if self.is_total(row, &total)? => self.part = self.taken.len(),
            None if is_remark => self.remarks.push(row),
            None if is_last && !is_named && self.is_bare_total(row)? => {}
            _ => return self.data(row),
        }
        Ok(())
    }

    fn read_cells(&self, row: &'a Row) -> impl Iterator<Item = &'a Cell> {
        row.cells.iter().filter(|cell| is_read(self.table, cell.column))
    }

    /// A heading, a row of units, or a footer. Words in two columns that are read are a fault.
    fn is_remark(&self, row: &'a Row) -> bool {
        let is_sentence = |text: &str| {
            text.contains(char::is_alphabetic) && !number::is_number(text) && !reels::is_list(text)
        };
        let words = || {
            self.read_cells(row)
                .filter(|cell| cell.text.contains(|c: char| c.is_alphabetic() || c == '#'))
        };
        let is_note = words().count() < 2
            || words().any(|cell| layout::names_paper(&cell.text))
                && self
                    .table
                    .amounts
                    .iter()
                    .all(|&at| row.get(at).is_none_or(|cell| !number::is_number(&cell.text)))
            || self.taken.is_empty() && !words().any(|cell| cell.text.starts_with('#'));
        self.table.shape != Shape::Groups
            && (is_note
                && !self
                    .read_cells(row)
                    .any(|cell| cell.has_digit() && !layout::names_paper(&cell.text))
                || row.cells.len() == 1 && row.texts().all(is_sentence))
    }

    fn line(&mut self, row: &'a Row, cells: &[&'a Cell]) -> Result<Line<'a>, Vec<Fault>> {
        let kind = match self.table.shape {
            Shape::Orders => Kind::Order,
            Shape::Jumbos => Kind::Jumbo,
            Shape::Groups => Kind::Group,
            _ => Kind::Run,
        };
        let line = Line { kind, row: row.cells[0].place.row, ..self.context.clone() };
        Entry { reading: self.reading, table: self.table, row, line, unit: None }.read(cells)
    }

    fn data(&mut self, row: &'a Row) -> Result<(), Vec<Fault>> {
        self.heading().map_err(|fault| vec![fault])?;
        self.settings.clear();
        self.taken.push(row);
        let table = self.table;
        let fills = |cell: &Cell| table.at(cell.column).is_some_and(|column| column.fills_down);
        self.above.retain(|_, cell| {
            fills(cell) || cell.merged_to.is_some_and(|end| end.row >= row.number)
        });
        let inherited = self.above.values().copied().filter(|cell| row.get(cell.column).is_none());
        let mut cells: Vec<&Cell> = row.cells.iter().chain(inherited).collect();
        cells.sort_by_key(|cell| cell.column);
        let lasts =
            |cell: &&Cell| fills(cell) || cell.merged_to.is_some() && !is_read(table, cell.column);
        self.above.extend(row.cells.iter().filter(lasts).map(|cell| (cell.column, cell)));

        let (state, sign) = cells
            .iter()
            .find_map(|&cell| Some((self.state_by(cell)?, cell)))
            .unwrap_or((self.state, &row.cells[0]));
        if state == State::LeftOut {
            self.left_out.push(sign);
            return Ok(());
        }
        let mut line = self.line(row, &cells)?;
        let id = entry::id(table, &cells).or_else(|fault| {
            if table.shape == Shape::Orders { Err(vec![fault]) } else { Ok(None) }
        })?;
        line.ids = vec![
            id.filter(|_| matches!(table.shape, Shape::Orders | Shape::Rows));
            line.reels.len()
        ];
        line.is_filler = state == State::Optional;
        // A column that marks fillers leaves their quantities as they are, if it gives their most.
        if line.is_filler && !(table.has(&[Role::Filler]) && line.get(Role::Max).is_some()) {
            line.figures.entry(Role::Filler).or_default();
        }
        match (table.shape, line.amount) {
            (Shape::Orders, Some((count, _))) if state == State::Parent => {
                line.figures.extend([
                    (Role::JumboWidth, line.reels[0].millionths().into()),
                    (Role::Available, count),
                ]);
                line.kind = Kind::Jumbo;
                self.reading
                    .warnings
                    .push(sign.fault(Code::ReadAs, "makes its row a jumbo, and no order"));
            }
            // A matrix often lists every pattern that was considered.
            (Shape::Matrix, Some((0, _))) => return Ok(()),
            (Shape::Matrix, _) => line.reels.sort_unstable_by(|a, b| b.cmp(a)),
            (Shape::Rows, _) => return self.join(line, &cells).map_err(|fault| vec![fault]),
            _ => {}
        }
        self.reading.lines.push(line);
        Ok(())
    }

    fn state_by(&self, cell: &Cell) -> Option<State> {
        let column = self.table.at(cell.column)?;
        match column.role {
            _ if cell.is_struck_out && is_read(self.table, cell.column) => Some(State::LeftOut),
            Role::Open => (number::values(&cell.text)?[0] <= 0).then_some(State::LeftOut),
            Role::Cancelled => layout::flag(&cell.text)?.then_some(State::LeftOut),
            Role::Filler => layout::flag(&cell.text)?.then_some(State::Optional),
            Role::Ignore if column.is_given => None,
            _ if is_read(self.table, cell.column) => {
                (!cell.has_digit()).then(|| layout::state(&cell.text, Role::Ignore))?
            }
            Role::Status | Role::Unknown | Role::Ignore if !cell.starts_with_digit() => {
                layout::state(&cell.text, column.role).filter(|&state| state != State::Live)
            }
            _ => None,
        }
    }

    /// Adds the reels of one row to its pattern.
    fn join(&mut self, mut line: Line<'a>, cells: &[&Cell]) -> Result<(), Fault> {
        let is_key = |cell: &&&Cell| {
            self.table.at(cell.column).is_some_and(|c| matches!(c.role, Role::Set | Role::Jumbo))
        };
        let key = cells
            .iter()
            .filter(is_key)
            .map(|cell| number::plain(&cell.text).to_lowercase())
            .chain(line.traits.iter().map(Trait::key));
        let lines = &mut self.reading.lines;
        let at = *self.patterns.entry(key.collect()).or_insert(lines.len());
        let (cause, column) = match lines.get_mut(at) {
            None if line.amount.is_none() && !self.table.amounts.is_empty() => {
                ("starts a pattern with no count; fill it in", None)
            }
            None => return Ok(lines.push(line)),
            Some(first) if line.amount.is_some() && line.amount != first.amount => (
                "is not the count that the first row of its pattern has; correct it",
                self.table.amounts.first(),
            ),
            Some(first) => {
                first.reels.append(&mut line.reels);
                first.ids.append(&mut line.ids);
                first.trim = None;
                return Ok(());
            }
        };
        Err(cells
            .iter()
            .find(|cell| Some(&cell.column) == column)
            .unwrap_or(&cells[0])
            .fault(Code::InvalidCell, cause))
    }

    /// Heeds the remarks above a row of data. A heading makes a group if it names a paper. So does
    /// any but a customer, date or page, if it has a figure or every section has one.
    fn heading(&mut self) -> Result<(), Fault> {
        let (table, remarks) = (self.table, std::mem::take(&mut self.remarks));
        let is_regular = self.taken.is_empty()
            || remarks.iter().any(|row| table.repeats_header(row))
            || self.headings.as_ref().is_some_and(|all| !all.is_empty());
        let mut names = Vec::new();
        for row in remarks.into_iter().filter(|row| !table.repeats_header(row)) {
            let Some(cell) =
                row.cells.iter().find(|cell| cell.text.contains(char::is_alphanumeric))
            else {
                continue;
            };
            let under = table.amounts.first().and_then(|&at| row.get(at).zip(table.at(at)));
            if let Some((word, column)) =
                under.filter(|(word, _)| self.taken.is_empty() && word.text.len() > 3)
                && column.role == Role::Quantity
                && column.unit.is_none()
                && word.column > table.columns[0].index
                && !layout::names_paper(&word.text)
                && Terms::of(&word.text).is(UNKNOWN, "")
            {
                return Err(Flaw::UnknownUnit(word.column + 1).at(word));
            }
            let is_note = |other: &&Cell| {
                other.column > cell.column
                    && table.at(other.column).is_some_and(|c| c.role == Role::Ignore)
            };
            let texts: Vec<&str> = row
                .cells
                .iter()
                .filter(|other| !is_note(other))
                .map(|other| &*other.text)
                .collect();
            let text = texts.join(" ");
            let is_alone =
                texts.len() == 1 || row.figures() + 1 == texts.len() && layout::names_paper(&text);
            let (terms, state) =
                (Terms::of_name(&cell.text), layout::state(&cell.text, Role::Status));
            let is_paper = layout::names_paper(&text)
                || terms.has("grade")
                || table.at(cell.column).is_some_and(|c| c.makes_groups);
            let is_harmless =
                terms.has("customer date note page") || cell.text.split(' ').any(layout::is_date);
            if row.cells.len() == 1
                && table.shape == Shape::Orders
                && terms.has("pattern set sets")
                && cell.has_digit()
            {
                let cause =
                    "heads a pattern; give the pattern and its sets as columns, beside each reel";
                return Err(cell.fault(Code::AmbiguousTable, cause));
            }
            self.state =
                if row.cells.len() == 1 { state.unwrap_or(State::Live) } else { self.state };
            if is_alone
                && state.is_none()
                && self.headings.is_some()
                && (is_paper || (is_regular || cell.has_digit()) && !is_harmless)
            {
                names.push(text);
            } else if state.is_none_or(|state| state == State::Parent) || row.cells.len() > 1 {
                self.reading.warnings.push(cell.fault(Code::IgnoredInTable, PASSED_OVER));
            }
        }
        let name = names.join(" ");
        let Some(headings) =
            self.headings.as_mut().filter(|all| !name.is_empty() && all.last() != Some(&name))
        else {
            return Ok(());
        };
        if let Some(title) = table.titles.last().filter(|_| headings.is_empty()) {
            let earlier = self.reading.lines[self.start..].iter_mut();
            earlier
                .for_each(|line| line.traits.push(Trait::new(Role::Index, &title.cells[0].text)));
        }
        // `150 gsm` under two grades is two papers.
        let text = if headings.contains(&name) {
            format!("{name} ({})", headings.len() + 1)
        } else {
            name.clone()
        };
        self.context.traits.retain(|other| other.role != Role::Index);
        self.context.traits.push(Trait::new(Role::Index, text));
        headings.push(name);
        Ok(())
    }

    /// The label alone does not make a total: an order may have that name, note or status.
    fn is_total(&mut self, row: &'a Row, total: &Total) -> Result<bool, Vec<Fault>> {
        let heads_row = row.cells[0].place == total.cell.place;
        let is_sure = total.is_plain && heads_row || is_read(self.table, total.cell.column);
        let count = self
            .table
            .amounts
            .first()
            .and_then(|&column| row.get(column))
            .filter(|cell| cell.has_digit());
        let is_reel = |cell: &Cell| {
            !self.table.amounts.contains(&cell.column)
                && cell.has_digit()
                && self
                    .table
                    .at(cell.column)
                    .is_some_and(|c| !matches!(c.role, Role::Min | Role::Max | Role::Times))
        };
        if count.is_none() || !self.read_cells(row).any(is_reel) {
            let is_subtotal = total.is_of_a_part
                && count.is_none_or(|count| self.sums(count, self.part) || self.sums(count, 0));
            return Ok(is_sure
                || total.is_plain
                || heads_row && self.table.shape.is_plan()
                || is_subtotal);
        } else if !is_sure && self.fits(row) {
            return Ok(false);
        }
        // No row is added up more than twice, however many totals there are.
        let from = [Some(self.part), (!self.has_grand_total).then_some(0)];
        let summed = from
            .into_iter()
            .flatten()
            .find(|&from| count.is_some_and(|count| self.sums(count, from)));
        self.has_grand_total |= summed != Some(self.part);
        match summed {
            Some(from)
                if !self.fits(row) || self.read_cells(row).all(|cell| self.sums(cell, from)) =>
            {
                Ok(true)
            }
            _ if !is_sure => Ok(false),
            _ => {
                let cause = "heads a row that is not the total of those above; correct the total, or give the row another name";
                Err(vec![total.cell.fault(Code::AmbiguousTable, cause)])
            }
        }
    }

    /// The last row may be totals with no label.
    fn is_bare_total(&mut self, row: &'a Row) -> Result<bool, Vec<Fault>> {
        let is_name = |role| {
            matches!(role, Role::Id | Role::Item | Role::Set | Role::Jumbo) || role >= Role::Unit
        };
        let is_named = row
            .cells
            .iter()
            .any(|cell| self.table.at(cell.column).is_some_and(|c| is_name(c.role)));
        if self.taken.len() < 2 || is_named || !self.read_cells(row).all(|cell| self.sums(cell, 0))
        {
            return Ok(false);
        }
        let cause = "is in a last row that is the sum of those above, and could also be cut; label it `Total`, or move it up";
        let first = self.read_cells(row).next();
        first
            .filter(|_| self.fits(row))
            .map_or(Ok(true), |cell| Err(vec![cell.fault(Code::AmbiguousTable, cause)]))
    }

    fn fits(&mut self, row: &'a Row) -> bool {
        let Ok(line) = self.line(row, &Vec::from_iter(&row.cells)) else { return false };
        let used: i128 = line.reels.iter().map(|reel| i128::from(reel.millionths())).sum();
        self.reading.notation.jumbo().is_none_or(|jumbo| used <= jumbo)
    }

    /// Whether `total` is the sum of its column over the rows `from` there on, either plain or with
    /// each cell taken as many times as its row's count. Both readings of the marks are tried.
    fn sums(&self, total: &Cell, from: usize) -> bool {
        let values = |row: &Row, column| number::values(&row.get(column)?.text);
        let mut sums = [0_i128; 4];
        for row in &self.taken[from..] {
            let [point, comma] = values(row, total.column).unwrap_or_default();
            let count = self.table.amounts.first().filter(|&&column| column != total.column);
            let count =
                count.and_then(|&column| values(row, column)).map_or(1, |both| both[0] / ONE);
            let terms = [point, comma, point.saturating_mul(count), comma.saturating_mul(count)];
            sums = std::array::from_fn(|way| sums[way].saturating_add(terms[way]));
        }
        number::values(&total.text)
            .is_some_and(|stated| stated.iter().any(|value| sums.contains(value)))
    }

    fn finish(self) -> Line<'a> {
        let Self { reading, context, left_out, .. } = self;
        let footers = self
            .remarks
            .iter()
            .filter(|row| row.cells.len() > 1 && !self.table.repeats_header(row));
        reading
            .warnings
            .extend(footers.map(|row| row.cells[0].fault(Code::IgnoredInTable, PASSED_OVER)));
        let lines = &mut reading.lines[self.start..];
        // A setting below the table is for the rows that have none.
        for (role, cell) in self.settings.iter().filter(|_| !lines.is_empty()).collect::<Vec<_>>() {
            let roles =
                if *role == Role::Tolerance { vec![Role::Under, Role::Over] } else { vec![*role] };
            let mut clashes = false;
            for (role, value) in
                roles.into_iter().filter_map(|role| Some((role, context.get(role)?)))
            {
                lines.iter_mut().for_each(|line| {
                    clashes |= *line.figures.entry(role).or_insert(value) != value
                });
            }
            reading.faults.extend(
                (clashes && *role == Role::JumboWidth).then(|| Flaw::OtherSetting.at(cell)),
            );
        }
        lines
            .iter_mut()
            .filter(|line| line.kind == Kind::Run)
            .for_each(|line| line.amount = line.amount.or(Some((ONE, Class::Pieces))));
        if let Some(first) = left_out.first() {
            let rows: Vec<_> =
                left_out.iter().take(30).map(|cell| cell.place.row.to_string()).collect();
            let more = if left_out.len() > rows.len() { " and more" } else { "" };
            let cause = format!(
                "marks its row as not to be cut; the rows left out are {}{more}",
                rows.join(", ")
            );
            reading.warnings.push(first.fault(Code::IgnoredInTable, cause));
        }
        context
    }
}
