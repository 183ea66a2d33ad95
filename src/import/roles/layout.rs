//! The shape of a table, and the role in which each of its columns is read.
//!
//! Afterwards the roles say what to read: a plan has `Sets` and `Reel`, `Pattern` or `Number`, with
//! `Set` for what ties its rows together; orders have `Width`, and their `amounts`.

pub use super::contents::{State, flag, is_date, names_paper, state, without_width};
pub use super::patterns::number_in;
use super::role::{AMOUNTS, COUNTS, Role, WIDTHS};
use super::table::{Column, Doubt, Shape, Table};
use super::{contents, patterns, units};
use crate::import::text::number::{self, ONE};
use crate::import::text::{reels, unit};
use crate::model::{Code, Fault};

/// A weight with no unit is taken for kilograms if any is this large; tonnes seldom are.
const MANY_KILOGRAMS: i128 = 1_000 * ONE;

/// A table that `is_alone` in its file is no list of jumbos: its `Deckle` is an order's width.
pub fn assign(table: &mut Table, is_alone: bool) -> Result<(), Fault> {
    // A column that is given leaves no room for another that is only guessed.
    let widths = [Role::Width, Role::Reel, Role::Number];
    let amounts = [&COUNTS[1..], AMOUNTS].concat();
    for kin in [
        &widths[..2],
        &amounts,
        &[Role::Sets],
        &[Role::Id],
        &[Role::Min],
        &[Role::Max],
        &[Role::JumboWidth],
    ] {
        let (given, guessed): (Vec<_>, Vec<_>) =
            table.having(kin).into_iter().partition(|&at| table.columns[at].is_given);
        let is_added = |&at: &usize| table.columns[at].role == Role::Reel;
        for at in guessed
            .into_iter()
            .filter(|at| !(given.is_empty() || is_added(at) && given.iter().all(is_added)))
            .collect::<Vec<_>>()
        {
            table.columns[at].role = Role::Ignore;
        }
    }
    if is_alone && !table.has(&[&widths[..], &[Role::Pattern, Role::Sets]].concat()) {
        table.recast(&[Role::JumboWidth], Role::Width);
    }
    units::assign(table);
    contents::recast(table);
    let is_stock = if table.has(&widths) {
        table.has(&[Role::Available]) && !table.has(&[COUNTS, AMOUNTS].concat())
    } else {
        table.has(&[Role::JumboWidth])
            && !table.has(&[Role::Pattern])
            && !table.columns.iter().any(|c| c.texts().any(reels::is_list))
    };
    match table.shape {
        Shape::Settings | Shape::Summary => return Ok(()),
        Shape::Groups => {}
        Shape::Orders if !is_stock => plan_or_orders(table)?,
        _ => jumbos(table)?,
    }
    contents::find_groups(table);
    Ok(())
}

fn jumbos(table: &mut Table) -> Result<(), Fault> {
    table.shape = Shape::Jumbos;
    table.recast(&[Role::Width], Role::JumboWidth);
    table.recast(COUNTS, Role::Available);
    table.recast(&[Role::Id, Role::Item], Role::Jumbo);
    table.recast(
        &[Role::Weight, Role::JumboWeight, Role::ReelLength, Role::Diameter],
        Role::Unknown,
    );
    table.only(&table.having(&[Role::Available]))?;
    let width = table.only(&table.having(&[Role::JumboWidth]))?;
    width.map(drop).ok_or_else(|| table.lacks("the jumbos' widths", "--column jumbo-width=HEADER"))
}

