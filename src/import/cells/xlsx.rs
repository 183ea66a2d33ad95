//! An xlsx workbook.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Xlsx, XlsxFormulaMetadata as Formula};

use super::grid::Kind;
use super::sheet::{Workbook, damaged, place};
use crate::model::Fault;

/// `xml` is all its parts, for what calamine does not tell.
pub fn read(bytes: &[u8], xml: &str) -> Result<Workbook, Fault> {
    let mut source: Xlsx<_> = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut book = Workbook::default();
    (book.has_hidden_rows, book.has_hidden_columns) = (hides(xml, "<row "), hides(xml, "<col "));
    // A program that writes formulas stores 0 for each, and leaves the sums to a spreadsheet.
    let asks_for_sums = xml.contains(r#"fullCalcOnLoad="1""#);
    let was_calculated = xml.contains("<calcChain") || xml.contains("LibreOffice");
    for sheet in source.sheets_metadata().to_vec().iter().filter(|s| s.typ == SheetType::WorkSheet)
    {
        book.add_sheet(&sheet.name, sheet.visible == SheetVisible::Visible);
        let mut cells = source.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        let mut formulas = HashMap::new();
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            formulas
                .extend(cell.formula.map(|formula| (cell.pos, (formula, Data::from(cell.value)))));
        }
        drop(cells);
        let all_nought = formulas.values().all(|(_, value)| *value == Data::Float(0.0));
        let doubts_nought = asks_for_sums || all_nought && !was_calculated;
        let mut cells = source.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let (style, at) = (cells.styles().get(style), cell.get_position());
            let format = style.and_then(|style| style.number_format.as_ref());
            let (formula, value) = (formulas.get(&at), Data::from(cell.get_value().clone()));
            let has_none = value == Data::Empty || doubts_nought && value == Data::Float(0.0);
            let (value, kind) = match formula {
                Some(_) if has_none => (Data::String("#formula".into()), Some(Kind::Uncalculated)),
                Some((Formula::Normal { formula }, _)) if is_sum(formula) => {
                    (value, Some(Kind::Sum))
                }
                _ => (value, None),
            };
            let grid = book.push(place(at), &value, format.map_or("", |all| &all.format_code))?;
            if let Some(cell) = grid.cell_mut(place(at)) {
                cell.kind =
                    kind.filter(|&kind| kind != Kind::Sum || cell.is_typed()).unwrap_or(cell.kind);
                cell.is_struck_out =
                    style.and_then(|s| s.font.as_ref()).is_some_and(|f| f.strikethrough);
            }
        }
        drop(cells);
        let merged = source.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?;
        merged.iter().for_each(|cells| book.merge(cells));
    }
    Ok(book)
}

fn hides(xml: &str, tag: &str) -> bool {
    let mut tags = xml.split(tag).skip(1).filter_map(|rest| rest.split('>').next());
    tags.any(|tag| tag.contains(r#"hidden="1""#) || tag.contains(r#"hidden="true""#))
}

fn is_sum(formula: &str) -> bool {
    formula.contains(['+', '*']) && !formula.contains(char::is_alphabetic)
}
