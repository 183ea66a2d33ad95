//! Which of the known layouts a table has, and so what is read from each column.

use super::columns::Columns;
use super::grid::Cell;
use super::header::{Column, Doubt};
use super::role::Role;
use super::{number, pairs};
use crate::model::{Code, Fault};

#[derive(Debug)]
pub struct Layout<'a> {
    pub shape: Shape<'a>,
    /// Of jumbos in a plan, and of reels in an order list.
    pub count: u32,
    /// The columns that give widths, or in a matrix how many of each, from the left.
    pub reels: Vec<u32>,
    /// The column that multiplies each of `reels`, if they have one.
    pub multipliers: Vec<u32>,
    pub locked: Option<u32>,
    pub warnings: Vec<Fault>,
}

#[derive(Debug)]
pub enum Shape<'a> {
    /// A column a reel, with each one's place from the near edge.
    Reels(Vec<usize>),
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

type Reels<'a> = (Shape<'a>, Vec<Column<'a>>);

impl<'a> Layout<'a> {
    pub fn of(columns: &Columns<'a, '_>) -> Result<Self, Fault> {
        let (shape, reels) = reels(columns)?;
        let in_pairs = if matches!(shape, Shape::Reels(_)) { reels.as_slice() } else { &[] };
        let multipliers = pairs::multipliers(columns, in_pairs)?;
        if let Some(stray) = columns.header.with_role(Role::NumberedQuantity).get(multipliers.len())
        {
            let cause = "has no reel column to multiply; head the pairs `Width 1, Qty 1`";
            return Err(columns.fault(stray, Code::InvalidTable, cause));
        }
        let mut layout = Self {
            count: count(columns, &shape, &[&reels[..], &multipliers].concat())?,
            reels: reels.iter().map(|column| column.index).collect(),
            multipliers: multipliers.iter().map(|column| column.index).collect(),
            locked: columns.only(&[Role::Locked], &[])?,
            shape,
            warnings: Vec::new(),
        };
        layout.warnings = layout.unread_numbers(columns)?;
        Ok(layout)
    }

    pub fn is_plan(&self) -> bool {
        !matches!(self.shape, Shape::Orders { .. })
    }

    /// Where this column is in `reels`.
    pub fn reel(&self, column: u32) -> Option<usize> {
        self.reels.binary_search(&column).ok()
    }

    /// Whether numbers are read from this column.
    pub fn reads(&self, column: u32) -> bool {
        let is_band = |min, max| Some(column) == min || Some(column) == max;
        column == self.count
            || self.reel(column).is_some()
            || self.multipliers.binary_search(&column).is_ok()
            || matches!(self.shape, Shape::Orders { min, max, .. } if is_band(min, max))
    }

    /// Numbers under a name that is not known may be reels under a mistyped one.
    fn unread_numbers(&self, columns: &Columns) -> Result<Vec<Fault>, Fault> {
        let unread = columns.header.columns.iter().filter(|column| !self.reads(column.index));
        let mut warnings = Vec::new();
        for column in unread.filter(|column| columns.has_unknown_numbers(column)) {
            let is_within = matches!(self.shape, Shape::Matrix(_))
                && (1..self.reels.len())
                    .contains(&self.reels.partition_point(|&c| c < column.index));
            if column.name.is_none() {
                let cause = "has no header; name its column, or quote a number that has a comma";
                return Err(columns.fault(column, Code::AmbiguousTable, cause));
            } else if is_within || self.is_plan() && column.text().contains(char::is_numeric) {
                let cause = "is not a known header, but may stand over reels; \
                    write it as the other reel columns are, or rename it `Notes`";
                return Err(columns.fault(column, Code::AmbiguousTable, cause));
            }
            let cause = "is not a known header, so its numbers were not read; \
                rename it if they are reels, counts or limits";
            warnings.push(columns.fault(column, Code::IgnoredInTable, cause));
        }
        Ok(warnings)
    }
}

