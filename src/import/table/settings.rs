//! The jumbo width and the machine's rules, where a table gives them: in a column of their own,
//! or as a name and a value above or below the table.

use super::flaw::Flaw;
use super::grid::{Cell, Grid, Row};
use super::header::Header;
use super::notation::Notation;
use super::number;
use super::role::{self, Role};
use crate::import::Hints;
use crate::model::{Code, Count};
use crate::wire::job::Draft;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    JumboWidth,
    Unit,
    MaxReels,
    MaxDistinctWidths,
    MinUsedWidth,
    MinRun,
    RunMultiple,
    EdgeTrim,
    Kerf,
    KnifePositions,
}

const KEYS: [(Setting, &str); 10] = [
    (Setting::JumboWidth, "jumbo_width"),
    (Setting::Unit, "unit"),
    (Setting::MaxReels, "max_reels"),
    (Setting::MaxDistinctWidths, "max_distinct_widths"),
    (Setting::MinUsedWidth, "min_used_width"),
    (Setting::MinRun, "min_run"),
    (Setting::RunMultiple, "run_multiple"),
    (Setting::EdgeTrim, "edge_trim"),
    (Setting::Kerf, "kerf"),
    (Setting::KnifePositions, "standing_knives"),
];
const JUMBO_WIDTH: &str = "jumbo_width jumbo_size deckle deckle_width parent_width master_width \
    stock_width machine_width parent_reel_width parent_roll_width master_roll_width";

impl Setting {
    /// A rule's column must be spelt as its key, since `Edge trim` or `Max reels` over a column
    /// usually means something else.
    pub fn of_column(name: &str) -> Option<Self> {
        let exact = KEYS.iter().find(|(_, key)| key.eq_ignore_ascii_case(name));
        let loose = || Self::of_label(name).filter(|s| matches!(s, Self::JumboWidth | Self::Kerf));
        exact.map(|&(setting, _)| setting).or_else(loose)
    }

    fn of_label(label: &str) -> Option<Self> {
        let key = role::words(number::split_unit(label.trim_end_matches([':', '='])).0).join("_");
        let known = KEYS.iter().find(|&&(_, known)| known == key).map(|&(setting, _)| setting);
        known.or(role::among(JUMBO_WIDTH, &key).then_some(Self::JumboWidth))
    }
}

/// The settings that a row names, each with its label and its value.
fn pairs(row: Row<'_>) -> impl Iterator<Item = (Setting, &str, Cell<'_>)> {
    row.cells().filter_map(move |cell| pair(row, cell))
}

fn pair<'a>(row: Row<'a>, cell: Cell<'a>) -> Option<(Setting, &'a str, Cell<'a>)> {
    if cell.text.len() >= 80 || cell.starts_with_digit() {
        return None;
    }
    let (label, value) = match cell.text.split_once([':', '=']) {
        Some((label, value)) if !value.is_empty() => (label, Cell { text: value.trim(), ..cell }),
        _ => (cell.text, row.after(cell.place.column)?),
    };
    let setting = Setting::of_label(label)?;
    let is_value = match setting {
        Setting::Unit => number::split_unit(value.text).0.is_empty(),
        _ => value.starts_with_digit(),
    };
    is_value.then_some((setting, label, value))
}

pub fn is_label<'a>(row: Row<'a>, cell: Cell<'a>) -> bool {
    pair(row, cell).is_some()
}

/// Whether a row among the data is a setting: a name, a value and perhaps a unit.
pub fn is_one(row: Row) -> bool {
    let mut rest = row.cells().skip(2);
    rest.len() <= 1
        && rest.all(|cell| number::split_unit(cell.text).0.is_empty())
        && pairs(row).next().is_some()
}

pub fn read(
    grid: &Grid,
    header: &Header,
    hints: &Hints,
    notation: &mut Notation,
    draft: &mut Draft,
) {
    let titles = grid.rows(0).take(header.data).filter(|&row| !header.is_repeated_by(row));
    let beside = titles.chain(grid.rows(header.data).filter(|&row| is_one(row))).flat_map(pairs);
    let mut found: Vec<_> = beside.take(100).collect();
    for column in header
        .columns
        .iter()
        .filter(|column| matches!(column.role, Role::Setting(_)))
        .take(2 * KEYS.len())
    {
        if let (Role::Setting(setting), Some(name)) = (column.role, column.name) {
            let rows = grid.rows(header.data).filter(|&row| !header.is_repeated_by(row));
            let cells = rows.filter(|&row| super::totals::label(row).is_none());
            let mut cells: Vec<Cell> = cells.filter_map(|row| row.get(column.index)).collect();
            cells.retain(|cell| setting == Setting::Unit || cell.has_digit());
            cells.dedup_by_key(|cell| cell.text);
            found.extend(cells.into_iter().take(2).map(|cell| (setting, name.text, cell)));
        }
    }
    let mut seen = Vec::new();
    for (setting, label, cell) in found {
        let before = (draft.job.widest(), draft.job.machine.clone(), draft.labels.unit.clone());
        let outcome = notation.note_unit(label).and_then(|_| set(setting, cell, notation, draft));
        let after = (draft.job.widest(), draft.job.machine.clone(), draft.labels.unit.clone());
        let clash = (seen.contains(&setting) && before != after).then_some(Flaw::OtherSetting);
        if let Some(flaw) = outcome.err().or(clash) {
            draft.faults.push(flaw.at(cell));
        }
        seen.push(setting);
    }
    let in_table = Some(draft.job.widest()).filter(|width| width.millionths() > 0);
    notation.jumbo_width = hints.overrides.jumbo_width.or(in_table);
    if notation.jumbo_width.is_none() {
        let message = "is not given by the table; add --jumbo-width, such as --jumbo-width 5600";
        draft.faults.add(Code::MissingKey, "jumbo_width", message);
    }
}

fn set(
    setting: Setting,
    cell: Cell,
    notation: &mut Notation,
    draft: &mut Draft,
) -> Result<(), Flaw> {
    let (job, Cell { text, is_typed, .. }) = (&mut draft.job, cell);
    let machine = &mut job.machine;
    let size = |whole: u64| Some(usize::try_from(whole).unwrap_or(usize::MAX));
    match setting {
        Setting::Unit if role::is_weight(text) => return Err(Flaw::NotReels),
        Setting::Unit if role::is_pieces(text) => {}
        Setting::Unit => {
            notation.note_unit(text)?;
            draft.labels.unit = Some(text.strip_prefix('\'').unwrap_or(text).into());
        }
        Setting::JumboWidth => job.jumbos[0].width = notation.distance(text, is_typed)?,
        Setting::MaxReels => machine.max_reels = size(notation.whole(text, is_typed)?),
        Setting::MaxDistinctWidths => {
            machine.max_distinct_widths = size(notation.whole(text, is_typed)?);
        }
        Setting::MinUsedWidth => machine.min_used_width = Some(notation.distance(text, is_typed)?),
        Setting::MinRun => machine.min_run = Some(Count(notation.whole(text, is_typed)?)),
        Setting::RunMultiple => machine.run_multiple = Some(Count(notation.whole(text, is_typed)?)),
        Setting::EdgeTrim => machine.edge_trim = notation.distance(text, is_typed)?,
        Setting::Kerf => machine.kerf = notation.distance(text, is_typed)?,
        Setting::KnifePositions => {
            let knives = text.split(';').map(|knife| notation.distance(knife.trim(), is_typed));
            machine.knife_positions = knives.collect::<Result<_, _>>()?;
        }
    }
    Ok(())
}
