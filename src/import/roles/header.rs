//! Finding the headers among titles and data.

use std::collections::BTreeMap;

use super::remarks;
use super::role::{self, AMOUNTS, COUNTS, Given, Role, WIDTHS};
use super::table::{Column, Doubt, Shape, Table};
use crate::import::cells::delimited;
use crate::import::cells::grid::{Cell, Grid, Row};
use crate::import::text::unit::{Class, Unit};
use crate::import::text::{number, reels};
use crate::model::limits;

pub const SEARCHED_ROWS: usize = 100;
/// Room for a matrix of the most widths. A wider row is no header, and would be slow to judge.
pub const MOST_COLUMNS: usize = limits::WIDTHS + 500;

/// Turns a table whose names run down a column: `Width, 1380, 1520` over `Qty, 22, 9`, or a column
/// a pattern with its counts in a row.
pub fn turn_upright(grid: &mut Grid) {
    let rows = &grid.rows[..grid.rows.len().min(MOST_COLUMNS)];
    let starts = |row: &Row, roles: &[Role]| {
        let first = &row.cells[0];
        row.cells.len() > 2
            && !first.starts_with_digit()
            && roles.contains(&Role::of(&first.text).0)
    };
    let is_figures = |row: &Row| row.figures() + 1 == row.cells.len();
    let is_names = |row: &Row| {
        let counts = |cell: &Cell| COUNTS.contains(&Role::of(&cell.text).0);
        row.figures() == 0 && row.cells.iter().filter(|cell| !counts(cell)).count() > 2
    };
    let Some(counts) = rows.iter().position(|row| is_figures(row) && starts(row, COUNTS)) else {
        return;
    };
    let widths = rows.iter().position(|row| {
        row.cells[0].column == rows[counts].cells[0].column
            && (is_figures(row) && starts(row, &[Role::Width, Role::Reel])
                || is_names(row)
                    && starts(row, &[Role::Width])
                    && !starts(&rows[counts], &[Role::Rolls, Role::Reels]))
    });
    let Some(widths) = widths else { return };
    let is_inside = |row: &&Row| row.cells.len() > 1 && !remarks::is_settings(row);
    let (first, last) = (counts.min(widths), counts.max(widths));
    let is_between =
        |row: &Row| is_inside(&row) && (row.figures() > 0 || row.number == rows[widths].number);
    if !rows[first..last].iter().all(is_between)
        || 2 * rows[counts].cells.len() < rows[widths].cells.len()
    {
        return;
    }
    let above =
        rows[..first].iter().rev().take_while(|row| is_inside(row) && row.cells.len() > 2).count();
    grid.turn(first - above..last + rows[last..].iter().take_while(is_inside).count());
}

/// The tables of a sheet, from the top.
pub fn tables<'a>(grid: &'a Grid, given: &[Given]) -> Vec<Table<'a>> {
    let topic = remarks::topic(&grid.sheet);
    let named = || {
        Some(with_header(grid, 0, 1, given)).filter(|_| topic.is_some() && !grid.rows.is_empty())
    };
    let Some(mut table) = first(grid, given).or_else(named) else { return Vec::new() };
    table.shape = topic.or(table.titles.last().and_then(topic_of)).unwrap_or(Shape::Orders);
    let mut tables = Vec::new();
    while let Some((end, next)) = next(&table, given).filter(|_| tables.len() < limits::GROUPS) {
        table.rows = &table.rows[..end];
        tables.push(std::mem::replace(&mut table, next));
    }
    tables.push(table);
    tables.iter_mut().for_each(|table| gather(table, given));
    let is_full = |table: &Table| {
        let mut rows = table.header.iter().chain(table.rows).filter(|row| row.cells.len() > 1);
        table.columns.iter().all(|column| !column.title.contains([',', ';', '\t']))
            && rows
                .all(|row| row.cells.len() == table.columns.len() || remarks::total(row).is_some())
    };
    tables.retain(|table| table.columns.len() <= MOST_COLUMNS);
    if delimited::is_spaced(grid) && !tables.iter().all(is_full) { Vec::new() } else { tables }
}

fn topic_of(row: &Row) -> Option<Shape> {
    remarks::topic(&row.cells[0].text).filter(|_| row.cells.len() == 1)
}