fn plan_or_orders(table: &mut Table) -> Result<(), Fault> {
    let (shape, reels) = patterns::reels(table)?;
    let height = table.height();
    let ties_rows = |&at: &usize| {
        let column = &table.columns[at];
        !column.cells.is_empty()
            && (column.is_given || column.role == Role::Pattern || column.values() < height)
    };
    let keys: Vec<usize> = table
        .having(&[Role::Pattern, Role::Set, Role::Jumbo])
        .into_iter()
        .filter(ties_rows)
        .collect();
    table.shape = if shape == Shape::Orders && !keys.is_empty() { Shape::Rows } else { shape };
    match table.shape {
        Shape::Orders => orders(table)?,
        Shape::Rows => by_rows(table, reels[0], &keys)?,
        _ => by_patterns(table, &reels)?,
    }
    // Numbers under a name that is not known may be reels under a mistyped one.
    for (at, column) in
        table.columns.iter().enumerate().filter(|(_, c)| patterns::has_unread_numbers(c))
    {
        let is_within = shape.is_plan() && (reels[0]..reels[reels.len() - 1]).contains(&at);
        let cause = match column.name {
            None if table.header.is_empty() && table.doubt == Doubt::Named => continue,
            None => {
                "has no header; quote a number that has a comma, or give --column ROLE={} or \
                    --column ignore={}"
            }
            _ if is_within || shape.is_plan() && column.title.contains(char::is_numeric) => {
                "is not a known header, but may stand over reels; \
                 give --column reel={} or --column ignore={}, or write it as the others are"
            }
            _ => continue,
        };
        return Err(column.fault(Code::AmbiguousTable, cause));
    }
    Ok(())
}

fn orders(table: &mut Table) -> Result<(), Fault> {
    let filled = |roles: &[Role]| -> Vec<usize> {
        let found = table.having(roles);
        found
            .iter()
            .copied()
            .filter(|&at| table.columns[at].is_numeric() || found.len() == 1)
            .collect()
    };
    let mut counts = filled(COUNTS);
    if let [sets] = counts[..]
        && table.columns[sets].role == Role::Sets
    {
        counts.extend((0..table.columns.len()).find(|&at| {
            let column = &table.columns[at];
            patterns::may_multiply(column) && column.is_numeric() && !column.rises()
        }));
    }
    let given = table
        .columns
        .iter()
        .position(|column| column.is_given && [COUNTS, AMOUNTS].concat().contains(&column.role));
    let (open, weights, lengths) =
        (filled(&[Role::Open]), filled(&[Role::Weight]), filled(&[Role::Length]));
    let first =
        [Vec::from_iter(given), open, counts, weights.clone(), lengths, filled(&[Role::Min])];
    let first = first.into_iter().find(|found| !found.is_empty()).unwrap_or_default();
    let first = table
        .only(&first)?
        .ok_or_else(|| table.lacks("the quantity", "--column quantity=HEADER"))?;
    let column = &mut table.columns[first];
    let is_bare = column.unit.is_none() && column.partner.is_none();
    let largest = column.texts().filter_map(number::values).flatten().max().unwrap_or(0);
    let note = match column.role {
        Role::Open => Some("was read as the quantity; give --column quantity=HEADER for another"),
        Role::Weight if is_bare && !column.is_given && largest < MANY_KILOGRAMS => {
            let cause = "is a weight with no unit; give --column tonnes={}, kg={} or pounds={}";
            return Err(column.fault(Code::AmbiguousTable, cause));
        }
        Role::Weight if is_bare => Some(
            "has no unit, and was read as kg; for another give --column tonnes={} or pounds={}",
        ),
        Role::Length if is_bare => {
            Some("has no unit, and was read as metres; for another give --column feet={}")
        }
        _ => None,
    };
    table
        .warnings
        .extend(note.filter(|_| !column.is_given).map(|note| column.fault(Code::ReadAs, note)));
    let usual = [(Role::Weight, unit::KG), (Role::Length, unit::METRE)]
        .into_iter()
        .find(|usual| usual.0 == column.role);
    column.unit = column.unit.or(usual.map(|usual| usual.1).filter(|_| is_bare));
    // A row with no count of reels may have a weight instead.
    let is_second = |&at: &usize| {
        COUNTS.contains(&table.columns[first].role) && table.columns[at].unit.is_some()
    };
    let amounts = [first].into_iter().chain(weights.into_iter().find(is_second));
    let amounts: Vec<_> = amounts.map(|at| (at, table.columns[at].role)).collect();
    // Their lengths in all may show that the reels of two orders differ.
    table.recast(&[Role::Length], Role::Unknown);
    table.recast(&[COUNTS, AMOUNTS, &[Role::Set]].concat(), Role::Ignore);
    table.recast(
        &[Role::Available, Role::Jumbo, Role::Times, Role::Number, Role::Locked],
        Role::Unknown,
    );
    for (at, role) in amounts {
        table.amounts.push(table.columns[at].index);
        table.columns[at].role = if role == Role::Sets { Role::Reels } else { role };
    }
    [Role::Min, Role::Max, Role::Tolerance, Role::Under, Role::Over]
        .iter()
        .try_for_each(|&role| table.only(&table.having(&[role])).map(drop))
}