fn reels<'a>(columns: &Columns<'a, '_>) -> Result<Reels<'a>, Fault> {
    let header = columns.header;
    let [numbers, mut numbered, widths, sets] =
        [Role::Number, Role::Numbered, Role::Width, Role::Sets].map(|role| header.with_role(role));
    if let Some(second) = numbered.first() {
        // `Width, Width.1, Width.2` is how some tools tell repeated names apart.
        let is_first = |width: &&Column| second.text() == format!("{}.1", width.text());
        let first = widths.iter().filter(|width| width.index < second.index).find(is_first);
        numbered.splice(..0, first.copied());
        return by_number(columns, numbered);
    }
    if !numbers.is_empty() && (widths.is_empty() || !sets.is_empty()) {
        return by_number(columns, numbers);
    }
    let in_order = |all: Vec<Column<'a>>| (Shape::Reels((0..all.len()).collect()), all);
    let candidates = || header.columns.iter().filter(|column| column.role.may_hold_reels());
    let lists: Vec<&Column> = candidates().filter(|column| columns.holds_lists(column)).collect();
    match (lists.as_slice(), widths.as_slice()) {
        (_, [first, rest @ ..])
            if !rest.is_empty() && rest.iter().all(|next| next.text() == first.text()) =>
        {
            return Ok(in_order(widths));
        }
        ([list], _) => return Ok((Shape::List, vec![**list])),
        (&[a, b, ..], _) | (_, [a, b, ..]) => return Err(columns.rivals(a, b)),
        _ => {}
    }
    if let Some(spread) = candidates().map(|first| columns.spread(first)).find(|all| all.len() > 1)
    {
        return Ok(in_order(spread));
    }
    let mut sums = header.columns.iter().filter(|column| columns.holds_sums(column));
    if !sets.is_empty()
        && let (Some(list), None) = (sums.next(), sums.next())
    {
        return Ok((Shape::List, vec![*list]));
    }
    if let [width] = widths.as_slice() {
        return Ok((orders(columns)?, vec![*width]));
    }
    // Cells such as `600 400`, or patterns of one reel. Beside unread numbers they are labels,
    // and so are plain numbers under `Pattern`.
    let is_label = |column: &Column| {
        let is_plain = |cell: Cell| !cell.text.contains(char::is_whitespace);
        columns.numbers_rows(column)
            || column.role == Role::Pattern && columns.sample(column).all(is_plain)
    };
    let list = candidates().find(|column| columns.is_numeric(column) && !is_label(column));
    match list.filter(|_| !header.columns.iter().any(|column| columns.has_unknown_numbers(column)))
    {
        Some(list) => Ok((Shape::List, vec![*list])),
        None => Err(columns.header_fault("no column holds reels; head them `Reel 1`, `Reel 2`")),
    }
}

/// Headers that count 1, 2, 3 are places in the pattern. Any others are widths.
fn by_number<'a>(columns: &Columns<'a, '_>, reels: Vec<Column<'a>>) -> Result<Reels<'a>, Fault> {
    let names: Vec<Cell> = reels.iter().filter_map(|column| column.name).map(number_in).collect();
    let place = |name: &Cell| {
        let place = if name.text.is_empty() { Some(0) } else { name.text.parse().ok() };
        place.filter(|&place| place <= reels.len() + 1)
    };
    let Some(places) = names.iter().map(place).collect::<Option<Vec<usize>>>() else {
        return Ok((Shape::Matrix(names), reels));
    };
    let is_few = |cell: Cell| cell.text.parse().is_ok_and(|reels: u8| reels <= 9);
    if reels[0].role == Role::Number && reels.iter().all(|reel| columns.sample(reel).all(is_few)) {
        let cause = "could be a width or a place in the pattern; \
            head the columns `1 m`, `2 m` or `Reel 1`, `Reel 2`";
        return Err(columns.fault(&reels[0], Code::AmbiguousTable, cause));
    }
    let mut seen = vec![None; reels.len() + 2];
    for (&place, reel) in places.iter().zip(&reels) {
        if let Some(other) = seen[place].replace(reel) {
            return Err(columns.rivals(other, reel));
        }
    }
    Ok((Shape::Reels(places), reels))
}

/// `1380` out of `Width 1380 mm`, and `2` out of `Reel 2 width`.
fn number_in(name: Cell) -> Cell {
    if number::is_number(name.text) {
        return name;
    }
    Cell { text: name.text.trim_matches(|c: char| !c.is_numeric()), ..name }
}

fn orders<'a>(columns: &Columns) -> Result<Shape<'a>, Fault> {
    let first = |role| columns.header.with_role(role).first().copied();
    Ok(Shape::Orders {
        id: first(Role::Id).or(first(Role::Label)).map(|column| column.index),
        min: columns.only(&[Role::Min], &[])?,
        max: columns.only(&[Role::Max], &[])?,
    })
}

fn count(columns: &Columns, shape: &Shape, taken: &[Column]) -> Result<u32, Fault> {
    let ranks: &[&[Role]] = match shape {
        Shape::Orders { .. } => &[&[Role::Sets, Role::Quantity, Role::Rolls, Role::Reels]],
        _ => &[&[Role::Sets], &[Role::Quantity], &[Role::Rolls, Role::Set]],
    };
    for roles in ranks {
        if let Some(column) = columns.only(roles, taken)? {
            return Ok(column);
        }
    }
    let nameless = columns.header.columns.iter().filter(|column| column.name.is_none());
    let mut numeric = nameless.filter(|column| columns.has_unknown_numbers(column));
    match (numeric.next(), numeric.next()) {
        (Some(column), None) if columns.header.doubt == Doubt::BareWidths => Ok(column.index),
        _ => Err(columns.header_fault("no column holds the count; head it `Sets` or `Quantity`")),
    }
}
