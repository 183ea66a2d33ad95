//! Plans and order lists as spreadsheets hold them, in three steps: cells, roles, job.
//!
//! Whatever could be read in two ways is settled by the rest of the file, or refused.

use super::cells::grid::{Grid, Row, listed};
use super::cells::{delimited, workbook};
use super::hints::Hints;
use super::job::assemble;
use super::roles::role::Role;
use super::roles::table::{Shape, Table};
use super::roles::{header, layout, remarks};
use super::text::vocabulary::{NUMBER, Terms};
use crate::model::{Code, Fault, limits};
use crate::wire::job::Draft;

/// A longer table is refused unread. This leaves room for a plan with a row a reel.
const MOST_ROWS: usize = 2 * limits::ORDERS + header::SEARCHED_ROWS;

/// Each function writes to `account` how each column was read.
pub fn from_text(text: &str, hints: &Hints, account: &mut Vec<String>) -> Result<Draft, Fault> {
    let doubt = |mut grid: Grid| {
        header::turn_upright(&mut grid);
        header::tables(&grid, &hints.columns).first().map(|table| table.doubt)
    };
    let grid = delimited::grid(text, MOST_ROWS, doubt);
    read(
        vec![grid.map_err(|error| Fault::new(Code::InvalidTable, "", error.to_string()))?],
        hints,
        account,
    )
}

pub fn from_workbook(
    bytes: &[u8],
    hints: &Hints,
    account: &mut Vec<String>,
) -> Result<Draft, Fault> {
    let book = workbook::read(bytes)?;
    let is =
        |grid: &Grid, name: &String| grid.sheet.trim().to_lowercase() == name.trim().to_lowercase();
    if let Some(name) =
        hints.sheets.iter().find(|name| !book.sheets.iter().any(|(grid, _)| is(grid, name)))
    {
        let (name, names) =
            (listed([&**name]), listed(book.sheets.iter().map(|(grid, _)| &*grid.sheet)));
        let message = format!("the workbook has no sheet {name}; give --sheet one of {names}");
        return Err(Fault::new(Code::InvalidTable, "", message));
    }
    let is_wanted = |(grid, is_visible): &(Grid, bool)| {
        *is_visible && hints.sheets.is_empty() || hints.sheets.iter().any(|name| is(grid, name))
    };
    let mut draft = read(
        book.sheets.into_iter().filter(is_wanted).map(|(grid, _)| grid).collect(),
        hints,
        account,
    )?;
    draft.labels.fractions |= book.has_fractions;
    for (_, what) in [(book.has_hidden_rows, "rows"), (book.has_hidden_columns, "columns")]
        .iter()
        .filter(|hidden| hidden.0)
    {
        let message = format!(
            "the workbook has hidden {what}, which are read like any other; delete those that \
                should not count"
        );
        draft.warnings.push(Fault::new(Code::IgnoredInTable, "", message));
    }
    Ok(draft)
}

fn read(mut grids: Vec<Grid>, hints: &Hints, account: &mut Vec<String>) -> Result<Draft, Fault> {
    if grids.iter().any(|grid| grid.rows.len() > MOST_ROWS) {
        let (patterns, orders) = (limits::PATTERNS, limits::ORDERS);
        let message = format!(
            "the table is above the limit of {patterns} patterns or {orders} orders; split it"
        );
        return Err(Fault::new(Code::LimitExceeded, "", message));
    }
    grids.iter_mut().for_each(header::turn_upright);
    let mut tables: Vec<Table> =
        grids.iter().flat_map(|grid| header::tables(grid, &hints.columns)).collect();
    let unread: Vec<&Grid> = grids
        .iter()
        .filter(|&grid| !tables.iter().any(|table| std::ptr::eq(table.grid, grid)))
        .collect();
    // A table that stands alone is the job, whatever its name.
    if let [only] = &mut tables[..] {
        only.shape = Shape::Orders;
    } else if tables.iter().all(|table| table.shape != Shape::Orders) {
        return Err(no_table(&grids));
    }
    let is_unused = |given| {
        !tables
            .iter()
            .flat_map(|table| &table.columns)
            .any(|column| header::is_meant(given, column))
    };
    if let Some(given) =
        hints.columns.iter().find(|&given| given.role != Role::Ignore && is_unused(given))
    {
        return Err(tables[0].lacks(
            &format!("a column {}", listed([&*given.column])),
            "--column one of them, or its number",
        ));
    }
    let is_alone = tables.len() == 1;
    let outcome = tables.iter_mut().try_for_each(|table| layout::assign(table, is_alone));
    tables.iter().for_each(|table| describe(table, account));
    outcome?;
    tables.retain(|table| table.shape != Shape::Summary);
    let (names, mut warnings) = (names(&tables, hints)?, Vec::new());
    let mut tables: Vec<_> = tables.into_iter().zip(names).collect();
    for grid in unread {
        let is_unread = |row: &Row| row.figures() > 0 && !remarks::is_settings(row);
        if grid.rows.iter().any(is_unread) {
            let message = format!(
                "the sheet {} has numbers but no table, and they were not read; \
                 give machine rules as flags, and --sheet to confirm the choice",
                listed([&*grid.sheet])
            );
            warnings.push(Fault::new(Code::IgnoredInTable, "", message));
        }
        tables.push((Table::of_settings(grid), None));
    }
    let mut draft = assemble::draft(&tables, hints);
    draft.warnings.extend(warnings);
    Ok(draft)
}

