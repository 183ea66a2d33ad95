//! Plans and order lists as spreadsheets hold them.
//!
//! Text or a workbook becomes a [`Grid`]; its header gives a [`Layout`]; its rows then give the
//! job. Whatever could be read in two ways is settled by the rest of the file or refused.

mod columns;
mod delimited;
mod doubts;
mod entry;
mod flaw;
mod grid;
mod header;
mod layout;
mod notation;
mod number;
mod pairs;
mod reels;
mod role;
mod rows;
mod settings;
mod totals;
mod traps;
mod trim;
mod workbook;

pub use notation::{DecimalMark, Repeat, is_plausible};

use super::Hints;
use crate::model::{Code, Fault, limits};
use crate::validate::Excerpt;
use crate::wire::job::Draft;
use columns::Columns;
use delimited::Split;
use entry::Entries;
use grid::{Grid, Row};
use header::Header;
use layout::Layout;
use notation::Notation;
use workbook::Names;

/// A longer table is refused unread. This leaves room for a subtotal under every order.
const MOST_ROWS: usize = 2 * limits::ORDERS + header::SEARCHED_ROWS;

pub fn from_text(text: &str, encoding_is_guessed: bool, hints: &Hints) -> Draft {
    let unix = text.contains('\r').then(|| text.replace("\r\n", "\n").replace('\r', "\n"));
    let mut draft = match delimited::grid(unix.as_deref().unwrap_or(text)) {
        Ok(Split::Table(grid)) => read(&grid, hints),
        Ok(Split::NoHeader(opening)) => no_table(&[&opening]),
        Err(error) => Draft::refused(Code::InvalidTable, error),
    };
    let ids = draft.job.orders.iter().filter_map(|order| Some(&order.id.as_ref()?.0));
    let guessed = ids.chain(&draft.labels.unit).find(|label| !label.is_ascii());
    if let Some(label) = guessed.filter(|_| encoding_is_guessed) {
        let message = format!(
            "the file is not valid UTF-8, so text such as `{}` is a guess from windows-1252; \
             if that is wrong, give --encoding",
            Excerpt(label)
        );
        draft.warnings.push(Fault::new(Code::EncodingGuessed, "", message));
    }
    draft
}

pub fn from_workbook(bytes: &[u8], hints: &Hints) -> Draft {
    let (sheets, has_hidden_rows) = match workbook::grids(bytes, hints.sheet.as_deref()) {
        Ok(read) => read,
        Err(error) => return Draft::refused(error.code(), error),
    };
    let names = |sheets: &[&Grid]| Names(sheets.iter().map(|grid| grid.sheet.clone()).collect());
    let (tables, mut others): (Vec<_>, Vec<_>) =
        sheets.iter().partition(|sheet| Header::find(sheet).is_some());
    let mut draft = match tables.as_slice() {
        [] => return no_table(&others),
        [sheet] => read(sheet, hints),
        several => {
            let names = names(several);
            let message = format_args!("the sheets {names} each hold a table; choose with --sheet");
            return Draft::refused(Code::AmbiguousTable, message);
        }
    };
    let mut warn = |message| draft.warnings.push(Fault::new(Code::IgnoredInTable, "", message));
    others.retain(|sheet| sheet.rows(0).flat_map(Row::cells).any(|cell| cell.is_typed));
    if !others.is_empty() {
        let (read, others) = (names(&tables), names(&others));
        warn(format!(
            "only the sheet {read} was read, and not the numbers on {others}; \
             give machine rules as flags, and --sheet to confirm the choice"
        ));
    }
    if has_hidden_rows {
        warn(
            "the workbook has hidden rows, which are read like any other; \
              delete those that should not be cut"
                .into(),
        );
    }
    draft
}

fn no_table(grids: &[&Grid]) -> Draft {
    let message = "no table was found; it needs a header that names a count and the reels \
        (such as `Sets, Reel 1, Reel 2`), or a width and a quantity (`Width, Quantity`)";
    let nearest = grids.iter().find_map(|grid| Header::half_of_one(grid));
    nearest.map_or_else(|| Draft::refused(Code::UnknownFormat, message), refused_for)
}

fn refused_for(fault: Fault) -> Draft {
    let mut draft = Draft::default();
    draft.faults.push(fault);
    draft
}

fn read(grid: &Grid, hints: &Hints) -> Draft {
    if grid.rows(0).len() > MOST_ROWS {
        let (patterns, orders) = (limits::PATTERNS, limits::ORDERS);
        let message = format_args!(
            "the table is above the limit of {patterns} patterns or {orders} orders; split it"
        );
        return Draft::refused(Code::LimitExceeded, message);
    }
    let Some(header) = Header::find(grid) else { return no_table(&[grid]) };
    let columns = Columns { grid, header: &header };
    let trusted = |layout| traps::first(&columns, &layout).map_or(Ok(layout), Err);
    let layout = match Layout::of(&columns).and_then(trusted) {
        Ok(layout) => layout,
        Err(fault) => return refused_for(fault),
    };
    // A late cell can settle how an early one is written, which calls for another reading.
    let mut notation = Notation::new(hints, grid.is_comma_separated());
    loop {
        let mut draft = Draft { is_whole: true, ..Draft::default() };
        settings::read(grid, &header, hints, &mut notation, &mut draft);
        let entries = Entries::new(grid, &header, &layout, &mut notation, &mut draft);
        rows::read(grid, entries, &mut draft);
        if !notation.settle() {
            if let Some(fault) = traps::reels_as_count(&columns, &layout, &draft.job.plan) {
                draft.faults.push(fault);
            } else if draft.faults.is_empty() {
                draft.warnings.extend(doubts::all(&columns, &layout, &draft.job, &notation));
            }
            return draft;
        }
    }
}