fn first<'a>(grid: &'a Grid, given: &[Given]) -> Option<Table<'a>> {
    let searched =
        grid.rows.iter().take(SEARCHED_ROWS).take_while(|row| row.cells.len() <= MOST_COLUMNS);
    let searched = &grid.rows[..searched.count()];
    // A role that is given by number fits any row, so the header is found by the data under it.
    let is_core = |role| [COUNTS, AMOUNTS, &[Role::Width, Role::Reel]].concat().contains(&role);
    let numbered: Vec<u32> =
        given.iter().filter(|g| is_core(g.role)).filter_map(Given::index).collect();
    if !numbered.is_empty() {
        let is_data = |row: &Row| {
            let mut cells = numbered.iter().filter_map(|&column| row.get(column));
            cells.clone().count() >= numbered.len().min(2)
                && cells.all(Cell::starts_with_digit)
                && row.figures() > 1
        };
        let data = searched.iter().position(is_data)?;
        let covers = |table: &Table| {
            numbered.iter().all(|&at| table.at(at).is_some())
                && table.columns.len() > 1
                && (!delimited::is_spaced(grid)
                    || table.columns.len() == searched[data].cells.len())
        };
        let above = (data.saturating_sub(3)..data).filter_map(|row| at(grid, row, given));
        let header =
            above.filter(|table| covers(table) && table.titles.len() + table.header.len() <= data);
        return Some(
            header
                .max_by_key(|table| table.columns.len() + table.header.len())
                .unwrap_or_else(|| with_header(grid, data, 0, given)),
        );
    }
    let mut best = None::<Table>;
    for table in (0..searched.len()).filter_map(|row| at(grid, row, given)) {
        if table.doubt == Doubt::Named {
            return Some(table);
        }
        best = best.filter(|best| best.doubt <= table.doubt).or(Some(table));
    }
    match best {
        Some(best) if best.doubt < Doubt::Absent => Some(best),
        best => searched.iter().find_map(|row| headless(grid, row, given)).or(best),
    }
}

/// Where the rows of `table` end, and the table that follows.
fn next<'a>(table: &Table<'a>, given: &[Given]) -> Option<(usize, Table<'a>)> {
    let (grid, rows) = (table.grid, table.rows);
    let start = grid.rows.len() - rows.len();
    let by_name: Vec<Given> =
        given.iter().filter(|given| given.index().is_none()).cloned().collect();
    let (header, mut next) = (1..rows.len()).find_map(|index| {
        let (row, above) = (&rows[index], &rows[index - 1]);
        let follows_gap = row.number > above.number.saturating_add(1) || above.cells.len() == 1;
        if let Some(shape) = topic_of(above).filter(|_| index > 1 && !table.repeats_header(row)) {
            return Some((index, Table { shape, ..with_header(grid, start + index, 1, &by_name) }));
        }
        let may_be_matrix =
            follows_gap && !row.cells[0].starts_with_digit() && !table.has(&[Role::Number]);
        let is_new =
            row.cells.len() > 1 && row.cells.len() <= MOST_COLUMNS && !table.repeats_header(row);
        let found = (is_new && (row.figures() == 0 || may_be_matrix))
            .then(|| at(grid, start + index, &by_name))??;
        (found.doubt == Doubt::Named
            && !found.rows.is_empty()
            && !table.repeats_header(found.header.last()?))
        .then_some((index, found))
    })?;
    let is_title = |row: &&Row| {
        row.cells.len() == 1 && remarks::total(row).is_none() || remarks::is_settings(row)
    };
    let most = if next.shape == Shape::Orders { header } else { 1 };
    let end = header - rows[..header].iter().rev().take(most).take_while(is_title).count();
    next.titles = &rows[end..header];
    Some((end, next))
}

/// The table whose header starts in this row, if one does.
fn at<'a>(grid: &'a Grid, row: usize, given: &[Given]) -> Option<Table<'a>> {
    let has_two_lines =
        matches!(&grid.rows[row..], [upper, lower, ..] if are_one_header(upper, lower));
    [2, 1].into_iter().skip(usize::from(!has_two_lines)).find_map(|lines| {
        let table = with_header(grid, row, lines, given);
        Some(Table { doubt: doubt(&table)?, ..table })
    })
}