/// Where there are several plans or several lists of orders, the name of each, which makes it a
/// group. Those that may be weeks or drafts of one another must be asked for.
fn names(tables: &[Table], hints: &Hints) -> Result<Vec<Option<String>>, Fault> {
    let kind = |table: &Table| {
        (table.shape == Shape::Orders || table.shape.is_plan()).then_some(table.shape.is_plan())
    };
    let name = |table: &Table| -> String {
        let shares_sheet = tables
            .iter()
            .filter(|other| std::ptr::eq(other.grid, table.grid) && kind(other) == kind(table))
            .count()
            > 1;
        let title =
            table.titles.last().filter(|_| shares_sheet).map_or("", |row| &row.cells[0].text);
        if shares_sheet { title.into() } else { table.grid.sheet.clone() }
    };
    let named = |table: &Table| {
        let rivals: Vec<&Table> = tables
            .iter()
            .filter(|other| kind(table).is_some() && kind(other) == kind(table))
            .collect();
        let (own, is_asked) = (name(table), hints.sheets.len() > 1);
        let terms = Terms::of_name(&own);
        let is_vague = terms.has("date page customer available done delivered cancelled all total")
            || own.chars().count() < 2
            || own.ends_with(')')
            || layout::is_date(&own)
            || terms.is("version order open pattern cutting", NUMBER);
        if rivals.len() > 1
            && (own.is_empty() || is_vague && !is_asked && !layout::names_paper(&own))
        {
            let names: Vec<String> = rivals.iter().take(30).map(|&table| name(table)).collect();
            let message = match own == table.grid.sheet && !own.is_empty() {
                true => format!(
                    "the sheets {} each hold a table; choose with --sheet, repeated if each is a \
                        group",
                    listed(names.iter().map(|name| &**name))
                ),
                false => format!(
                    "a second table of one kind starts in row {}; head each with its grade, or \
                        keep one a file",
                    rivals[1].header.first().map_or(1, |row| row.number)
                ),
            };
            return Err(Fault::new(Code::AmbiguousTable, "", message));
        }
        Ok((rivals.len() > 1).then_some(own))
    };
    tables.iter().map(named).collect()
}

/// Names the row that is most like a header, and the flags that would read it.
fn no_table(grids: &[Grid]) -> Fault {
    let rows = grids.iter().flat_map(|grid| grid.rows.iter().take(header::SEARCHED_ROWS));
    let likeness = |row: &&Row| {
        (row.cells.len() > 1, row.cells.len() - row.figures() >= row.figures(), row.cells.len())
    };
    let Some(row) = rows.rev().max_by_key(likeness) else {
        return Fault::new(
            Code::UnknownFormat,
            "",
            "the file has no cells; give a plan or a list of orders",
        );
    };
    if row.cells.len() > header::MOST_COLUMNS {
        let message = format!(
            "row {} is above the limit of {} widths; split the table",
            row.number,
            limits::WIDTHS
        );
        return Fault::new(Code::LimitExceeded, "", message);
    }
    let message = format!(
        "no header was understood; row {} has {}. Say what the columns are, by header or by \
            number: \
         --column width=1 --column quantity=2 for orders (tonnes=2 or kg=2 if by weight), or \
         --column sets=1 --column reel=2 for a plan",
        row.number,
        listed(row.texts())
    );
    Fault::new(Code::UnknownFormat, "", message)
}

fn describe(table: &Table, account: &mut Vec<String>) {
    let what = match table.shape {
        Shape::Orders => "orders",
        Shape::Reels => "a plan with a column a reel",
        Shape::List => "a plan with a list of reels",
        Shape::Matrix => "a plan with a column a width",
        Shape::Rows => "a plan with a row a reel or a width",
        Shape::Jumbos => "jumbos",
        Shape::Groups => "groups",
        Shape::Settings | Shape::Summary => return,
    };
    let sheet = if table.grid.sheet.is_empty() {
        String::new()
    } else {
        format!("sheet {}, ", listed([&*table.grid.sheet]))
    };
    let row = table.header.first().or(table.rows.first()).map_or(1, |row| row.cells[0].place.row);
    let turned = if table.grid.is_turned { ", with its rows as columns" } else { "" };
    account.push(format!("{sheet}row {row}: {what}{turned}"));
    for column in &table.columns {
        let unit = column.unit.filter(|unit| column.role > Role::Ignore && unit.name != "other");
        let unit = unit.map_or(String::new(), |unit| format!(" in {}", unit.name));
        let groups =
            if column.makes_groups && column.differs { ", which makes groups" } else { "" };
        let (title, role) = (listed([&*column.title]), column.role.key());
        account.push(format!("{:>4}  {title:<24} {role}{unit}{groups}", column.index + 1));
    }
}
