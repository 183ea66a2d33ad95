//! The sheets of an xlsx workbook.

use std::fmt;
use std::io::{self, Cursor, Read};

use calamine::{
    DataRef, Dimensions, Reader, SheetType, SheetVisible, Xlsx, XlsxError,
    XlsxFormulaMetadata as Formula,
};

use super::grid::{Grid, Mark, Place};
use crate::model::{Code, limits};
use crate::validate::Excerpt;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the file is not a sound xlsx workbook ({}); save it again as xlsx or CSV", Excerpt(.0))]
    Damaged(String),
    #[error(
        "the workbook unpacks to more than the limit of 8 MiB a message; \
         save the plan's sheet on its own, or as CSV"
    )]
    TooLarge,
    #[error("the workbook has no sheet `{}`; give --sheet one of {}", Excerpt(.0), .1)]
    NoSuchSheet(String, Names),
}

/// Sheet names, for a message.
#[derive(Debug)]
pub struct Names(pub Vec<String>);

/// The sheet that is asked for, or else every sheet that is not hidden; and whether any sheet has
/// hidden rows.
pub fn grids(bytes: &[u8], wanted: Option<&str>) -> Result<(Vec<Grid>, bool), Error> {
    let parts = unpacked(bytes)?;
    let grids = std::panic::catch_unwind(|| sheets(bytes, wanted))
        .unwrap_or_else(|_| Err(Error::Damaged("its XML is malformed".into())))?;
    Ok((grids, has_hidden_rows(&String::from_utf8_lossy(&parts))))
}

/// calamine does not tell of them.
fn has_hidden_rows(xml: &str) -> bool {
    let mut tags = xml.split("<row ").skip(1).filter_map(|rest| rest.split('>').next());
    tags.any(|tag| tag.contains(r#"hidden="1""#) || tag.contains(r#"hidden="true""#))
}

/// An archive's stated sizes may be false, so its parts are really unpacked, up to the limit.
/// Pictures count too: a workbook's index can give any part the role of a sheet.
fn unpacked(bytes: &[u8]) -> Result<Vec<u8>, Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut room, mut parts) = (limits::MESSAGE_BYTES as u64, Vec::new());
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut part.take(room + 1), &mut parts).map_err(damaged)?;
        room = room.checked_sub(size).ok_or(Error::TooLarge)?;
    }
    Ok(parts)
}

fn sheets(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Grid>, Error> {
    let mut workbook: Xlsx<_> = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let chosen = sheets.filter(|sheet| match wanted {
        Some(name) => sheet.name.to_lowercase() == name.to_lowercase(),
        None => sheet.visible == SheetVisible::Visible,
    });
    let names: Vec<String> = chosen.map(|sheet| sheet.name.clone()).collect();
    if let Some(name) = wanted.filter(|_| names.is_empty()) {
        return Err(Error::NoSuchSheet(name.into(), Names(workbook.sheet_names())));
    }
    // Cells may share one long string, and sheets one part, so what is read has a limit too.
    let mut room = limits::MESSAGE_BYTES;
    names.into_iter().map(|name| sheet(&mut workbook, name, &mut room)).collect()
}

fn sheet(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    name: String,
    room: &mut usize,
) -> Result<Grid, Error> {
    let mut grid = Grid::default();
    let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged::<XlsxError>)?;
    let mut last = None;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let place = place_of(cell.pos);
        if last.replace(place) >= Some(place) {
            return Err(damaged("its cells are out of order"));
        }
        let size = grid.size();
        if matches!(&cell.formula, Some(Formula::Normal { formula }) if is_sum(formula)) {
            grid.marks.push((place, Mark::Sum));
        }
        match cell.value {
            DataRef::Int(number) => grid.push(place, &number.to_string(), true),
            DataRef::Float(number) => grid.push(place, &as_shown(number), true),
            DataRef::String(text) => grid.push(place, &text, false),
            DataRef::SharedString(text) => grid.push(place, text, false),
            DataRef::Bool(flag) => grid.push(place, &flag.to_string(), false),
            DataRef::Error(error) => no_value(&mut grid, place, &error.to_string()),
            DataRef::Empty if cell.formula.is_none() => {}
            DataRef::Empty => no_value(&mut grid, place, "#formula with no saved value"),
            _ => no_value(&mut grid, place, "#date"),
        }
        *room = room.checked_sub(grid.size() - size + 1).ok_or(Error::TooLarge)?;
    }
    drop(cells);
    let merged = workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?;
    let mark = |cells: &Dimensions| (place_of(cells.start), Mark::MergedTo(place_of(cells.end)));
    grid.marks.extend(merged.iter().filter(|cells| cells.start.1 <= cells.end.1).map(mark));
    grid.sheet = name;
    Ok(grid)
}

fn place_of((row, column): (u32, u32)) -> Place {
    Place { row: row.saturating_add(1), column }
}

fn no_value(grid: &mut Grid, place: Place, text: &str) {
    grid.push(place, text, false);
    grid.marks.push((place, Mark::NoValue));
}

fn is_sum(formula: &str) -> bool {
    formula.contains(['+', '*']) && !formula.contains(char::is_alphabetic)
}

/// A spreadsheet stores floats and shows 15 digits of them, so `=1.1*3` is 3.3 to its user.
fn as_shown(number: f64) -> String {
    format!("{number:.14e}").parse().unwrap_or(number).to_string()
}

fn damaged<E: fmt::Display>(error: E) -> Error {
    Error::Damaged(error.to_string())
}

impl Error {
    pub fn code(&self) -> Code {
        match self {
            Self::Damaged(_) | Self::NoSuchSheet(..) => Code::InvalidTable,
            Self::TooLarge => Code::LimitExceeded,
        }
    }
}

impl fmt::Display for Names {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.0.iter().take(20).map(|name| format!("`{}`", Excerpt(name)));
        formatter.write_str(&names.collect::<Vec<_>>().join(", "))
    }
}