fn are_one_header(upper: &Row, lower: &Row) -> bool {
    let is_units = |row: &Row| row.texts().all(|text| Unit::named(text).is_some());
    let is_names = |row: &Row| {
        let known = row.texts().filter(|text| role::is_known(text)).count();
        row.figures() == 0 && row.cells.len() > 1 && 2 * known > row.cells.len()
    };
    // One name over many numbered columns, with nothing under the name of the count.
    let is_numbered = || {
        let mut counts = upper
            .cells
            .iter()
            .filter(|cell| matches!(Role::of(&cell.text).0, Role::Sets | Role::Quantity));
        counts.clone().next().is_some()
            && counts.all(|cell| lower.get(cell.column).is_none())
            && lower.cells.iter().filter(|cell| upper.get(cell.column).is_some()).count() <= 1
            && (2..=MOST_COLUMNS).contains(&lower.cells.len())
            && lower.texts().all(number::is_number)
    };
    let is_line = |row| is_names(row) || is_units(row);
    let is_over_others = upper.cells.len() == 1 && upper.cells[0].column > lower.cells[0].column;
    // `Orders in tonnes` over `Order` is a title.
    let is_title = |over: &Cell| {
        let under = lower.get(over.column).map_or(Role::Unknown, |under| Role::of(&under.text).0);
        let is_no_amount = (Role::Ignore..=Role::Width).contains(&under) || under == Role::Group;
        is_no_amount && Role::of(&over.text).1.is_some_and(|unit| unit.class == Class::Mass)
    };
    !remarks::is_settings(upper)
        && !remarks::is_settings(lower)
        && (is_line(upper) || is_over_others && role::is_known(&upper.cells[0].text))
        && (is_line(lower) || is_numbered())
        && !upper.texts().eq(lower.texts())
        && !upper.cells.iter().any(is_title)
}

fn with_header<'a>(grid: &'a Grid, row: usize, lines: usize, given: &[Given]) -> Table<'a> {
    let (titles, rest) = grid.rows.split_at(row);
    let (header, rows) = rest.split_at(lines.min(rest.len()));
    let mut columns = BTreeMap::new();
    for cell in header.iter().flat_map(|line| &line.cells) {
        columns.insert(cell.column, Column::new(cell.column, Some(cell), cell.text.clone()));
    }
    if let [upper, lower] = header {
        for cell in &lower.cells {
            // A name stands over the blanks to its right too, as a merged cell does; a unit does not.
            let over = upper.cells
                [..upper.cells.partition_point(|over| over.column <= cell.column)]
                .last();
            let reaches = |over: &&Cell| {
                over.column == cell.column
                    || lower.get(over.column).is_some() && Unit::named(&over.text).is_none()
            };
            let Some(over) = over.filter(reaches) else { continue };
            let lines = if Unit::named(&over.text).is_some() { [cell, over] } else { [over, cell] };
            let both = Column::new(
                cell.column,
                Some(cell),
                format!("{} {}", lines[0].text, lines[1].text),
            );
            let next = over.column.saturating_add(1);
            let is_shared = upper.get(next).is_none() && lower.get(next).is_some();
            let is_vague = matches!(both.role, Role::Unknown | Role::Ignore | Role::Group);
            let stands_alone = (is_shared || !role::is_known(&over.text))
                && is_vague
                && Unit::named(&cell.text).is_none();
            if !stands_alone && !number::is_number(&cell.text) {
                columns.insert(cell.column, both);
            }
        }
    }
    let mut columns: Vec<Column> = columns.into_values().collect();
    columns.iter_mut().for_each(|column| obey(column, given));
    Table { titles, header, rows, columns, shape: Shape::Orders, ..Table::of_settings(grid) }
}

/// Whether a `--column` is about this column.
pub fn is_meant(given: &Given, column: &Column) -> bool {
    given.index() == Some(column.index)
        || column.name.is_some_and(|name| given.names(&name.text) || given.names(&column.title))
}

fn obey(column: &mut Column, given: &[Given]) {
    if let Some(given) = given.iter().rfind(|given| is_meant(given, column)) {
        (column.role, column.unit) = (given.role, given.unit.or(column.unit));
        (column.is_given, column.unit_is_given) = (true, given.unit.is_some());
    }
}

