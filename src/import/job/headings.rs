//! Rows of text among the data, and what they say of the rows below them.

use super::entry::read_cells;
use crate::import::cells::grid::{Cell, Row};
use crate::import::roles::layout::{self, State, names_paper};
use crate::import::roles::role::Role;
use crate::import::roles::table::{Shape, Table};
use crate::import::text::flaw::Flaw;
use crate::import::text::vocabulary::{Terms, UNKNOWN};
use crate::import::text::{number, reels};
use crate::model::{Code, Fault};

#[derive(Default)]
pub struct Headings<'a> {
    pub make_groups: bool,
    /// The remarks since the last row of data.
    pub remarks: Vec<&'a Row>,
    /// The headings so far that made groups.
    pub names: Vec<String>,
    pub state: Option<State>,
    pub warnings: Vec<Fault>,
}

/// A heading, a row of units, or a footer. Below the `first` row of data, words in two columns that
/// are read are a fault.
pub fn is_remark(table: &Table, row: &Row, is_first: bool) -> bool {
    let has_letters = |text: &str| text.contains(char::is_alphabetic);
    let is_sentence = |text| has_letters(text) && !number::is_number(text) && !reels::is_list(text);
    let texts = || read_cells(table, row).map(|cell| cell.text.as_str());
    let has_errors = || texts().any(|text| text.starts_with('#'));
    let words = || texts().filter(|text| has_letters(text) || text.starts_with('#')).count();
    let is_figure =
        |text: &str| text.contains(char::is_numeric) && !(has_letters(text) && names_paper(text));
    let is_note = || words() < 2 || texts().any(names_paper) || is_first && !has_errors();
    !texts().any(is_figure) && is_note() || row.cells.len() == 1 && row.texts().all(is_sentence)
}

pub fn passed_over(cell: &Cell) -> Fault {
    let cause = "is in a row with no count and no width, which was passed over; \
        fill them in if it should be cut";
    cell.fault(Code::IgnoredInTable, cause)
}

impl Headings<'_> {
    /// Heeds the remarks above a row of data, and names the group that they start, if they do.
    pub fn heed(&mut self, table: &Table, is_first: bool) -> Result<Option<String>, Fault> {
        let remarks = std::mem::take(&mut self.remarks);
        let (headers, remarks): (Vec<_>, Vec<_>) =
            remarks.into_iter().partition(|row| table.repeats_header(row));
        let is_regular = is_first || !headers.is_empty() || !self.names.is_empty();
        let mut parts = Vec::new();
        for row in remarks {
            refuse_unclear(table, row, is_first)?;
            parts.extend(self.heading(table, row, is_regular));
        }
        let name = parts.join(" ");
        if name.is_empty() || self.names.last() == Some(&name) {
            return Ok(None);
        }
        // `150 gsm` under two grades is two papers.
        let again =
            self.names.contains(&name).then(|| format!("{name} ({})", self.names.len() + 1));
        self.names.push(name.clone());
        Ok(again.or(Some(name)))
    }

    /// A heading makes a group if it names a paper. So does any but a customer, date or page, if it
    /// has a figure or every section has one.
    fn heading(&mut self, table: &Table, row: &Row, is_regular: bool) -> Option<String> {
        let cell = row.cells.iter().find(|cell| cell.text.contains(char::is_alphanumeric))?;
        let is_note =
            |other: &Cell| other.column > cell.column && table.role(other.column) == Role::Ignore;
        let texts: Vec<&str> =
            row.cells.iter().filter(|it| !is_note(it)).map(|it| &*it.text).collect();
        let (text, terms) = (texts.join(" "), Terms::of_name(&cell.text));
        let is_alone = texts.len() == 1 || row.figures() + 1 == texts.len() && names_paper(&text);
        let is_in_groups = table.at(cell.column).is_some_and(|column| column.makes_groups);
        let is_paper = names_paper(&text) || terms.has("grade") || is_in_groups;
        let is_harmless =
            terms.has("customer date note page") || text.split(' ').any(layout::is_date);
        if is_alone {
            self.state = layout::state(&text, Role::Status);
            if self.state.is_some() {
                return None;
            } else if self.make_groups
                && (is_paper || (is_regular || cell.has_digit()) && !is_harmless)
            {
                return Some(text);
            }
        }
        self.warnings.push(passed_over(cell));
        None
    }
}

/// A word under the quantity may be its unit, and rows under `Set 1` are no orders.
fn refuse_unclear(table: &Table, row: &Row, is_first: bool) -> Result<(), Fault> {
    let column = table.amounts.first().and_then(|&at| table.at(at));
    let column = column.filter(|it| is_first && it.role == Role::Quantity && it.unit.is_none());
    let word =
        column.filter(|it| it.index > table.columns[0].index).and_then(|it| row.get(it.index));
    if let Some(word) = word.filter(|it| it.text.len() > 3 && Terms::of(&it.text).is(UNKNOWN, "")) {
        return Err(Flaw::UnknownUnit(word.column + 1).at(word));
    }
    let heads_pattern =
        |cell: &Cell| cell.has_digit() && Terms::of(&cell.text).has("pattern set sets");
    let cause = "heads a pattern; give the pattern and its sets as columns, beside each reel";
    match &row.cells[..] {
        [cell] if table.shape == Shape::Orders && heads_pattern(cell) => {
            Err(cell.fault(Code::AmbiguousTable, cause))
        }
        _ => Ok(()),
    }
}
