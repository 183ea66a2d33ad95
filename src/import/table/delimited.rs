//! CSV and its relatives.
//!
//! The usual CSV readers let a stray quote swallow the rows after it without a word, and do not
//! see a quote that follows a space. Either would be a silent misread here.

use super::grid::{Grid, Place};
use super::header::{self, Header};

/// The rarer a character is inside a cell, the earlier it is tried.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', ' '];

#[derive(Debug, thiserror::Error)]
#[error(
    "row {0} opens a quote that is not closed where the cell ends; \
     close it, or write a quote inside a cell as two"
)]
pub struct OpenQuote(u32);

pub enum Split {
    Table(Grid),
    /// The first rows, which may show what the header lacks.
    NoHeader(Grid),
}

/// Splits `text`, whose lines end in `\n`, by the separator that shows the clearest header.
pub fn grid(text: &str) -> Result<Split, OpenQuote> {
    let first_line = text.lines().next().unwrap_or_default().trim_matches('"');
    let declared =
        first_line.strip_prefix("sep=").and_then(|rest| rest.chars().next()).filter(char::is_ascii);
    let found = || {
        let opening = &text[..text.floor_char_boundary(1 << 18)];
        let present = SEPARATORS.into_iter().filter(|&separator| opening.contains(separator));
        let ranked = present.filter_map(|separator| {
            let (start, _) = split(opening, separator, header::SEARCHED_ROWS * 2);
            Some((Header::find(&start)?.doubt, separator))
        });
        ranked.min_by_key(|&(doubt, _)| doubt).map(|(_, separator)| separator)
    };
    let Some(separator) = declared.or_else(found) else {
        let likeliest = SEPARATORS[..4].iter().find(|&&separator| text.contains(separator));
        return Ok(Split::NoHeader(
            split(text, *likeliest.unwrap_or(&','), header::SEARCHED_ROWS).0,
        ));
    };
    match split(text, separator, super::MOST_ROWS) {
        (grid, None) => Ok(Split::Table(grid)),
        (_, Some(open)) => Err(open),
    }
}

/// The grid as far as it could be read.
fn split(mut rest: &str, separator: char, most_rows: usize) -> (Grid, Option<OpenQuote>) {
    let mut grid = Grid::default();
    grid.separator = Some(separator);
    let mut place = Place { row: 1, column: 0 };
    while !rest.is_empty() && grid.rows(0).len() <= most_rows {
        rest = &rest[rest.bytes().take_while(|&byte| byte == b' ').count()..];
        if let Some(inside) = rest.strip_prefix('"') {
            let Some((field, after)) = quoted(inside, separator) else {
                return (grid, Some(OpenQuote(place.row)));
            };
            grid.push(place, &field.replace("\"\"", "\""), false);
            rest = after;
        } else {
            let end = rest.bytes().position(|byte| byte == b'\n' || byte == separator as u8);
            let (field, after) = rest.split_at(end.unwrap_or(rest.len()));
            grid.push(place, field, false);
            rest = after;
        }
        if let Some(after) = rest.strip_prefix('\n') {
            (rest, place) = (after, Place { row: place.row + 1, column: 0 });
        } else if let Some(after) = rest.strip_prefix(separator) {
            (rest, place.column) = (after, place.column + 1);
        }
    }
    (grid, None)
}

/// A quoted field and what follows it, given the text after the opening quote.
fn quoted(inside: &str, separator: char) -> Option<(&str, &str)> {
    let mut end = inside.find('"')?;
    while inside[end + 1..].starts_with('"') {
        end += 2 + inside[end + 2..].find('"')?;
    }
    let (field, after) = (&inside[..end], &inside[end + 1..]);
    let after = if separator == ' ' { after } else { after.trim_start_matches(' ') };
    // Two ditto marks, or a ditto mark and an inch mark, look like one cell with rows inside.
    let swallows_rows = field.starts_with([separator, '\n'])
        && field.split_once('\n').is_some_and(|(_, below)| below.contains(separator));
    let ends_here = after.is_empty() || after.starts_with([separator, '\n']);
    (ends_here && !swallows_rows).then_some((field, after))
}