fn doubt(table: &Table) -> Option<Doubt> {
    let count = |roles: &[&[Role]]| table.having(&roles.concat()).len();
    let counts = count(&[COUNTS, &[Role::Set]]);
    let (numbers, reels) = (count(&[&[Role::Number]]), count(&[WIDTHS, &[Role::Reel]]));
    let either = count(&[COUNTS, WIDTHS, &[Role::Set, Role::Reel]]);
    let amounts = count(&[AMOUNTS, &[Role::Min, Role::ReelLength, Role::Available]]);
    let stock =
        table.has(&[Role::JumboWidth]) && count(&[COUNTS, &[Role::Available, Role::Cost]]) > 0;
    // `Sets, 73, Rolls, 219` is a title: numbers that follow their names.
    let is_title = numbers * 2 == table.columns.len()
        && table.columns.chunks(2).all(|pair| pair[0].role != Role::Number);
    let is_bare_matrix = || {
        let below = table.rows.iter().take(3).find(|row| row.cells.iter().any(Cell::has_digit))?;
        let role = |cell: &Cell| table.at(cell.column).map(|column| column.role);
        let is_few =
            |cell: &Cell| cell.text.len() == 1 || cell.text.parse().is_ok_and(|n: u8| n <= 20);
        let mut under = below.cells.iter().filter(|cell| role(cell) == Some(Role::Number));
        let has_count =
            below.cells.iter().any(|cell| role(cell).is_none() && cell.starts_with_digit());
        Some(has_count && under.clone().next().is_some() && under.all(is_few))
    };
    let is_counted = || {
        let under = |at: usize| {
            table.rows.iter().take(5).filter_map(move |row| row.get(table.columns[at].index))
        };
        table
            .having(&[COUNTS, &[Role::Set]].concat())
            .into_iter()
            .flat_map(under)
            .any(Cell::has_digit)
    };
    match () {
        // A row of data with `rolls` for its unit has numbers and the name of a count too.
        () if numbers > 0 && counts > 0 && !is_counted() => None,
        () if counts > 0 && is_title => Some(Doubt::OneWidth),
        () if counts > 0 && (numbers > 1 || reels > 0 && either > 1) => Some(Doubt::Named),
        () if numbers == 0 && (stock || amounts > 0 && table.has(&[Role::Width])) => {
            Some(Doubt::Named)
        }
        () if numbers == 0 && count(&[&[Role::Reel]]) > 1 => Some(Doubt::Named),
        () if numbers > 1 && is_bare_matrix() == Some(true) => Some(Doubt::BareWidths),
        () => (counts > 0 && numbers == 1).then_some(Doubt::OneWidth),
    }
}

/// A count beside a list of reels needs no header.
fn headless<'a>(grid: &'a Grid, row: &Row, given: &[Given]) -> Option<Table<'a>> {
    let mut numeric = row.cells.iter().filter(|cell| cell.starts_with_digit());
    let (list, count) = match (numeric.next()?, numeric.next()?, numeric.next()) {
        (a, b, None) if reels::is_sum(&a.text) && number::is_number(&b.text) => (a, b),
        (a, b, None) if reels::is_sum(&b.text) && number::is_number(&a.text) => (b, a),
        _ => return None,
    };
    let data = grid.rows.iter().position(|row| {
        let pair = row.get(list.column).zip(row.get(count.column));
        pair.is_some_and(|(list, count)| list.starts_with_digit() || count.starts_with_digit())
    })?;
    let column =
        |(cell, role): (&Cell, _)| Column { role, ..Column::new(cell.column, None, String::new()) };
    let columns = [(count, Role::Sets), (list, Role::Pattern)].map(column).into();
    Some(Table { columns, doubt: Doubt::Absent, ..with_header(grid, data, 0, given) })
}

/// Gives each column its cells, and adds the columns that have no name.
fn gather(table: &mut Table, given: &[Given]) {
    let mut columns: BTreeMap<_, _> =
        table.columns.drain(..).map(|column| (column.index, column)).collect();
    let is_data = |row: &&Row| {
        let is_total =
            || remarks::total(row).is_some_and(|total| total.is_plain || row.figures() < 2);
        row.cells.len() > 1
            && row.figures() > 0
            && !table.repeats_header(row)
            && !is_total()
            && !remarks::is_settings(row)
    };
    for cell in table.rows.iter().filter(is_data).flat_map(|row| &row.cells) {
        let nameless = || {
            let mut column = Column::new(cell.column, None, String::new());
            obey(&mut column, given);
            column
        };
        columns.entry(cell.column).or_insert_with(nameless).cells.push(cell);
    }
    table.columns = columns.into_values().collect();
}
