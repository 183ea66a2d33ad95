//! What a row may be, other than data: settings, a total, or the name of a table.

use super::role::Role;
use super::table::Shape;
use crate::import::cells::grid::{Cell, Row};
use crate::import::text::unit::Unit;
use crate::import::text::vocabulary::{self, Terms};

/// A name beside its value.
pub struct Setting<'a> {
    pub role: Role,
    pub unit: Option<Unit>,
    pub label: &'a Cell,
    pub value: Cell,
}

/// The settings of a row, and whether it holds nothing else.
pub fn settings(row: &Row) -> (Vec<Setting<'_>>, bool) {
    let (mut found, mut is_all, mut rest) = (Vec::new(), true, row.cells.as_slice());
    while let [label, after @ ..] = rest {
        let setting = setting(label, after);
        is_all &= setting.is_some();
        rest = &after[setting.as_ref().map_or(0, |&(_, cells)| cells)..];
        found.extend(setting.map(|(setting, _)| setting));
    }
    (found, is_all)
}

/// Whether a row among the data holds settings.
pub fn is_settings(row: &Row) -> bool {
    setting(&row.cells[0], &row.cells[1..]).is_some() && settings(row).1
}

/// With how many of the cells `after` it takes.
fn setting<'a>(label: &'a Cell, after: &[Cell]) -> Option<(Setting<'a>, usize)> {
    let text = Some(&label.text).filter(|text| text.len() < 80 && !label.starts_with_digit())?;
    let marked = text.split_once([':', '=', '：']).filter(|(_, value)| !value.is_empty());
    let unmarked =
        || {
            Some(text.split_at(
                text.rfind(|c: char| c.is_whitespace()).and(text.find(char::is_numeric))?,
            ))
        };
    let (name, value, mut taken) = match marked.or_else(unmarked) {
        Some((name, value)) => (name, Cell { text: value.trim().into(), ..label.clone() }, 0),
        None => (text.as_str(), after.first()?.clone(), 1),
    };
    // Most labels with a digit are orders' numbers, and `g/m2` is the only name that has one.
    if name.contains(|c: char| c.is_ascii_digit()) && !name.contains('/') {
        return None;
    }
    let (role, mut unit) = Role::of(name);
    let mut words = vocabulary::words(name);
    words.pop_if(|last| Unit::named(last).is_some_and(Unit::is_of_widths));
    let role = Role::with_key(&words.join("_")).filter(|&role| role >= Role::Kerf).unwrap_or(role);
    let is_value = match role {
        _ if role < Role::Tolerance => false,
        Role::Unit => Unit::named(&value.text).map_or(name == "unit", Unit::is_of_widths),
        Role::Group => {
            (taken == 1 || marked.is_some()) && Terms::of(name).is("grade group", "name code")
        }
        Role::JobId | Role::Objective => true,
        _ => value.text.trim_start_matches(['±', '+', '/', '-', ' ']).starts_with(char::is_numeric),
    };
    if let Some(next) = after.get(taken).and_then(|next| Unit::named(&next.text)) {
        (unit, taken) = (Some(next), taken + 1);
    }
    // `Deckles, 5600, 4600` must not pass for its first value alone.
    let has_more = after.get(taken).is_some_and(Cell::starts_with_digit);
    (is_value && !has_more).then_some((Setting { role, unit, label, value }, taken))
}

/// A cell that calls its row a summary.
pub struct Total<'a> {
    pub cell: &'a Cell,
    /// Whether it says `Total` or the like, and nothing that could be an order's name.
    pub is_plain: bool,
    /// `Acme Total`, or `Total KL135`.
    pub is_of_a_part: bool,
}

pub fn total(row: &Row) -> Option<Total<'_>> {
    let may_be = |cell: &&Cell| cell.text.len() < 60 && !cell.starts_with_digit();
    row.cells.iter().filter(may_be).find_map(|cell| {
        let terms = Terms::of(&cell.text);
        let beside =
            "all of sets jumbos rolls reels quantity width weight order mm kg t ton lb m %";
        let is_plain = terms.is("total", beside);
        let ends = [terms.0.first(), terms.0.last()];
        let is_of_a_part = !is_plain && ends.iter().flatten().any(|term| term.contains(&"total"));
        // These head a summary too, but are as likely to be the status of an order.
        let is_summary = terms.is("figure trim ordered", beside);
        (is_plain || is_of_a_part || is_summary).then_some(Total { cell, is_plain, is_of_a_part })
    })
}

/// What a sheet or a table of this name holds, if that is neither a plan nor orders.
pub fn topic(name: &str) -> Option<Shape> {
    let terms = Terms::of_name(name);
    let topics = [
        ("jumbos jumbo", Shape::Jumbos),
        ("groups", Shape::Groups),
        ("settings", Shape::Settings),
        ("summary", Shape::Summary),
    ];
    let beside = "available reel reels rolls width machine";
    topics.into_iter().find(|(words, _)| terms.is(words, beside)).map(|(_, shape)| shape)
}
