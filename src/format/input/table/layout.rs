//! Which of the known layouts a table has, and so what is read from each column.

use super::grid::{Cell, Grid};
use super::header::{Column, Doubt, Header};
use super::role::Role;
use super::{number, reels};
use crate::model::{Code, Fault};
use crate::validate::Excerpt;

#[derive(Debug)]
pub struct Layout<'a> {
    pub shape: Shape<'a>,
    /// Of jumbos in a plan, and of reels in an order list.
    pub count: u32,
    /// The columns that give widths, or in a matrix how many of each, from the left.
    pub reels: Vec<u32>,
    pub locked: Option<u32>,
    pub warnings: Vec<Fault>,
}

#[derive(Debug)]
pub enum Shape<'a> {
    /// A column a reel.
    Reels,
    /// All the reels in one cell.
    List,
    /// A column a width; these are the headers.
    Matrix(Vec<Cell<'a>>),
    Orders {
        id: Option<u32>,
        min: Option<u32>,
        max: Option<u32>,
    },
}

/// Enough rows to tell what a column holds.
const SAMPLED_ROWS: usize = 500;

struct Table<'a, 'h> {
    grid: &'a Grid,
    header: &'h Header<'a>,
}

impl<'a> Layout<'a> {
    pub fn of(grid: &'a Grid, header: &Header<'a>) -> Result<Self, Fault> {
        let table = Table { grid, header };
        let (shape, reels) = table.reels()?;
        if let Some(pair) = header.with_role(Role::NumberedQuantity).first() {
            let cause = "pairs a quantity with one reel column, which is not a known layout; \
                write the reels as `1520x3`";
            return Err(table.fault(pair, Code::InvalidTable, cause));
        }
        let mut layout = Self {
            count: table.count(&shape, &reels)?,
            reels: reels.iter().map(|column| column.index).collect(),
            locked: table.only(&[Role::Locked], &[])?,
            shape,
            warnings: Vec::new(),
        };
        layout.warnings = table.unread_numbers(&layout)?;
        Ok(layout)
    }

    /// Whether numbers are read from this column.
    pub fn reads(&self, column: u32) -> bool {
        let is_band = |min, max| Some(column) == min || Some(column) == max;
        column == self.count
            || self.reels.binary_search(&column).is_ok()
            || matches!(self.shape, Shape::Orders { min, max, .. } if is_band(min, max))
    }
}

