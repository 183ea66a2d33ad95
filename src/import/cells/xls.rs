//! An xls workbook of Excel 97 to 2003. calamine gives its values, and its records the rest.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use calamine::{Reader, SheetVisible, Xls};

use super::sheet::{Workbook, damaged, place};
use crate::model::{Fault, limits};

const BEGIN: u16 = 0x809;
const FORMAT: u16 = 0x41e;
const STYLE: u16 = 0xe0;
const ROW: u16 = 0x208;
const COLUMNS: u16 = 0x7d;
const SEVERAL_NUMBERS: u16 = 0xbd;
/// A formula, two kinds of number, two of text, and a truth value.
const CELLS: [u16; 6] = [0x6, 0x203, 0x27e, 0xfd, 0x204, 0x205];

pub fn read(bytes: &[u8]) -> Result<Workbook, Fault> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    let (mut book, mut stream) = (Workbook::default(), Vec::new());
    let part = file.open_stream("Workbook").map_err(damaged)?;
    part.take(limits::MESSAGE_BYTES as u64).read_to_end(&mut stream).map_err(damaged)?;
    // The text of each format, the format of each style, and each sheet's styles by cell.
    let (mut formats, mut styles, mut sheets) = (HashMap::new(), Vec::new(), Vec::new());
    let mut rest = stream.as_slice();
    while let Some((&[a, b, c, d], after)) = rest.split_first_chunk() {
        let (body, next) = after.split_at(after.len().min(u16::from_le_bytes([c, d]).into()));
        let words = |from: &[u8]| -> Vec<u16> {
            from.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect()
        };
        match (u16::from_le_bytes([a, b]), words(body).as_slice(), sheets.last_mut()) {
            (BEGIN, [_, 0x10, ..], _) => sheets.push(HashMap::new()),
            (FORMAT, &[id, _, _, ..], _) => {
                let narrow = || body[5..].iter().map(|&byte| u16::from(byte)).collect();
                let text = if body[4] & 1 == 1 { words(&body[5..]) } else { narrow() };
                formats.insert(id, String::from_utf16_lossy(&text));
            }
            (STYLE, &[_, format, ..], _) => styles.push(format),
            (ROW, &[_, _, _, _, _, _, flags, ..], _) => book.has_hidden_rows |= flags & 0x20 != 0,
            (COLUMNS, &[_, _, _, _, flags, ..], _) => book.has_hidden_columns |= flags & 1 != 0,
            // calamine makes room for every cell up to the farthest.
            (kind, &[_, 256..=u16::MAX, ..], _)
                if kind == SEVERAL_NUMBERS || CELLS.contains(&kind) =>
            {
                return Err(damaged("a cell is beyond column IV"));
            }
            (kind, &[row, first, ref cells @ ..], Some(sheet))
                if kind == SEVERAL_NUMBERS || CELLS.contains(&kind) =>
            {
                let cells = cells.chunks(if kind == SEVERAL_NUMBERS { 3 } else { usize::MAX });
                sheet.extend(
                    (first.into()..).zip(cells).map(|(n, cell)| ((row.into(), n), cell[0])),
                );
            }
            _ => {}
        }
        rest = next;
    }
    formats.extend(
        [(9, "0%"), (10, "0%"), (12, "?/?"), (13, "?/?")].map(|(id, text)| (id, text.into())),
    );
    let mut source: Xls<_> = Xls::new(Cursor::new(bytes)).map_err(damaged)?;
    let listed = source.sheets_metadata().to_vec();
    for (sheet, styled) in
        listed.iter().filter(|s| s.typ == calamine::SheetType::WorkSheet).zip(sheets)
    {
        book.add_sheet(&sheet.name, sheet.visible == SheetVisible::Visible);
        let range = source.worksheet_range(&sheet.name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let at: (u32, u32) = (top + row as u32, left + column as u32);
            let format =
                styled.get(&at).and_then(|&style| formats.get(styles.get(usize::from(style))?));
            book.push(place(at), value, format.map_or("", String::as_str))?;
        }
        let merged = source.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?;
        merged.iter().for_each(|cells| book.merge(cells));
    }
    Ok(book)
}
