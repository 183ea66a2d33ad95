//! A table that any format can show.

use super::safe::Plain;
use crate::model::{Count, Decimal, Quantity, Width};

#[derive(Clone, PartialEq)]
pub enum Cell {
    Blank,
    Text(String),
    /// A figure of our own making, which may end in `%` or a unit.
    Number(String),
    Width(Width),
    /// A width that has a colour.
    Reel(Width),
    /// A knife position that has to be set.
    Moved(Width),
}

pub struct Table {
    pub name: &'static str,
    pub heads: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

/// A table in the making, with a row for each item.
pub struct Columns<T> {
    items: Vec<T>,
    table: Table,
}

impl Table {
    pub fn of<T>(name: &'static str, items: impl IntoIterator<Item = T>) -> Columns<T> {
        let items: Vec<T> = items.into_iter().collect();
        let table = Self { name, heads: Vec::new(), rows: vec![Vec::new(); items.len()] };
        Columns { items, table }
    }

    /// The head and each row, as a person reads them.
    pub fn texts(&self, width: impl Fn(Width) -> String) -> Vec<Vec<String>> {
        let text = |cell: &Cell| match cell {
            Cell::Blank => String::new(),
            Cell::Text(text) | Cell::Number(text) => Plain(text).to_string(),
            &(Cell::Width(size) | Cell::Reel(size) | Cell::Moved(size)) => width(size),
        };
        let rows = self.rows.iter().map(|row| row.iter().map(text).collect());
        std::iter::once(self.heads.clone()).chain(rows).collect()
    }

    /// Whether a column is set to the left.
    pub fn is_text(&self, column: usize) -> bool {
        self.rows.iter().any(|row| matches!(row[column], Cell::Text(_)))
    }
}

impl<T> Columns<T> {
    /// Adds a column, unless all of it is blank.
    pub fn column<C: Into<Cell>>(mut self, head: &str, cell: impl Fn(&T) -> C) -> Self {
        let cells: Vec<Cell> = self.items.iter().map(|item| cell(item).into()).collect();
        if cells.iter().any(|cell| *cell != Cell::Blank) {
            self.table.heads.push(head.into());
            self.table.rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
        }
        self
    }

    /// None if nothing is in it.
    pub fn finish(self) -> Option<Table> {
        (!self.table.heads.is_empty()).then_some(self.table)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Blank, T::into)
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        if text.is_empty() { Self::Blank } else { Self::Text(text) }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<bool> for Cell {
    fn from(is_so: bool) -> Self {
        is_so.then_some("yes").into()
    }
}

impl From<Width> for Cell {
    fn from(width: Width) -> Self {
        Self::Width(width)
    }
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl From<$number> for Cell {
            fn from(number: $number) -> Self {
                Self::Number(number.to_string())
            }
        }
    )*};
}
numbers!(usize, Count, Quantity, Decimal);

/// A figure that is already in words; blank if there are none.
pub fn figure(text: String) -> Cell {
    if text.is_empty() { Cell::Blank } else { Cell::Number(text) }
}
