//! A header and the rows under it.

use std::collections::HashSet;

use super::role::Role;
use crate::import::cells::grid::{Cell, Grid, Row, listed};
use crate::import::text::unit::Unit;
use crate::import::text::vocabulary::Terms;
use crate::model::{Code, Fault};

pub struct Table<'a> {
    pub grid: &'a Grid,
    pub titles: &'a [Row],
    /// No line, one or two.
    pub header: &'a [Row],
    pub rows: &'a [Row],
    /// Each that has a name or any data, from the left.
    pub columns: Vec<Column<'a>>,
    pub doubt: Doubt,
    /// `Orders` until its name or its layout says otherwise.
    pub shape: Shape,
    /// The columns that say how much, of which the first that is filled in a row counts.
    pub amounts: Vec<u32>,
    pub warnings: Vec<Fault>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Orders,
    /// A plan with a row a pattern, and a column a reel.
    Reels,
    /// The same with all the reels in one cell.
    List,
    /// The same with a column a width.
    Matrix,
    /// A plan with a row a reel, or a row a width.
    Rows,
    Jumbos,
    Groups,
    Settings,
    /// For people only.
    Summary,
}

/// How easily a title could pass for a header, from least to most.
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

#[derive(Clone, Debug)]
pub struct Column<'a> {
    pub index: u32,
    pub role: Role,
    pub unit: Option<Unit>,
    /// The lowest cell of its header.
    pub name: Option<&'a Cell>,
    /// All the lines of its header.
    pub title: String,
    /// Whether `--column` gave its role, and whether that gave its unit too.
    pub is_given: bool,
    pub unit_is_given: bool,
    /// Without headings and totals.
    pub cells: Vec<&'a Cell>,
    /// The column that multiplies its reels, or that gives its unit row by row.
    pub partner: Option<u32>,
    /// Of a reel, from the near edge.
    pub place: usize,
    /// Whether rows that differ in it cannot share a jumbo.
    pub makes_groups: bool,
    /// Whether its rows differ, other than by a width that they spell.
    pub differs: bool,
    pub spells_width: bool,
    /// Whether a blank cell stands for the one above.
    pub fills_down: bool,
}

impl Shape {
    pub fn is_plan(self) -> bool {
        matches!(self, Self::Reels | Self::List | Self::Matrix | Self::Rows)
    }
}

impl<'a> Column<'a> {
    pub fn new(index: u32, name: Option<&'a Cell>, title: String) -> Self {
        let ((role, unit), cells) = (Role::of(&title), Vec::new());
        let [is_given, unit_is_given, makes_groups, differs, spells_width, fills_down] = [false; 6];
        #[rustfmt::skip]
        return Self {
            index, role, unit, name, title, is_given, unit_is_given, cells, partner: None, place: 0,
            makes_groups, differs, spells_width, fills_down,

        };
    }

    pub fn texts(&self) -> impl Iterator<Item = &'a str> + Clone {
        self.cells.iter().map(|&cell| cell.text.as_str())
    }

    pub fn is_numeric(&self) -> bool {
        self.cells.iter().any(|cell| cell.starts_with_digit())
    }

    /// How many different texts it holds.
    pub fn values(&self) -> usize {
        self.texts().collect::<HashSet<_>>().len()
    }

    /// Whether the column just counts the rows, from 0 or 1.
    pub fn numbers_rows(&self) -> bool {
        let numbers =
            self.cells.iter().filter(|cell| cell.has_digit()).map(|cell| cell.text.parse().ok());
        let counts_from =
            |first: usize| numbers.clone().zip(first..).all(|(found, n)| found == Some(n));
        numbers.clone().nth(1).is_some() && (counts_from(0) || counts_from(1))
    }

    /// Whether each number is above the one before, as labels are and counts seldom.
    pub fn rises(&self) -> bool {
        let numbers = self.texts().filter_map(|text| text.parse::<u64>().ok());
        numbers.clone().nth(1).is_some() && numbers.is_sorted_by(|a, b| a < b)
    }

    /// A fault at its name, or at its first cell. `{}` in the text stands for its number.
    pub fn fault(&self, code: Code, text: &str) -> Fault {
        let text = text.replace("{}", &(u64::from(self.index) + 1).to_string());
        let first = self.cells.iter().find(|cell| cell.has_digit()).or(self.cells.first());
        self.name
            .or(first.copied())
            .map_or_else(|| Fault::new(code, "", &text), |cell| cell.fault(code, &text))
    }
}

impl<'a> Table<'a> {
    /// A sheet with no header, which may still hold settings.
    pub fn of_settings(grid: &'a Grid) -> Self {
        let (columns, amounts, warnings) = (Vec::new(), Vec::new(), Vec::new());
        let (doubt, shape) = (Doubt::Named, Shape::Settings);
        Self {
            grid,
            titles: &[],
            header: &[],
            rows: &grid.rows,
            columns,
            doubt,
            shape,
            amounts,
            warnings,
        }
    }

    pub fn at(&self, index: u32) -> Option<&Column<'a>> {
        self.columns.get(self.columns.binary_search_by_key(&index, |column| column.index).ok()?)
    }

    pub fn role(&self, index: u32) -> Role {
        self.at(index).map_or(Role::Unknown, |column| column.role)
    }

    /// Where in `columns` those with any of these roles are.
    pub fn having(&self, roles: &[Role]) -> Vec<usize> {
        (0..self.columns.len()).filter(|&at| roles.contains(&self.columns[at].role)).collect()
    }

    pub fn has(&self, roles: &[Role]) -> bool {
        self.columns.iter().any(|column| roles.contains(&column.role))
    }

    /// The one of `found`, if there is any.
    pub fn only(&self, found: &[usize]) -> Result<Option<usize>, Fault> {
        let [a, b, ..] = *found else { return Ok(found.first().copied()) };
        let is_total = |at: usize| Terms::of_name(&self.columns[at].title).has("total");
        if found.len() == 2
            && self.columns[a].role == self.columns[b].role
            && is_total(a) != is_total(b)
        {
            // `Total sets` beside `Sets` adds them up.
            return Ok(Some(if is_total(a) { b } else { a }));
        }
        let (a, b) = (&self.columns[a], &self.columns[b]);
        let (other, number) = (listed([&*a.title]), a.index + 1);
        let cause = format!(
            "and {other} could mean the same; give --column ignore={number} or --column ignore={{}}"
        );
        Err(b.fault(Code::AmbiguousTable, &cause))
    }

    pub fn recast(&mut self, from: &[Role], to: Role) {
        self.having(from).into_iter().for_each(|at| self.columns[at].role = to);
    }

    /// How many rows of data it has, as its fullest column tells.
    pub fn height(&self) -> usize {
        self.columns.iter().map(|column| column.cells.len()).max().unwrap_or(0)
    }

    pub fn repeats_header(&self, row: &Row) -> bool {
        self.header.iter().any(|line| line.texts().eq(row.texts()))
    }

    /// A fault of the header as a whole.
    pub fn lacks(&self, what: &str, flags: &str) -> Fault {
        let row = self.header.last().or(self.rows.first()).map_or(1, |row| row.number);
        let names = listed(self.columns.iter().map(|column| &*column.title));
        let message = format!("none of {names} (row {row}) holds {what}; give {flags}");
        Fault::new(Code::InvalidTable, "", message)
    }
}
