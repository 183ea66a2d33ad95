//! The cells of a sheet that are not blank.

use std::collections::BTreeMap;
use std::fmt;

use crate::model::{Code, Fault};
use crate::validate::Excerpt;

#[derive(Debug, Default)]
pub struct Grid {
    /// Empty for a text file.
    pub sheet: String,
    pub separator: Option<char>,
    /// Those that are not blank.
    pub rows: Vec<Row>,
    /// Whether the table's rows were the file's columns.
    pub is_turned: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// From 1, as a spreadsheet shows it.
    pub number: u32,
    /// How many fields the row has, blank ones included.
    pub fields: u32,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub text: String,
    /// In the table, from 0. It is that of `place` unless the table was turned.
    pub column: u32,
    pub place: Place,
    pub kind: Kind,
    /// The last of the cells that are merged with this one.
    pub merged_to: Option<Place>,
    pub is_struck_out: bool,
}

/// What a workbook knows of a cell, beyond its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Text,
    /// Its point is a decimal point.
    Number,
    /// A formula that adds up plain numbers.
    Sum,
    /// A date or an error.
    NoValue,
    Uncalculated,
}

/// Shown as a spreadsheet names it: `B7`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub row: u32,
    /// From 0.
    pub column: u32,
}

impl Grid {
    /// Cells must come row by row, left to right. A ruled line is as good as blank.
    pub fn push(&mut self, place: Place, text: &str, kind: Kind) {
        let is_padding =
            |c: char| c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{200b}' | '\u{feff}');
        let text = text.trim_matches(is_padding);
        let is_blank =
            text.is_empty() || text.len() > 2 && text.chars().all(|c| "-=_+ ".contains(c));
        if !is_blank && self.rows.last().is_none_or(|row| row.number != place.row) {
            self.rows.push(Row { number: place.row, ..Row::default() });
        }
        let Some(row) = self.rows.last_mut().filter(|row| row.number == place.row) else { return };
        row.fields = place.column.saturating_add(1);
        let cell =
            || Cell { text: text.into(), column: place.column, place, kind, ..Cell::default() };
        row.cells.extend((!is_blank).then(cell));
    }

    pub fn cell_mut(&mut self, place: Place) -> Option<&mut Cell> {
        let row = self.rows.binary_search_by_key(&place.row, |row| row.number).ok()?;
        let cells = &mut self.rows[row].cells;
        let index = cells.binary_search_by_key(&place.column, |cell| cell.column).ok()?;
        cells.get_mut(index)
    }

    /// Makes the columns of these rows into rows.
    pub fn turn(&mut self, rows: std::ops::Range<usize>) {
        let (mut turned, start) = (BTreeMap::<u32, Row>::new(), rows.start);
        for (column, row) in (0..).zip(self.rows.drain(rows)) {
            for cell in row.cells {
                let new = Row { number: cell.column + 1, ..Row::default() };
                turned.entry(cell.column).or_insert(new).cells.push(Cell { column, ..cell });
            }
        }
        self.rows.splice(start..start, turned.into_values());
        self.is_turned = true;
    }
}

impl Row {
    pub fn get(&self, column: u32) -> Option<&Cell> {
        self.cells.get(self.cells.binary_search_by_key(&column, |cell| cell.column).ok()?)
    }

    /// How many of its cells start with a digit.
    pub fn figures(&self) -> usize {
        self.cells.iter().filter(|cell| cell.starts_with_digit()).count()
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| cell.text.as_str())
    }
}

impl Cell {
    pub fn is_typed(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Sum)
    }

    pub fn has_digit(&self) -> bool {
        self.text.chars().any(char::is_numeric)
    }

    pub fn starts_with_digit(&self) -> bool {
        self.text.starts_with(char::is_numeric)
    }

    /// A fault that names this cell and quotes it.
    pub fn fault(&self, code: Code, cause_and_remedy: impl fmt::Display) -> Fault {
        let Place { row, column } = self.place;
        let (text, column) = (Excerpt(&self.text), u64::from(column) + 1);
        let message = format!("`{text}` (row {row}, column {column}) {cause_and_remedy}");
        Fault::new(code, self.place.to_string(), message)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits =
            std::iter::successors(Some(self.column), |column| (column / 26).checked_sub(1));
        let letters: Vec<char> =
            digits.map(|digit| char::from(b'A' + (digit % 26) as u8)).collect();
        write!(formatter, "{}{}", letters.iter().rev().collect::<String>(), self.row)
    }
}

/// Users' names, for a message.
pub fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let names = names.into_iter().take(30).map(|name| format!("`{}`", Excerpt(name)));
    names.collect::<Vec<_>>().join(", ")
}
