//! What the cells of a column show, where its name is silent or could mean two things.

use std::collections::HashSet;

use super::role::{COUNTS, Role};
use super::table::{Column, Shape, Table};
use crate::import::text::number::{self, ONE};
use crate::import::text::unit::Class;
use crate::import::text::vocabulary::{NUMBER, Terms, means};
use crate::model::Code;

/// Above the widest paper machine in millimetres, so that a larger number names a jumbo.
const WIDEST_JUMBO: i128 = 15_000 * ONE;

/// What a status says of its row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Live,
    LeftOut,
    Optional,
    /// The row is a jumbo, and no order.
    Parent,
}

/// A note or a customer's name must say more than a status need, to leave its row out.
pub fn state(text: &str, role: Role) -> Option<State> {
    let (terms, beside) = (Terms::of(text), "state order status reel reels rolls width available");
    let is_status = role == Role::Status;
    match () {
        () if terms.is("cancelled held", beside) => Some(State::LeftOut),
        () if terms.is("optional", beside) => Some(State::Optional),
        () if role == Role::Ignore => None,
        () if terms.is("delivered", beside) => Some(State::LeftOut),
        () if is_status && terms.is("done", beside) => Some(State::LeftOut),
        () if is_status && terms.has("cancelled held") && !terms.has("not live") => {
            Some(State::LeftOut)
        }
        () if is_status && terms.is("jumbo", beside) => Some(State::Parent),
        () => terms.is("live", beside).then_some(State::Live),
    }
}

pub fn is_date(text: &str) -> bool {
    let parts = text.split([' ', 'T']).next().unwrap_or_default().split(['-', '/', '.']);
    text == "#date"
        || parts.clone().count() == 3 && parts.clone().all(|part| part.parse::<u16>().is_ok())
}

/// Whether a text names a kind of paper.
pub fn names_paper(text: &str) -> bool {
    let terms = Terms::of(text);
    let is_measured = |pair: &[&[&str]]| pair[0] == [NUMBER] && means(pair[1], "gsm um");
    terms.has("paper") || terms.0.windows(2).any(is_measured)
}

/// An item code less the width that it spells, in the table's unit or ten times that.
pub fn without_width(code: &str, width: &str) -> Option<String> {
    let digits: String =
        width.trim_end_matches(".0").chars().filter(char::is_ascii_digit).collect();
    let spellings = [width, &digits, digits.strip_suffix('0').unwrap_or(&digits)];
    let spelling =
        spellings.into_iter().find(|spelling| spelling.len() > 1 && code.contains(spelling))?;
    let (front, back) = code.rsplit_once(spelling)?;
    Some(
        [front, back.trim_start().trim_start_matches("mm")]
            .concat()
            .trim_matches(|c: char| !c.is_alphanumeric())
            .into(),
    )
}

/// Before the layout is known.
pub fn recast(table: &mut Table) {
    let has_counts =
        table.has(COUNTS) || table.has(&[Role::Open, Role::Weight, Role::Length, Role::Min]);
    let has_diameter = table.has(&[Role::Diameter]);
    for column in &mut table.columns {
        let is_percent = column.unit.is_some_and(|unit| unit.class == Class::Percent)
            || column.texts().any(|text| text.contains('%'));
        column.role = match column.role {
            Role::Jumbo if holds_widths(column) && table.shape == Shape::Orders => Role::JumboWidth,
            role if column.is_given => role,
            Role::Id
                if has_diameter
                    && column.title == "ID"
                    && column.index > 0
                    && column.texts().all(number::is_number)
                    && column.values() < 4 =>
            {
                Role::Core
            }
            Role::Unknown if !column.cells.is_empty() && column.texts().all(is_date) => {
                Role::Ignore
            }
            Role::Tolerance | Role::Under | Role::Over if !is_percent => Role::Unknown,
            Role::Cancelled | Role::Filler if column.texts().any(|text| flag(text).is_none()) => {
                Role::Unknown
            }
            Role::ReelLength if !has_counts && table.shape == Shape::Orders => Role::Length,
            role => role,
        };
    }
}

pub fn flag(text: &str) -> Option<bool> {
    let terms = Terms::of(text);
    let is_yes = text == "1" || is_date(text) || terms.is("yes locked optional cancelled", "");
    (is_yes || matches!(text, "0" | "-") || terms.is("not", "")).then_some(is_yes)
}

