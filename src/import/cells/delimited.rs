//! CSV and its relatives.
//!
//! The usual CSV readers let a stray quote swallow the rows after it without a word, and do not
//! see a quote that follows a space. Either would be a silent misread here.

use super::grid::{Grid, Kind, Place};

/// The rarer a character is inside a cell, the earlier it is tried.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', ' '];
/// Stands for the runs of spaces that line up the columns of a printed list.
const GAP: char = '\u{1f}';
/// Enough to find a header, and to see what stands under it.
const TRIED_ROWS: usize = 200;

#[derive(Debug, thiserror::Error)]
#[error(
    "row {0} opens a quote that is not closed where the cell ends; \
     close it, or write a quote inside a cell as two"
)]
pub struct OpenQuote(u32);

/// Splits `text` by the separator whose first rows leave the least `doubt` of a header.
pub fn grid<D: Ord>(
    text: &str,
    most_rows: usize,
    doubt: impl Fn(Grid) -> Option<D>,
) -> Result<Grid, OpenQuote> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let first_line = text.lines().next().unwrap_or_default().trim_matches('"');
    let declared =
        first_line.strip_prefix("sep=").and_then(|rest| rest.chars().next()).filter(char::is_ascii);
    let opening = &text[..text.floor_char_boundary(1 << 18)];
    let present = || SEPARATORS.into_iter().filter(|&separator| opening.contains(separator));
    let ranked = present()
        .chain(opening.contains("  ").then_some(GAP))
        .filter_map(|separator| Some((doubt(split(opening, separator, TRIED_ROWS).0)?, separator)));
    let Some(separator) = declared.or_else(|| Some(ranked.min_by(|a, b| a.0.cmp(&b.0))?.1)) else {
        let lines = |&mark: &char| opening.lines().filter(|line| line.contains(mark)).count();
        let commonest = present().filter(|&mark| mark != ' ').rev().max_by_key(lines);
        return Ok(split(opening, commonest.unwrap_or(','), TRIED_ROWS).0);
    };
    let (grid, open) = split(&text, separator, most_rows);
    open.map_or(Ok(grid), Err)
}

/// Whether cells are parted by spaces, which cannot mark a blank one.
pub fn is_spaced(grid: &Grid) -> bool {
    matches!(grid.separator, Some(' ' | GAP))
}

/// The grid as far as it could be read.
fn split(text: &str, separator: char, most_rows: usize) -> (Grid, Option<OpenQuote>) {
    let close_up = |line: &str| {
        let cells = line.split("  ").map(str::trim).filter(|cell| !cell.is_empty());
        cells.collect::<Vec<_>>().join(&GAP.to_string()) + "\n"
    };
    let closed_up = (separator == GAP).then(|| text.lines().map(close_up).collect::<String>());
    let mut rest = closed_up.as_deref().unwrap_or(text);
    let mut grid = Grid { separator: Some(separator), ..Grid::default() };
    let mut place = Place { row: 1, column: 0 };
    while !rest.is_empty() && grid.rows.len() <= most_rows {
        rest = &rest[rest.bytes().take_while(|&byte| byte == b' ').count()..];
        if let Some(inside) = rest.strip_prefix('"') {
            let Some((field, after)) = quoted(inside, separator) else {
                return (grid, Some(OpenQuote(place.row)));
            };
            grid.push(place, &field.replace("\"\"", "\""), Kind::Text);
            rest = after;
        } else {
            let end = rest.bytes().position(|byte| byte == b'\n' || byte == separator as u8);
            let (field, after) = rest.split_at(end.unwrap_or(rest.len()));
            // Exports write `="0010"` to keep a spreadsheet from dropping the zeros.
            let guarded = field.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
            grid.push(place, guarded.unwrap_or(field), Kind::Text);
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