/// A row a reel, or a row a width and how many of it.
fn by_rows(table: &mut Table, width: usize, keys: &[usize]) -> Result<(), Fault> {
    let times =
        table.only(&table.having(&[Role::Quantity, Role::Rolls, Role::Reels, Role::Times]))?;
    let sets = table.only(&table.having(&[Role::Sets]))?;
    if let (Some(times), None) = (times.map(|at| &table.columns[at]), sets) {
        let of_patterns = keys
            .iter()
            .all(|&at| table.columns[at].role != Role::Jumbo && !table.columns[at].is_given);
        let changes = times.cells.windows(2).filter(|pair| pair[0].text != pair[1].text).count();
        let is_steady =
            changes < table.columns[keys[0]].values() && times.texts().any(|text| text != "1");
        if of_patterns && times.role == Role::Quantity && !times.is_given && is_steady {
            let cause = "could count a pattern's jumbos, or its reels of one width; \
                give --column sets={} or --column times={}";
            return Err(times.fault(Code::AmbiguousTable, cause));
        }
    }
    let jumbo = table.having(&[Role::Jumbo]);
    plan_roles(table, sets, &[width], Role::Reel);
    for &at in keys {
        table.columns[at].role = if jumbo.contains(&at) { Role::Jumbo } else { Role::Set };
        table.columns[at].fills_down = true;
    }
    if let Some(times) = times {
        (table.columns[times].role, table.columns[width].partner) =
            (Role::Times, Some(table.columns[times].index));
    }
    Ok(())
}

fn by_patterns(table: &mut Table, reels: &[usize]) -> Result<(), Fault> {
    if table.shape == Shape::Reels {
        patterns::pair_up(table, reels)?;
    }
    let is_paired = |at: usize| {
        reels.iter().any(|&reel| table.columns[reel].partner == Some(table.columns[at].index))
    };
    if let Some(stray) = table.having(&[Role::Times]).into_iter().find(|&at| !is_paired(at)) {
        let cause = "has no reel column to multiply; head the pairs `Width 1, Qty 1`, or give \
            --column ignore={}";
        return Err(table.columns[stray].fault(Code::InvalidTable, cause));
    }
    let sets = sets(table, reels)?;
    let role = match table.shape {
        Shape::List => Role::Pattern,
        Shape::Matrix => Role::Number,
        _ => Role::Reel,
    };
    plan_roles(table, sets, reels, role);
    Ok(())
}

