//! Which columns hold the reels.

use super::role::{COUNTS, Role, WIDTHS};
use super::table::{Column, Shape, Table};
use crate::import::text::vocabulary::Terms;
use crate::import::text::{number, reels};
use crate::model::{Code, Fault};

/// The shape, and where the reels are in `table.columns`. One width a row is taken for orders.
pub fn reels(table: &mut Table) -> Result<(Shape, Vec<usize>), Fault> {
    let [numbers, mut numbered, widths, sets] =
        [Role::Number, Role::Reel, Role::Width, Role::Sets].map(|role| table.having(&[role]));
    let columns = &table.columns;
    match numbered[..] {
        [only] if columns[only].is_given => return Ok((Shape::Reels, spread(table, only))),
        _ if numbered.iter().any(|&at| columns[at].is_given) => {
            return Ok((Shape::Reels, numbered));
        }
        [second, ..] => {
            // `Width, Width.1, Width.2` is how some tools tell repeated names apart.
            let is_first = |&&at: &&usize| {
                at < second && columns[second].title == format!("{}.1", columns[at].title)
            };
            numbered.splice(..0, widths.iter().find(is_first).copied());
            return by_number(table, numbered);
        }
        [] if !numbers.is_empty()
            && (widths.is_empty() || !sets.is_empty() || table.grid.is_turned) =>
        {
            return by_number(table, numbers);
        }
        [] => {}
    }
    if widths.len() > 1 && widths.iter().all(|&at| columns[at].title == columns[widths[0]].title) {
        return Ok((Shape::Reels, widths));
    }
    // One odd cell under `Width` is a fault of that cell, not a sign of a plan. Nor is `1380/80`
    // or `24x3`, which may give an order's grammage or core.
    let may_be_orders = |column: &Column| {
        column.role == Role::Width && !column.title.ends_with(['s', 'S']) && sets.is_empty()
    };
    let those = |among: &[usize], test: &dyn Fn(&Column) -> bool| -> Vec<usize> {
        among.iter().copied().filter(|&at| test(&columns[at])).collect()
    };
    let (candidates, all) = (table.having(WIDTHS), Vec::from_iter(0..columns.len()));
    let lists = those(&candidates, &|c| {
        c.texts().any(reels::is_list) && (!may_be_orders(c) || holds_sums(c))
    });
    if let Some(list) = table.only(&lists)? {
        return Ok((Shape::List, vec![list]));
    }
    let width = table.only(&widths)?;
    // `Width, Qty` over `1,380,22` is a broken order list, not a pattern of two reels.
    let is_counted = |&&at: &&usize| {
        table.having(&[COUNTS, &[Role::Set]].concat()).iter().any(|&count| count != at)
    };
    let may_spread = those(&candidates, &|column| column.is_numeric() && !may_be_orders(column));
    if let Some(all) =
        may_spread.iter().filter(is_counted).map(|&at| spread(table, at)).find(|all| all.len() > 1)
    {
        return Ok((Shape::Reels, all));
    }
    let sums = those(&all, &|column| {
        !sets.is_empty() && column.role != Role::Id && !column.is_given && holds_sums(column)
    });
    // Cells such as `600 400`, or patterns of one reel. Beside unread numbers they are labels,
    // and so are plain numbers under `Pattern`.
    let is_label = |column: &Column| {
        let is_plain =
            column.role == Role::Pattern && !column.texts().any(|text| text.contains(' '));
        column.numbers_rows() || is_plain && !column.is_given
    };
    let plain = those(&candidates, &|column| column.is_numeric() && !is_label(column));
    match (&sums[..], width, plain.first()) {
        ([_], ..) => Ok((Shape::List, sums)),
        (_, Some(width), _) => Ok((Shape::Orders, vec![width])),
        (.., Some(&list)) if !columns.iter().any(has_unread_numbers) => {
            Ok((Shape::List, vec![list]))
        }
        _ => {
            Err(table.lacks("the reels", "--column reel=HEADER for each, or --column width=HEADER"))
        }
    }
}

pub fn has_unread_numbers(column: &Column) -> bool {
    column.role == Role::Unknown && column.texts().any(number::is_number) && !column.numbers_rows()
}

