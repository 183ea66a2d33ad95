//! Finding the header among titles, and what each of its columns is called.

use std::collections::BTreeMap;

use super::grid::{Cell, Grid, Row};
use super::role::Role;
use super::{number, reels};
use crate::model::{Code, Fault, limits};

pub const SEARCHED_ROWS: usize = 100;
/// Room for a matrix of the most widths. A wider row is no header, and would be slow to judge.
const MOST_COLUMNS: usize = limits::WIDTHS + 500;

#[derive(Clone, Copy, Debug)]
pub struct Column<'a> {
    pub index: u32,
    pub role: Role,
    /// None where the header is blank.
    pub name: Option<Cell<'a>>,
}

#[derive(Debug)]
pub struct Header<'a> {
    /// Each column that has a name or any data, from the left.
    pub columns: Vec<Column<'a>>,
    /// None for a table with no header.
    pub row: Option<Row<'a>>,
    /// Where the data begins, among the rows that are not blank.
    pub data: usize,
    pub doubt: Doubt,
}

/// How easily a title could pass for this header, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    Named,
    /// Widths with a blank over the counts, as the paper prints a matrix.
    BareWidths,
    /// No header: a count beside a list of reels.
    Absent,
    /// A count and one width. A title such as `Sets, 73` looks the same.
    OneWidth,
}

impl<'a> Column<'a> {
    pub fn text(&self) -> &'a str {
        self.name.map_or("", |cell| cell.text)
    }
}

impl<'a> Header<'a> {
    pub fn find(grid: &'a Grid) -> Option<Self> {
        let rows = || {
            grid.rows(0)
                .take(SEARCHED_ROWS)
                .take_while(|row| row.cells().len() <= MOST_COLUMNS)
                .enumerate()
        };
        let mut best = None::<Self>;
        for header in rows().filter_map(|(index, row)| Self::at(grid, index, row)) {
            if header.doubt == Doubt::Named {
                best = Some(header);
                break;
            }
            best = best.filter(|best| best.doubt <= header.doubt).or(Some(header));
        }
        let mut header = match best {
            Some(best) if best.doubt < Doubt::Absent => best,
            best => rows().find_map(|(_, row)| Self::absent(grid, row)).or(best)?,
        };
        header.add_blank_columns(grid);
        (header.columns.len() <= MOST_COLUMNS && header.suits_separator(grid)).then_some(header)
    }

    /// What the row that is most like a header lacks, where there is no header.
    pub fn half_of_one(grid: &Grid) -> Option<Fault> {
        let mut rows = grid.rows(0).take(SEARCHED_ROWS).filter(|row| row.cells().len() > 1);
        rows.find_map(|row| {
            if row.cells().len() > MOST_COLUMNS {
                let (number, widths) = (row.number, limits::WIDTHS);
                let message =
                    format!("row {number} is above the limit of {widths} widths; split the table");
                return Some(Fault::new(Code::LimitExceeded, "", message));
            }
            row.cells().find_map(|cell| {
                let cause = match Role::of(cell.text) {
                    Role::Width | Role::Numbered | Role::Pattern => {
                        "has no count beside it; head one `Sets` or `Quantity`, \
                         and give it in jumbos or reels, not by weight"
                    }
                    role if role.may_count() => {
                        "has no widths beside it; head them `Width`, or `Reel 1`, `Reel 2`"
                    }
                    _ => return None,
                };
                Some(cell.fault(Code::UnknownFormat, cause))
            })
        })
    }

