//! Plans and order lists as spreadsheets hold them.
//!
//! Text or a workbook becomes a [`Grid`]; its header gives a [`Layout`]; its rows then give the
//! job. Whatever could be read in two ways is settled by the rest of the file or refused.

mod columns;
mod delimited;
mod entry;
mod flaw;
mod grid;
mod header;
mod layout;
mod notation;
mod number;
mod reels;
mod role;
mod rows;
mod settings;
mod totals;
mod trim;
mod workbook;

pub use notation::{DecimalMark, Repeat, is_plausible};

use super::Hints;
use crate::format::job::Draft;
use crate::model::{Code, Fault, limits};
use crate::validate::Excerpt;
use entry::Entries;
use grid::Grid;
use header::Header;
use layout::Layout;
use notation::Notation;

/// A longer table is refused unread. This leaves room for a subtotal under every order.
const MOST_ROWS: usize = 2 * limits::ORDERS + header::SEARCHED_ROWS;
const NO_HEADER: &str = "no table was found; it needs a header that names a count and the reels \
    (such as `Sets, Reel 1, Reel 2`), or a width and a quantity (`Width, Quantity`)";

pub fn from_text(text: &str, encoding_is_guessed: bool, hints: &Hints) -> Draft {
    let unix = text.contains('\r').then(|| text.replace("\r\n", "\n").replace('\r', "\n"));
    let mut draft = match delimited::grid(unix.as_deref().unwrap_or(text)) {
        Ok(grid) => read(&grid, hints),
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
    let mut sheets = match workbook::grids(bytes, hints.sheet.as_deref()) {
        Ok(sheets) => sheets,
        Err(error) => return Draft::refused(error.code(), error),
    };
    sheets.retain(|sheet| Header::find(sheet).is_some());
    match sheets.as_slice() {
        [] => Draft::refused(Code::UnknownFormat, NO_HEADER),
        [sheet] => read(sheet, hints),
        several => {
            let names = workbook::Names(several.iter().map(|grid| grid.sheet.clone()).collect());
            let message = format_args!("the sheets {names} each hold a table; choose with --sheet");
            Draft::refused(Code::AmbiguousTable, message)
        }
    }
}

fn read(grid: &Grid, hints: &Hints) -> Draft {
    if grid.rows(0).len() > MOST_ROWS {
        let (patterns, orders) = (limits::PATTERNS, limits::ORDERS);
        let message = format_args!(
            "the table is above the limit of {patterns} patterns or {orders} orders; split it"
        );
        return Draft::refused(Code::LimitExceeded, message);
    }
    let Some(header) = Header::find(grid) else {
        return Draft::refused(Code::UnknownFormat, NO_HEADER);
    };
    let layout = match Layout::of(grid, &header) {
        Ok(layout) => layout,
        Err(fault) => {
            let mut draft = Draft::default();
            draft.faults.push(fault);
            return draft;
        }
    };
    // A late cell can settle how an early one is written, which calls for another reading.
    let mut notation = Notation::new(hints, grid.is_comma_separated());
    loop {
        let mut draft = Draft { is_whole: true, ..Draft::default() };
        settings::read(grid, &header, hints, &mut notation, &mut draft);
        let entries = Entries::new(grid, &header, &layout, &mut notation, &mut draft);
        rows::read(grid, entries, &mut draft);
        if !notation.settle() {
            return draft;
        }
    }
}
