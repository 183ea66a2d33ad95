//! Telling a totals row from data.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::grid::{Cell, Row};
use super::layout::{Layout, Shape};
use super::number;
use super::role;

const TOTALS: &str = "total totals subtotal sum sums summe gesamt totaal totale totales summa \
    yhteensä итого всего 合计 合計";
/// These head a summary too, but are as likely to be the status of an order.
const SUMMARIES: &str = "average mean waste trim demand ordered required produced production";
const BESIDE: &str = "grand sub of all sets runs jumbos rolls reels qty quantity count width mm %";

#[derive(Clone, Copy)]
enum Word {
    Total,
    Summary,
    Beside,
}

static WORDS: LazyLock<HashMap<&str, Word>> = LazyLock::new(|| {
    let lists = [(TOTALS, Word::Total), (SUMMARIES, Word::Summary), (BESIDE, Word::Beside)];
    lists
        .into_iter()
        .flat_map(|(list, kind)| list.split(' ').map(move |word| (word, kind)))
        .collect()
});

/// A cell that calls its row a summary.
pub struct Label<'a> {
    pub cell: Cell<'a>,
    /// Whether it says `Total` or the like.
    pub is_plain: bool,
}

pub fn label(row: Row<'_>) -> Option<Label<'_>> {
    row.cells().filter(|cell| cell.text.len() < 40 && !cell.has_digit()).find_map(|cell| {
        let (mut is_plain, mut is_summary) = (false, false);
        for word in role::words(cell.text) {
            match WORDS.get(word.as_str()) {
                Some(Word::Total) => is_plain = true,
                Some(Word::Summary) => is_summary = true,
                Some(Word::Beside) => {}
                None => return ends_in_total(cell.text).then_some(Label { cell, is_plain: false }),
            }
        }
        (is_plain || is_summary).then_some(Label { cell, is_plain })
    })
}

/// A spreadsheet calls a group's subtotal `Acme Total`.
pub fn ends_in_total(text: &str) -> bool {
    text.ends_with(" Total")
}

/// Whether every number in `row` is the sum of its column over `above`, either plain or with
/// each cell taken as many times as its row's count.
pub fn adds_up(row: Row, above: &[(Row, u64)], layout: &Layout) -> bool {
    let is_sum = |cell: Cell| {
        let Some(stated) = number::values(cell.text) else { return false };
        let weighted = cell.place.column != layout.count;
        let parts = above.iter().filter_map(|&(row, count)| {
            Some((number::values(row.get(cell.place.column)?.text)?, i128::from(count)))
        });
        // Each way of reading the marks is tried, since these cells have no say in that.
        let mut sums = [0_i128; 4];
        for ([point, comma], count) in parts {
            let count = if weighted { count } else { 1 };
            let terms = [point, comma, point.saturating_mul(count), comma.saturating_mul(count)];
            sums = std::array::from_fn(|way| sums[way].saturating_add(terms[way]));
        }
        stated.iter().any(|value| sums.contains(value))
    };
    let is_list =
        |cell: &Cell| matches!(layout.shape, Shape::List) && cell.place.column != layout.count;
    let mut cells = row.cells().filter(|cell| layout.reads(cell.place.column)).peekable();
    cells.peek().is_some() && cells.all(|cell| !is_list(&cell) && is_sum(cell))
}