    fn at(grid: &'a Grid, index: usize, row: Row<'a>) -> Option<Self> {
        let column = |cell: Cell<'a>| Column {
            index: cell.place.column,
            role: Role::of(cell.text),
            name: Some(cell),
        };
        let mut columns: Vec<Column> = row.cells().map(column).collect();
        let mut data = index + 1;
        let below = grid.rows(data).next();
        if let Some(below) = below.filter(|&below| continues(&columns, below)) {
            columns.retain(|column| below.get(column.index).is_none());
            columns.extend(below.cells().map(column));
            data += 1;
        }
        let having = |test: fn(Role) -> bool| columns.iter().filter(|c| test(c.role)).count();
        let numbers = having(|role| role == Role::Number);
        let reels = having(|role| role.may_hold_reels() || role == Role::Numbered);
        let counts = having(Role::may_count);
        let either =
            having(|role| role.may_count() || role.may_hold_reels() || role == Role::Numbered);
        // `Sets, 73, Rolls, 219` is a title: numbers that follow their names.
        let is_title = numbers > 0 && numbers * 2 == columns.len() && {
            columns.chunks(2).all(|pair| pair[0].role != Role::Number)
        };
        let first_data =
            || grid.rows(data).take(3).find(|row| row.cells().any(|cell| cell.has_digit()));
        let doubt = match () {
            () if counts > 0 && is_title => Doubt::OneWidth,
            () if counts > 0 && (numbers > 1 || reels > 0 && either > 1) => Doubt::Named,
            () if numbers > 1
                && first_data().is_some_and(|below| is_bare_matrix(&columns, below)) =>
            {
                Doubt::BareWidths
            }
            () if counts > 0 && numbers == 1 => Doubt::OneWidth,
            () => return None,
        };
        Some(Self { columns, row: Some(row), data, doubt })
    }

    fn absent(grid: &'a Grid, row: Row<'a>) -> Option<Self> {
        let mut numeric = row.cells().filter(Cell::starts_with_digit);
        let (list, count) = match (numeric.next()?, numeric.next()?, numeric.next()) {
            (a, b, None) if reels::is_sum(a.text) && number::is_number(b.text) => (a, b),
            (a, b, None) if reels::is_sum(b.text) && number::is_number(a.text) => (b, a),
            _ => return None,
        };
        let columns = [(count, Role::Sets), (list, Role::Pattern)].map(|(cell, role)| Column {
            index: cell.place.column,
            role,
            name: None,
        });
        let data = grid.rows(0).position(|row| {
            let cells = columns.iter().filter_map(|column| row.get(column.index));
            cells.clone().count() == 2 && cells.into_iter().any(|cell| cell.starts_with_digit())
        })?;
        Some(Self { columns: columns.into(), row: None, data, doubt: Doubt::Absent })
    }

    fn add_blank_columns(&mut self, grid: &Grid) {
        let mut columns: BTreeMap<u32, Column> =
            self.columns.iter().map(|&column| (column.index, column)).collect();
        let leading = (0..).take_while(|index| columns.contains_key(index)).count() as u32;
        for cell in grid.rows(self.data).flat_map(Row::cells) {
            let index = cell.place.column;
            if index >= leading {
                columns.entry(index).or_insert(Column { index, role: Role::Unknown, name: None });
            }
        }
        self.columns = columns.into_values().collect();
    }

    /// Spaces cannot mark a blank cell, so they only separate a table that has none.
    fn suits_separator(&self, grid: &Grid) -> bool {
        let is_full = |row: Row| row.cells().len() == self.columns.len();
        grid.separator != Some(' ') || self.row.into_iter().chain(grid.rows(self.data)).all(is_full)
    }

    pub fn with_role(&self, role: Role) -> Vec<Column<'a>> {
        self.columns.iter().copied().filter(|column| column.role == role).collect()
    }

    pub fn is_repeated_by(&self, row: Row) -> bool {
        let texts = |row: Row<'a>| row.cells().map(|cell| cell.text);
        self.row.is_some_and(|header| texts(header).eq(row.cells().map(|cell| cell.text)))
    }

    /// Whether `row` could head a table of its own.
    pub fn is_like_one(row: Row) -> bool {
        let named = |cell: &Cell| {
            let role = Role::of(cell.text);
            role.may_count() || role.may_hold_reels() || role == Role::Numbered
        };
        row.cells().filter(named).count() > 1
    }
}

/// Whether `below` is the lower half of a header whose upper half has one name over many columns.
fn continues(columns: &[Column], below: Row) -> bool {
    let counts =
        || columns.iter().filter(|column| matches!(column.role, Role::Sets | Role::Quantity));
    let has_name =
        |cell: &Cell| columns.binary_search_by_key(&cell.place.column, |c| c.index).is_ok();
    counts().next().is_some()
        && counts().all(|column| below.get(column.index).is_none())
        && below.cells().filter(has_name).count() <= 1
        && below.cells().len() > 1
        && below.cells().all(|cell| matches!(Role::of(cell.text), Role::Number | Role::Numbered))
}

fn is_bare_matrix(columns: &[Column], below: Row) -> bool {
    let role = |cell: &Cell| {
        let place = columns.binary_search_by_key(&cell.place.column, |column| column.index);
        place.ok().map(|place| columns[place].role)
    };
    let is_few = |cell: Cell| cell.text.len() == 1 || cell.text.parse().is_ok_and(|n: u8| n <= 20);
    let mut under_widths = below.cells().filter(|cell| role(cell) == Some(Role::Number));
    below.cells().any(|cell| role(&cell).is_none() && cell.starts_with_digit())
        && under_widths.clone().next().is_some()
        && under_widths.all(is_few)
}
