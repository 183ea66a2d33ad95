//! The cells of a sheet that are not blank.

use std::fmt;
use std::ops::Range;

use crate::model::{Code, Fault};
use crate::validate::Excerpt;

#[derive(Debug, Default)]
pub struct Grid {
    /// Empty for a text file.
    pub sheet: String,
    pub separator: Option<char>,
    pub marks: Vec<(Place, Mark)>,
    text: String,
    cells: Vec<Stored>,
    rows: Vec<StoredRow>,
}

/// What a workbook knows of a cell, beyond its text.
#[derive(Clone, Copy, Debug)]
pub enum Mark {
    /// It is the first of several merged cells, and this is the last.
    MergedTo(Place),
    /// A formula that adds up plain numbers.
    Sum,
    /// A date, an error, or a formula saved with no value.
    NoValue,
}

#[derive(Debug)]
struct Stored {
    column: u32,
    is_typed: bool,
    text: Range<u32>,
}

#[derive(Debug)]
struct StoredRow {
    number: u32,
    fields: u32,
    cells: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    /// From 1, as a spreadsheet shows it.
    pub number: u32,
    /// How many fields the row has, blank ones included.
    pub fields: u32,
    cells: &'a [Stored],
    text: &'a str,
}

#[derive(Clone, Copy, Debug)]
pub struct Cell<'a> {
    pub place: Place,
    pub text: &'a str,
    /// A workbook holds it as a number, so its point is a decimal point.
    pub is_typed: bool,
}

/// Shown as a spreadsheet names it: `B7`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub row: u32,
    /// From 0.
    pub column: u32,
}

impl Grid {
    /// Cells must come row by row, left to right.
    pub fn push(&mut self, place: Place, text: &str, is_typed: bool) {
        let is_padding =
            |c: char| c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{200b}' | '\u{feff}');
        let ends = [text.as_bytes().first(), text.as_bytes().last()];
        let is_bare = ends.iter().flatten().all(|byte| byte.is_ascii_graphic());
        let text = if is_bare { text } else { text.trim_matches(is_padding) };
        if !text.is_empty() && self.rows.last().is_none_or(|row| row.number != place.row) {
            let cells = self.cells.len()..self.cells.len();
            self.rows.push(StoredRow { number: place.row, fields: 0, cells });
        }
        let Some(row) = self.rows.last_mut().filter(|row| row.number == place.row) else { return };
        row.fields = place.column + 1;
        if !text.is_empty() {
            let start = self.text.len() as u32;
            self.text.push_str(text);
            let text = start..self.text.len() as u32;
            self.cells.push(Stored { column: place.column, is_typed, text });
            row.cells.end += 1;
        }
    }

    /// The bytes of text in all the cells.
    pub fn size(&self) -> usize {
        self.text.len()
    }

    pub fn is_comma_separated(&self) -> bool {
        self.separator == Some(',')
    }

    pub fn cell(&self, place: Place) -> Option<Cell<'_>> {
        let row = self.rows.binary_search_by_key(&place.row, |row| row.number).ok()?;
        self.rows(row).next()?.get(place.column)
    }

    /// The rows that are not blank, from the `first` of them on.
    pub fn rows(&self, first: usize) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.rows.get(first..).unwrap_or_default().iter().map(|row| Row {
            number: row.number,
            fields: row.fields,
            cells: &self.cells[row.cells.clone()],
            text: &self.text,
        })
    }
}

impl<'a> Row<'a> {
    pub fn cells(self) -> impl ExactSizeIterator<Item = Cell<'a>> + Clone {
        self.cells.iter().map(move |stored| self.cell(stored))
    }

    pub fn get(self, column: u32) -> Option<Cell<'a>> {
        let index = self.cells.binary_search_by_key(&column, |stored| stored.column).ok()?;
        Some(self.cell(&self.cells[index]))
    }

    /// The next cell that is not blank.
    pub fn after(self, column: u32) -> Option<Cell<'a>> {
        let index = self.cells.partition_point(|stored| stored.column <= column);
        Some(self.cell(self.cells.get(index)?))
    }

    fn cell(self, stored: &Stored) -> Cell<'a> {
        Cell {
            place: Place { row: self.number, column: stored.column },
            text: &self.text[stored.text.start as usize..stored.text.end as usize],
            is_typed: stored.is_typed,
        }
    }
}

impl Cell<'_> {
    pub fn has_digit(&self) -> bool {
        self.text.chars().any(char::is_numeric)
    }

    pub fn starts_with_digit(&self) -> bool {
        self.text.starts_with(char::is_numeric)
    }

    /// A fault that names this cell and quotes it.
    pub fn fault(&self, code: Code, cause_and_remedy: impl fmt::Display) -> Fault {
        let Place { row, column } = self.place;
        let (text, column) = (Excerpt(self.text), column + 1);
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
