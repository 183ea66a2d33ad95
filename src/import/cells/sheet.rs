//! What the readers of all kinds of workbook share.

use std::fmt::Display;

use calamine::{Data, Dimensions};

use super::grid::{Grid, Kind, Place};
use crate::model::{Code, Fault, limits};
use crate::validate::Excerpt;

#[derive(Default)]
pub struct Workbook {
    /// Each with whether it is visible.
    pub sheets: Vec<(Grid, bool)>,
    pub has_hidden_rows: bool,
    pub has_hidden_columns: bool,
    /// Whether a number format shows fractions.
    pub has_fractions: bool,
    /// Cells may share one long string, and sheets one part, so what is read has a limit too.
    size: usize,
}

impl Workbook {
    pub fn add_sheet(&mut self, name: &str, is_visible: bool) {
        self.sheets.push((Grid { sheet: name.into(), ..Grid::default() }, is_visible));
    }

    /// Adds a cell to the last sheet, as its number `format` shows it. Gives the sheet.
    pub fn push(&mut self, place: Place, value: &Data, format: &str) -> Result<&mut Grid, Fault> {
        let (text, kind) = match *value {
            Data::Int(number) => (shown(number as f64, format), Kind::Number),
            Data::Float(number) => (shown(number, format), Kind::Number),
            Data::String(_) | Data::Bool(_) | Data::Empty => (value.to_string(), Kind::Text),
            Data::Error(_) => (value.to_string(), Kind::NoValue),
            _ => ("#date".into(), Kind::NoValue),
        };
        self.has_fractions |= kind == Kind::Number && format.contains("?/");
        self.size += text.len() + 1;
        let (grid, _) = self.sheets.last_mut().ok_or_else(|| damaged("a cell is on no sheet"))?;
        let last = grid.rows.last().and_then(|row| row.cells.last());
        if self.size > limits::MESSAGE_BYTES {
            return Err(too_large());
        } else if last.is_some_and(|last| last.place >= place) {
            return Err(damaged("its cells are out of order"));
        }
        grid.push(place, &text, kind);
        Ok(grid)
    }

    pub fn merge(&mut self, cells: &Dimensions) {
        let first = self.sheets.last_mut().and_then(|(grid, _)| grid.cell_mut(place(cells.start)));
        first.into_iter().for_each(|cell| cell.merged_to = Some(place(cells.end)));
    }
}

/// To the 15 digits of a spreadsheet, so that `=1.1*3` is 3.3, and with the unit that a format
/// such as `0.0" t"` writes after it.
fn shown(number: f64, format: &str) -> String {
    let format = format.split(';').next().unwrap_or_default();
    let (mut unit, mut is_quoted, mut before) = (String::new(), false, ' ');
    for character in format.chars() {
        match character {
            _ if before == '\\' && !is_quoted => unit.push(character),
            '"' => is_quoted = !is_quoted,
            _ if is_quoted || character == '%' => unit.push(character),
            '0' | '#' | '?' => unit.clear(),
            _ => {}
        }
        before = character;
    }
    let number =
        if format.ends_with('%') && !format.ends_with("\\%") { number * 100.0 } else { number };
    let number = format!("{number:.14e}").parse().unwrap_or(number);
    let is_unit = unit.contains(|c: char| c.is_alphabetic() || "%\"".contains(c));
    format!("{number} {}", if is_unit { unit.trim() } else { "" })
}

pub fn place((row, column): (u32, u32)) -> Place {
    Place { row: row.saturating_add(1), column }
}

pub fn damaged(cause: impl Display) -> Fault {
    let cause = Excerpt(&cause.to_string()).to_string();
    let message = format!(
        "the file is not a sound workbook ({cause}), or has a password; save it again as xlsx or \
            CSV"
    );
    Fault::new(Code::InvalidTable, "", message)
}

pub fn too_large() -> Fault {
    let message = "the workbook unpacks to more than the limit of 8 MiB a message; \
        save the plan's sheet on its own, or as CSV";
    Fault::new(Code::LimitExceeded, "", message)
}