/// Whether most cells are lists, and some have a `+`.
fn holds_sums(column: &Column) -> bool {
    let mut lists = column.texts().filter(|text| reels::is_list(text));
    lists.clone().count() * 2 > column.cells.len() && lists.any(|text| text.contains(['+', '@']))
}

/// `first` and the nameless columns after it, as under a merged header.
fn spread(table: &Table, first: usize) -> Vec<usize> {
    let continues = |pair: &&[Column]| {
        pair[1].index == pair[0].index + 1
            && pair[1].name.is_none()
            && !pair[1].is_given
            && pair[1].is_numeric()
    };
    (first..=first + table.columns[first..].windows(2).take_while(continues).count()).collect()
}

/// `1380` out of `Width 1380 mm`, and `2` out of `Reel 2 width`.
pub fn number_in<'c>(column: &'c Column) -> &'c str {
    let title = column.title.as_str();
    if number::is_number(title) { title } else { title.trim_matches(|c: char| !c.is_numeric()) }
}

/// Headers that count 1, 2, 3 are places in the pattern. Any others are widths.
fn by_number(table: &mut Table, reels: Vec<usize>) -> Result<(Shape, Vec<usize>), Fault> {
    let place = |&at: &usize| {
        let number = number_in(&table.columns[at]);
        if number.is_empty() {
            Some(0)
        } else {
            number.parse().ok().filter(|&n| n <= reels.len() + 1)
        }
    };
    let places = reels.iter().map(place).collect::<Option<Vec<usize>>>();
    let first = &table.columns[reels[0]];
    let Some(places) = places.filter(|_| !first.is_given) else {
        return Ok((Shape::Matrix, reels));
    };
    let is_few = |text: &str| text.parse().is_ok_and(|reels: u8| reels <= 9);
    if first.role == Role::Number && reels.iter().all(|&at| table.columns[at].texts().all(is_few)) {
        let cause = "could be a width or a place in the pattern; \
            give --column matrix={} for the first, or head the columns `Reel 1`, `Reel 2`";
        return Err(first.fault(Code::AmbiguousTable, cause));
    }
    let mut seen = vec![None; reels.len() + 2];
    for (&place, &at) in places.iter().zip(&reels) {
        table.only(&Vec::from_iter(seen[place].replace(at).into_iter().chain([at])))?;
        table.columns[at].place = place;
    }
    Ok((Shape::Reels, reels))
}

/// Gives each of `reels` the quantity beside it, as in `Width, Qty, Width, Qty`, if they have one.
pub fn pair_up(table: &mut Table, reels: &[usize]) -> Result<(), Fault> {
    let columns = &table.columns;
    let is_free =
        |at: usize| reels.binary_search(&at).is_err() && columns.get(at).is_some_and(may_multiply);
    let is_inside = |at| (reels[0]..reels[reels.len() - 1]).contains(&at);
    let is_sign = |&at: &usize| is_free(at) && (is_inside(at) || columns[at].role == Role::Times);
    let Some(sign) = (0..columns.len()).find(is_sign).map(|at| &columns[at]) else { return Ok(()) };
    let beside = |side: isize| -> Option<Vec<usize>> {
        let is_alike = |&at: &usize| is_free(at) && columns[at].role == sign.role;
        reels.iter().map(|reel| reel.checked_add_signed(side).filter(is_alike)).collect()
    };
    let ((Some(all), None) | (None, Some(all))) = (beside(-1), beside(1)) else {
        let cause = "may multiply a reel column, but it is not clear which; give every reel \
            column a quantity on one side, and --column sets=NUMBER for the count of jumbos";
        return Err(sign.fault(Code::AmbiguousTable, cause));
    };
    for (&reel, times) in reels.iter().zip(all) {
        table.columns[times].role = Role::Times;
        table.columns[reel].partner = Some(table.columns[times].index);
    }
    Ok(())
}

pub fn may_multiply(column: &Column) -> bool {
    matches!(column.role, Role::Quantity | Role::Times | Role::Rolls | Role::Reels)
        || !column.is_given && Terms::of(&column.title).is("no", "")
}
