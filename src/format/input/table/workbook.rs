//! The sheets of an xlsx workbook.

use std::fmt;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::grid::{Grid, Place};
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

/// The sheet that is asked for, or else every sheet that is not hidden.
pub fn grids(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Grid>, Error> {
    within_limit(bytes)?;
    std::panic::catch_unwind(|| sheets(bytes, wanted))
        .unwrap_or_else(|_| Err(Error::Damaged("its XML is malformed".into())))
}

/// An archive's stated sizes may be false, so its parts are really unpacked, up to the limit.
/// Pictures count too: a workbook's index can give any part the role of a sheet.
fn within_limit(bytes: &[u8]) -> Result<(), Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut room = limits::MESSAGE_BYTES as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or(Error::TooLarge)?;
    }
    Ok(())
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
        let place = Place { row: cell.pos.0.saturating_add(1), column: cell.pos.1 };
        if last.replace(place) >= Some(place) {
            return Err(damaged("its cells are out of order"));
        }
        let size = grid.size();
        match cell.value {
            DataRef::Int(number) => grid.push(place, &number.to_string(), true),
            DataRef::Float(number) => grid.push(place, &as_shown(number), true),
            DataRef::String(text) => grid.push(place, &text, false),
            DataRef::SharedString(text) => grid.push(place, text, false),
            DataRef::Bool(flag) => grid.push(place, &flag.to_string(), false),
            DataRef::Error(error) => grid.push(place, &error.to_string(), false),
            DataRef::Empty if cell.formula.is_none() => {}
            DataRef::Empty => grid.push(place, "#formula with no saved value", false),
            _ => grid.push(place, "#date", false),
        }
        *room = room.checked_sub(grid.size() - size + 1).ok_or(Error::TooLarge)?;
    }
    grid.sheet = name;
    Ok(grid)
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