impl<'a> Table<'a, '_> {
    fn reels(&self) -> Result<(Shape<'a>, Vec<Column<'a>>), Fault> {
        let [numbers, numbered, widths, sets] =
            [Role::Number, Role::Numbered, Role::Width, Role::Sets]
                .map(|r| self.header.with_role(r));
        if !numbered.is_empty() {
            // `Width, Width.1, Width.2` is how some tools tell repeated names apart.
            let first = widths.iter().filter(|width| width.index + 1 == numbered[0].index);
            let unnumbered =
                first.filter(|width| name(&numbered[0]).starts_with(&format!("{}.", name(width))));
            return self.numbered(unnumbered.copied().chain(numbered.iter().copied()).collect());
        }
        if !numbers.is_empty() && (widths.is_empty() || !sets.is_empty()) {
            return self.numbered(numbers);
        }
        let candidates =
            || self.header.columns.iter().filter(|column| column.role.may_hold_reels());
        let lists: Vec<Column> =
            candidates().filter(|column| self.holds_lists(column)).copied().collect();
        match (lists.as_slice(), widths.as_slice()) {
            (_, [first, second, ..]) if name(first).eq_ignore_ascii_case(name(second)) => {
                return Ok((Shape::Reels, widths));
            }
            ([list], _) => return Ok((Shape::List, vec![*list])),
            ([a, b, ..], _) | (_, [a, b, ..]) => return Err(self.rivals(a, b)),
            _ => {}
        }
        if let Some(spread) = candidates().map(|first| self.spread(first)).find(|all| all.len() > 1)
        {
            return Ok((Shape::Reels, spread));
        }
        if let [width] = widths.as_slice() {
            return Ok((self.orders()?, vec![*width]));
        }
        // Cells such as `600 400`, or patterns of one reel. Beside unread numbers they are labels.
        let has_unread = self.header.columns.iter().any(|column| self.is_unread_number(column));
        let list =
            candidates().find(|column| self.is_numeric(column) && !self.numbers_rows(column));
        let cause = "no column holds the reels; head them `Reel 1`, `Reel 2` and so on";
        let list = list.filter(|_| !has_unread).ok_or_else(|| self.whole_fault(cause))?;
        Ok((Shape::List, vec![*list]))
    }

    /// Headers that count 1, 2, 3 are places in the pattern. Any others are widths.
    fn numbered(&self, columns: Vec<Column<'a>>) -> Result<(Shape<'a>, Vec<Column<'a>>), Fault> {
        let names: Vec<Cell> =
            columns.iter().filter_map(|column| column.name).map(number_in).collect();
        let places: Vec<Option<usize>> = names
            .iter()
            .map(|name| if name.text.is_empty() { Some(0) } else { name.text.parse().ok() })
            .collect();
        let is_place =
            |place: &Option<usize>| place.is_some_and(|place| place <= columns.len() + 1);
        if !places.iter().all(is_place) {
            return Ok((Shape::Matrix(names), columns));
        }
        let is_few = |cell: Cell| cell.text.parse().is_ok_and(|reels: u8| reels <= 9);
        if columns[0].role == Role::Number && columns.iter().all(|c| self.cells(c).all(is_few)) {
            let cause = "could be a width or a place in the pattern; \
                head the columns `1 m`, `2 m` or `Reel 1`, `Reel 2`";
            return Err(self.fault(&columns[0], Code::AmbiguousTable, cause));
        }
        Ok((Shape::Reels, columns))
    }

    fn orders(&self) -> Result<Shape<'a>, Fault> {
        if let Some(pattern) = self.header.with_role(Role::Pattern).first() {
            let cause = "suggests a plan, but one width a row suggests an order list; \
                give each pattern one row with all its reels, or remove this column";
            return Err(self.fault(pattern, Code::AmbiguousTable, cause));
        }
        Ok(Shape::Orders {
            id: self.header.with_role(Role::Id).first().map(|column| column.index),
            min: self.only(&[Role::Min], &[])?,
            max: self.only(&[Role::Max], &[])?,
        })
    }

    fn count(&self, shape: &Shape, reels: &[Column]) -> Result<u32, Fault> {
        let ranks: &[&[Role]] = match shape {
            Shape::Orders { .. } => &[&[Role::Sets, Role::Quantity, Role::Rolls, Role::Reels]],
            _ => &[&[Role::Sets], &[Role::Quantity], &[Role::Rolls, Role::Set]],
        };
        for roles in ranks {
            if let Some(column) = self.only(roles, reels)? {
                return Ok(column);
            }
        }
        let mut blank = self
            .header
            .columns
            .iter()
            .filter(|column| column.name.is_none() && self.is_unread_number(column));
        match (blank.next(), blank.next()) {
            (Some(column), None) if self.header.doubt == Doubt::BareWidths => Ok(column.index),
            _ => Err(self.whole_fault("no column holds the count; head it `Sets` or `Quantity`")),
        }
    }

    /// The one column with any of these roles, other than those that are taken.
    fn only(&self, roles: &[Role], taken: &[Column]) -> Result<Option<u32>, Fault> {
        let mut found = self.header.columns.iter().filter(|column| {
            roles.contains(&column.role)
                && taken.iter().all(|other| other.index != column.index)
                && !(column.role == Role::Set && self.numbers_rows(column))
        });
        match (found.next(), found.next()) {
            (Some(a), Some(b)) => Err(self.rivals(a, b)),
            (first, _) => Ok(first.map(|column| column.index)),
        }
    }

    /// Numbers under a name that is not known may be reels under a mistyped one.
    fn unread_numbers(&self, layout: &Layout) -> Result<Vec<Fault>, Fault> {
        let unread = self.header.columns.iter().filter(|column| !layout.reads(column.index));
        let is_plan = !matches!(layout.shape, Shape::Orders { .. });
        let mut warnings = Vec::new();
        for column in unread.filter(|column| self.is_unread_number(column)).take(10) {
            if column.name.is_none() {
                let cause = "has no header; name its column, or quote a number that has a comma";
                return Err(self.fault(column, Code::AmbiguousTable, cause));
            } else if is_plan && name(column).contains(char::is_numeric) {
                let cause = "is not a known header, but may stand over reels; \
                    write it as the other reel columns are, or rename it `Notes`";
                return Err(self.fault(column, Code::AmbiguousTable, cause));
            }
            let cause = "is not a known header, so its numbers were not read; \
                rename it if they are reels, counts or limits";
            warnings.push(self.fault(column, Code::IgnoredInTable, cause));
        }
        Ok(warnings)
    }

    /// `first` and the nameless columns after it, as under a merged header.
    fn spread(&self, first: &Column<'a>) -> Vec<Column<'a>> {
        let after = self.header.columns.iter().skip_while(|column| column.index <= first.index);
        let after = after.take_while(|column| column.name.is_none() && self.is_numeric(column));
        // `Width, Qty` over `1,380,22` is a broken order list, not a pattern of two reels.
        let is_one = ["width", "size"].iter().any(|one| name(first).eq_ignore_ascii_case(one));
        let has_sets = !self.header.with_role(Role::Sets).is_empty();
        let may_spread = self.is_numeric(first) && (has_sets || !is_one);
        let counts_elsewhere =
            self.header.columns.iter().any(|c| c.index != first.index && c.role.may_count());
        std::iter::once(first)
            .chain(after)
            .filter(|_| may_spread && counts_elsewhere)
            .copied()
            .collect()
    }

    /// One odd cell under `Width` is a fault of that cell, not a sign of a plan.
    fn holds_lists(&self, column: &Column) -> bool {
        let lists = self.cells(column).filter(|cell| reels::is_list(cell.text)).count();
        let may_be_orders = column.role == Role::Width
            && !name(column).ends_with(['s', 'S'])
            && self.header.with_role(Role::Sets).is_empty();
        lists > 0 && (!may_be_orders || lists * 2 > self.cells(column).count())
    }

    fn is_unread_number(&self, column: &Column) -> bool {
        let is_figure = |cell: Cell| number::is_number(cell.text.trim_end_matches('%'));
        matches!(column.role, Role::Unknown | Role::Number)
            && self.rows_of(column, usize::MAX).any(is_figure)
            && !self.numbers_rows(column)
    }

    fn is_numeric(&self, column: &Column) -> bool {
        self.rows_of(column, usize::MAX).any(|cell| cell.starts_with_digit())
    }

    /// Whether the column just counts the rows, from 0 or 1.
    fn numbers_rows(&self, column: &Column) -> bool {
        let numbers =
            || self.cells(column).filter(Cell::has_digit).map(|cell| cell.text.parse().ok());
        let counts_from = |first: usize| numbers().zip(first..).all(|(found, n)| found == Some(n));
        numbers().nth(1).is_some() && (counts_from(0) || counts_from(1))
    }

    fn cells(&self, column: &Column) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        self.rows_of(column, SAMPLED_ROWS)
    }

    fn rows_of(&self, column: &Column, rows: usize) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        let index = column.index;
        self.grid.rows(self.header.data).take(rows).filter_map(move |row| row.get(index))
    }

    fn rivals(&self, a: &Column, b: &Column) -> Fault {
        let cause = format!("and `{}` could mean the same; rename one `Notes`", Excerpt(name(a)));
        self.fault(b, Code::AmbiguousTable, &cause)
    }

    /// A fault at the column's name, or at its first number.
    fn fault(&self, column: &Column, code: Code, cause: &str) -> Fault {
        let cell = column.name.or_else(|| self.rows_of(column, usize::MAX).find(Cell::has_digit));
        cell.map_or_else(|| self.whole_fault(cause), |cell| cell.fault(code, cause))
    }

    fn whole_fault(&self, cause: &str) -> Fault {
        let row = self.header.row.map_or(1, |row| row.number);
        Fault::new(Code::InvalidTable, "", format!("in the header (row {row}), {cause}"))
    }
}

fn name<'a>(column: &Column<'a>) -> &'a str {
    column.name.map_or("", |cell| cell.text)
}

/// `1380 mm` out of `Width 1380 mm`, and `2` out of `Reel 2 width (mm)`.
fn number_in(name: Cell) -> Cell {
    if number::is_number(name.text) {
        return name;
    }
    Cell { text: name.text.trim_matches(|c: char| !c.is_numeric()), ..name }
}