/// Serial numbers follow each other closely, and counts are small.
fn holds_widths(column: &Column) -> bool {
    let values = column.texts().map(|text| number::values(text).map(|both| both[0].max(both[1])));
    let Some(mut values) = values.collect::<Option<Vec<i128>>>() else { return false };
    values.sort_unstable();
    values.dedup();
    column.unit.is_some()
        || !Terms::of_name(&column.title).has("no id")
            && values.last().is_some_and(|widest| (40 * ONE..=WIDEST_JUMBO).contains(widest))
            && values
                .windows(2)
                .all(|pair| pair[1] - pair[0] > ONE && pair[1] < pair[0].saturating_mul(5))
}

/// Marks the columns that make groups, and warns of those that might.
pub fn find_groups(table: &mut Table) {
    let (height, width) = (table.height(), table.having(&[Role::Width, Role::Reel]));
    let has_ids = table.has(&[Role::Id]) && table.shape == Shape::Orders;
    let width = (width.len() == 1).then(|| table.columns[width[0]].index);
    let rest = |column: &Column| -> Option<HashSet<String>> {
        let pairs = table.rows.iter().filter_map(|row| row.get(column.index).zip(row.get(width?)));
        let pairs = pairs.filter(|(_, width)| width.starts_with_digit());
        let rest: Option<HashSet<_>> =
            pairs.map(|(code, width)| without_width(&code.text, &width.text)).collect();
        rest.filter(|rest| !rest.is_empty() && column.values() > 1)
    };
    let may_spell = |column: &Column| {
        matches!(column.role, Role::Group | Role::Code | Role::Item | Role::Unknown)
            && !column.title.eq_ignore_ascii_case("group")
    };
    let spelt: Vec<_> =
        table.columns.iter().map(|column| may_spell(column).then(|| rest(column))?).collect();
    let (mut first_row, any_spells) = (u32::MAX, spelt.iter().any(Option::is_some));
    table
        .columns
        .iter()
        .filter_map(|column| column.cells.first())
        .for_each(|cell| first_row = first_row.min(cell.place.row));
    let is_of_reels =
        |column: &Column| matches!(column.role, Role::Reel | Role::Number | Role::Times);
    for (column, rest) in
        table.columns.iter_mut().zip(spelt).filter(|(column, _)| !is_of_reels(column))
    {
        let has_blanks = !column.cells.is_empty() && column.cells.len() < height;
        let values =
            rest.as_ref().map_or_else(|| column.values(), HashSet::len) + usize::from(has_blanks);
        let is_item_number = any_spells
            && column.texts().all(|text| text.len() > 4 && text.parse::<u64>().is_ok())
            || values == height
                && height > 2
                && !column.spells_width
                && Terms::of_name(&column.title).has("code no id");
        let is_vague =
            matches!(column.role, Role::Code | Role::Item | Role::Unknown | Role::Status)
                || column.role == Role::Index && !column.rises();
        (column.spells_width, column.differs) = (rest.is_some(), values > 1);
        column.makes_groups = match column.role {
            Role::Group => column.is_given || !is_item_number,
            _ if is_vague && column.spells_width && 2 * values <= height => true,

            role => {
                role.is_measure()
                    || is_vague && column.texts().all(names_paper) && !column.cells.is_empty()
            }
        };
        let is_outline = column.cells.first().is_some_and(|cell| cell.place.row == first_row)
            && column.cells.windows(2).all(|pair| pair[0].text != pair[1].text);
        column.fills_down |=
            column.role == Role::JumboWidth || column.makes_groups && has_blanks && is_outline;
        let is_understood = match column.role {
            _ if column.makes_groups || column.numbers_rows() => true,
            Role::Group => values < 2,
            Role::Item => {
                values == height && !has_ids
                    || values == 1
                    || !column.texts().any(|text| text.contains(char::is_alphabetic))
            }
            _ if is_vague => {
                let is_figure = column.role == Role::Unknown
                    && column.texts().any(|text| {
                        number::is_number(text.trim_start_matches(['±', '+', '/', '-']))
                    });
                values < 2 && !is_figure
                    || column.texts().all(|text| state(text, column.role).is_some())
            }
            _ => true,
        };
        if !is_understood {
            let cause = "was not understood, and so not read; if rows that differ in it cannot \
                share \
                a jumbo give --column group={}, else its role or --column ignore={}";
            table.warnings.push(column.fault(Code::IgnoredInTable, cause));
        } else if column.makes_groups
            && column.fills_down
            && column.cells.iter().all(|cell| cell.merged_to.is_none())
        {
            let cause =
                "has blank cells, which were read as the one above; fill in those that differ";
            table.warnings.push(column.fault(Code::ReadAs, cause));
        }
    }
}
