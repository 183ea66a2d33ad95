//! A plan's own column of trim, used as a check on how its reels were read.

use super::grid::{Cell, Row};
use super::header::Header;
use super::notation::Notation;
use super::{number, role};
use crate::model::{Code, Fault, Plan, Run, limits};

/// Mills work out trim in many ways. Only where most rows agree with ours does one that differs
/// point to a reel that is missing or mistyped.
pub fn compare(header: &Header, rows: &[Row], plan: &Plan, notation: &Notation) -> Vec<Fault> {
    let is_trim = |name: &Cell| {
        let words = role::words(number::split_unit(name.text).0);
        matches!(words.as_slice(), [word] if role::among("trim waste", word))
    };
    let name = header.columns.iter().filter_map(|column| column.name).find(is_trim);
    let Some((name, jumbo_width)) = name.zip(notation.jumbo_width) else { return Vec::new() };
    let differs = |(cell, run): &(Cell, &Run)| {
        let trim = run.trim(jumbo_width).millionths().into();
        number::values(cell.text).is_some_and(|stated| !stated.contains(&trim))
    };
    let stated = rows.iter().zip(&plan.runs).filter_map(|(row, run)| {
        Some((row.get(name.place.column).filter(Cell::starts_with_digit)?, run))
    });
    let (different, same): (Vec<_>, Vec<_>) = stated.partition(differs);
    if different.len() >= same.len() {
        return Vec::new();
    }
    let warning = |(cell, run): (Cell, &Run)| {
        let trim = run.trim(jumbo_width);
        let cause = format_args!("is not the trim of its reels, which is {trim}; check the row");
        cell.fault(Code::TrimDiffers, cause)
    };
    different.into_iter().take(limits::FAULTS).map(warning).collect()
}