/// The count of a plan with a row a pattern. With none, each row is one jumbo.
fn sets(table: &mut Table, reels: &[usize]) -> Result<Option<usize>, Fault> {
    let is_label =
        |column: &Column| column.role == Role::Set && (column.rises() || !column.is_numeric());
    let is_free = |at: &usize| reels.binary_search(at).is_err() && !is_label(&table.columns[*at]);
    let is_bare = |&at: &usize| {
        table.columns[at].name.is_none() && patterns::has_unread_numbers(&table.columns[at])
    };
    let bare = table
        .having(&[Role::Unknown])
        .into_iter()
        .filter(|at| table.doubt == Doubt::BareWidths && is_bare(at));
    let ranks = [&[Role::Sets][..], &[Role::Quantity], &[Role::Rolls, Role::Set]]
        .map(|roles| table.having(roles).into_iter().filter(is_free).collect());
    let found: Vec<usize> = ranks
        .into_iter()
        .chain([bare.collect()])
        .find(|found: &Vec<_>| !found.is_empty())
        .unwrap_or_default();
    let Some(at) = table.only(&found)? else {
        let may_count = |column: &Column| {
            let is_figure = [Role::Unknown, Role::Set, Role::Jumbo, Role::Reels]
                .contains(&column.role)
                && column.texts().all(number::is_number);
            is_figure
                && column.is_numeric()
                && !column.numbers_rows()
                && !(column.role == Role::Jumbo && column.rises())
        };
        let is_weighed = table.has(&[Role::Weight, Role::Length]) && !table.has(&[Role::Jumbo]);
        // `Width, Qty, Width, Qty` alone may be two lists of orders, side by side.
        let may_be_orders =
            table.has(&[Role::Times]) && !table.has(&[Role::Jumbo, Role::Set, Role::Pattern]);
        if is_weighed
            || may_be_orders
            || table.shape == Shape::Matrix
            || table.columns.iter().any(may_count)
        {
            return Err(table.lacks(
                "the count of jumbos",
                "--column sets=HEADER, or --column ignore=HEADER if each row is one",
            ));
        }
        return Ok(None);
    };
    let count = &table.columns[at];
    // `Rolls` may count the reels of a pattern, and with no header any number passes for a count.
    let reels_in = |row: u32| {
        reels
            .iter()
            .filter(|&&at| {
                table.columns[at].cells.binary_search_by_key(&row, |cell| cell.place.row).is_ok()
            })
            .count()
    };
    let counts_reels = count.role == Role::Rolls
        && count.cells.len() > 1
        && count.cells.iter().all(|cell| cell.text.parse() == Ok(reels_in(cell.place.row)));
    let above = table.titles.last().filter(|row| {
        table.doubt == Doubt::Absent && row.get(table.columns[reels[0]].index).is_some()
    });
    let name = above.and_then(|row| row.get(count.index));
    let is_other = match name.map(|name| Role::of(&name.text).0) {
        Some(Role::Set) => count.rises(),
        None | Some(Role::Unknown | Role::Number) => {
            table.doubt == Doubt::Absent && count.numbers_rows() && count.cells.len() > 2
        }
        Some(role) => !COUNTS.contains(&role),
    };
    if counts_reels || is_other {
        let cause = "does not look like a count of jumbos; give --column sets=NUMBER for the \
            column that is";
        return Err(Column { name: name.or(count.name), ..count.clone() }
            .fault(Code::AmbiguousTable, cause));
    }
    Ok(Some(at))
}

fn plan_roles(table: &mut Table, sets: Option<usize>, reels: &[usize], role: Role) {
    if sets.is_none() && table.has(&[Role::Jumbo]) && table.shape != Shape::Rows {
        table.recast(&[Role::Weight], Role::JumboWeight);
    } else if sets.is_none() && !table.has(&[Role::Jumbo]) {
        let cause = "is in a plan with no count, so each pattern was read as one jumbo; \
            give --column sets=HEADER if there is one";
        table.warnings.push(table.columns[reels[0]].fault(Code::ReadAs, cause));
    }
    table.recast(&[COUNTS, AMOUNTS, WIDTHS, &[Role::Set, Role::Cost]].concat(), Role::Ignore);
    let of_orders = [Role::Min, Role::Max, Role::Tolerance, Role::Under, Role::Over, Role::Filler];
    table.recast(&[&of_orders[..], &[Role::Available, Role::Number]].concat(), Role::Unknown);
    reels.iter().for_each(|&at| table.columns[at].role = role);
    if let Some(sets) = sets {
        table.columns[sets].role = Role::Sets;
        table.amounts.push(table.columns[sets].index);
    }
}
