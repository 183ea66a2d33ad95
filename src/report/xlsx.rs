//! A workbook that `reduce` reads back whole.

use rust_xlsxwriter::{Format, FormatAlign, Workbook, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use super::digest;
use super::records::{self, Row};
use super::table::{Cell, Table};
use super::view::Report;
use crate::model::Width;

/// A spreadsheet keeps no more digits of a number, so a longer one is written as text.
const DIGITS: usize = 15;
/// In characters: a column's margins, its most, and what a printed page holds in legible type.
const PADDING: usize = 3;
const WIDEST_COLUMN: usize = 80;
const PAGE: usize = 190;
const HEAD: &str = "#d5dae1";

pub fn xlsx(report: &Report) -> Result<Vec<u8>, XlsxError> {
    let numbered = records::rows(report).column("run", |row| row.cut.number);
    let runs = records::runs(report, numbered, "sets", Cell::Reel).column("weight_kg", Row::kg);
    let runs = records::each_knife(report, runs, "knife", |row, knife| {
        let cell = if knife.is_moved && row.is_set_up { Cell::Moved } else { Cell::Width };
        cell(knife.position)
    });
    let mut settings = vec![("job_id", report.result.job_id().into())];
    settings.extend(records::rules(report, unmistakable));
    let mut tables: Vec<_> =
        runs.finish().into_iter().chain(records::rest(report, settings)).collect();
    // The summary follows the cutting sheet and the orders.
    let place = tables.len().min(1 + usize::from(!report.job.orders.is_empty()));
    tables.splice(place..place, digest::summary(report));
    tables.extend(digest::alternatives(report));

    let mut workbook = Workbook::new();
    for table in &tables {
        let sheet = workbook.add_worksheet().set_name(table.name)?;
        write(report, sheet, table)?;
        let (texts, mut all) = (table.texts(|width| report.width(width)), 0);
        for column in 0..table.heads.len() {
            let longest = texts.iter().map(|row| row[column].width()).max().unwrap_or(0);
            let size = (longest + PADDING).min(WIDEST_COLUMN);
            sheet.set_column_width(column as u16, size as f64)?;
            all += size;
        }
        sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?.set_repeat_columns(0, 0)?;
        sheet.set_landscape().set_print_fit_to_pages(all.div_ceil(PAGE) as u16, 0);
        sheet.set_print_gridlines(true).set_footer("&L&F: &A&R&P / &N");
    }
    workbook.save_to_buffer()
}

/// In a text cell `1.125` could be taken for thousands, so it gets another zero.
fn unmistakable(width: &Width) -> String {
    let text = width.to_string();
    if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) {
        text + "0"
    } else {
        text
    }
}

fn write(report: &Report, sheet: &mut Worksheet, table: &Table) -> Result<(), XlsxError> {
    for (column, head) in (0..).zip(&table.heads) {
        let plain = match table.is_text(column.into()) {
            true => Format::new().set_align(FormatAlign::Left).set_indent(1),
            false => Format::new().set_align(FormatAlign::Right),
        };
        let (first, rest) = head.split_at(1);
        let head = first.to_uppercase() + &rest.replace('_', " ");
        let bold = plain.clone().set_bold().set_background_color(HEAD);
        sheet.write_string_with_format(0, column, head, &bold)?;
        for (row, cells) in (1..).zip(&table.rows) {
            let (cell, format) = (&cells[usize::from(column)], plain.clone());
            let (text, format) = match *cell {
                Cell::Blank => continue,
                // This format keeps it text when someone edits the cell.
                Cell::Text(ref text) => (text.clone(), format.set_num_format("@")),
                Cell::Number(ref number) => (number.clone(), format),
                Cell::Width(width) | Cell::Reel(width) | Cell::Moved(width) => {
                    let format = match cell {
                        Cell::Reel(_) => format.set_background_color(report.palette.of(width)),
                        Cell::Moved(_) => format.set_bold(),
                        _ => format,
                    };
                    let digits = if report.is_fraction(width) { "# ?/??" } else { "General" };
                    (width.to_string(), format.set_num_format(digits))
                }
            };
            let may_be_number = !matches!(cell, Cell::Text(_)) && text.len() <= DIGITS;
            match text.parse::<f64>().ok().filter(|_| may_be_number) {
                Some(number) => sheet.write_number_with_format(row, column, number, &format)?,
                None => sheet.write_string_with_format(row, column, text, &format)?,
            };
        }
    }
    Ok(())
}
