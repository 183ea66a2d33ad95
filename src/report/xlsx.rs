//! A workbook that `reduce` reads back whole.

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use super::records::{self, Row};
use super::safe::Plain;
use super::table::{Cell, Table};
use super::view::Report;
use super::{digest, words};

/// A spreadsheet keeps no more digits of a number, so a longer one is written as text.
const DIGITS: usize = 15;
/// In characters: a column's margins, its most, and what a printed page holds in legible type.
const PADDING: usize = 3;
const WIDEST_COLUMN: usize = 60;
const PAGE: usize = 190;
const RULE: &str = "#d5dae1";

pub fn xlsx(report: &Report) -> Result<Vec<u8>, XlsxError> {
    let numbered = records::rows(report).column("run", |row| row.cut.number);
    let runs = records::runs(report, numbered, "sets", Cell::Reel).column("weight_kg", Row::kg);
    let runs = records::each_knife(report, runs, "knife", |row, knife| {
        let cell = if knife.is_moved && row.is_set_up { Cell::Moved } else { Cell::Width };
        cell(knife.position)
    });
    let mut settings = vec![("job_id", report.result.job_id().into())];
    settings.extend(records::rules(report));
    let records = runs.finish().into_iter().chain(records::rest(report, settings));

    let mut sheets: Vec<Vec<Table>> = records.map(|table| vec![table]).collect();
    let summary = [
        digest::summary(report.reduction),
        digest::groups(report),
        digest::jumbos(report),
        notes(report),
    ];
    // It follows the cutting sheet and the orders.
    sheets.insert(
        1 + usize::from(!report.job.orders.is_empty()),
        summary.into_iter().flatten().collect(),
    );
    sheets.extend(digest::alternatives(report).map(|table| vec![table]));

    let mut workbook = Workbook::new();
    for tables in sheets {
        let sheet = workbook.add_worksheet().set_name(tables[0].name)?;
        let mut top = 0;
        for table in &tables {
            write(report, sheet, table, top)?;
            top += table.rows.len() as u32 + 2;
        }
        if tables.len() == 1 {
            sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?;
        }
        let sizes = sizes(report, &tables);
        for (column, &size) in (0..).zip(&sizes) {
            sheet.set_column_width(column, size as f64)?;
        }
        let pages = sizes.iter().sum::<usize>().div_ceil(PAGE) as u16;
        sheet.set_print_fit_to_pages(pages, 0).set_repeat_columns(0, 0)?;
        sheet.set_landscape().set_footer("&L&F: &A&R&P / &N");
    }
    workbook.save_to_buffer()
}

/// Of each column. A table of one column is left out: its text runs on over the cells beside it.
fn sizes(report: &Report, tables: &[Table]) -> Vec<usize> {
    let mut sizes = Vec::new();
    for table in tables.iter().filter(|table| table.heads.len() > 1) {
        sizes.resize(sizes.len().max(table.heads.len()), 0);
        for row in table.texts(|width| report.width(width)) {
            for (size, text) in sizes.iter_mut().zip(row) {
                *size = (text.width() + PADDING).clamp(*size, WIDEST_COLUMN);
            }
        }
    }
    sizes
}

fn notes(report: &Report) -> Option<Table> {
    let verdict = words::verdict(report.result, report.reduction);
    let warnings = report.result.warnings().iter().map(|warning| format!("Warning: {warning}"));
    let notes = [format!("{}: {verdict}.", words::title(report.result)), report.rules() + "."];
    let notes = notes.into_iter().chain(report.proofs()).chain(warnings);
    Table::of("Notes", notes).column("Notes", |note| Plain(note).to_string()).finish()
}

fn write(report: &Report, sheet: &mut Worksheet, table: &Table, top: u32) -> Result<(), XlsxError> {
    let ruled = Format::new().set_border_bottom(FormatBorder::Thin).set_border_bottom_color(RULE);
    for (column, head) in (0..).zip(&table.heads) {
        let plain = match table.is_text(column.into()) {
            true => ruled.clone().set_align(FormatAlign::Left).set_indent(1),
            false => ruled.clone().set_align(FormatAlign::Right),
        };
        let (first, rest) = head.split_at(head.len().min(1));
        let head = first.to_uppercase() + &rest.replace('_', " ");
        sheet.write_string_with_format(
            top,
            column,
            head,
            &plain.clone().set_bold().set_background_color(RULE),
        )?;
        for (row, cells) in (top + 1..).zip(&table.rows) {
            let format = plain.clone();
            let (text, format) = match cells[usize::from(column)] {
                Cell::Blank => (String::new(), format),
                // The text format keeps it text when someone edits the cell.
                Cell::Text(ref text) => {
                    sheet.write_string_with_format(
                        row,
                        column,
                        text,
                        &format.set_num_format("@"),
                    )?;
                    continue;
                }
                Cell::Number(ref number) => (number.clone(), format),
                ref cell @ (Cell::Width(width) | Cell::Reel(width) | Cell::Moved(width)) => {
                    let format = match cell {
                        Cell::Reel(_) => format.set_background_color(report.palette.of(width)),
                        Cell::Moved(_) => format.set_bold(),
                        _ => format,
                    };
                    let digits = if report.is_fraction(width) { "# ?/??" } else { "General" };
                    (width.to_string(), format.set_num_format(digits))
                }
            };
            match text.parse::<f64>().ok().filter(|_| text.len() <= DIGITS) {
                Some(number) => sheet.write_number_with_format(row, column, number, &format)?,
                None => sheet.write_string_with_format(row, column, text, &format)?,
            };
        }
    }
    Ok(())
}
