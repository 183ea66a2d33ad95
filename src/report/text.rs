//! A result for a terminal.

use unicode_width::UnicodeWidthStr;

use super::safe::Plain;
use super::table::Table;
use super::view::{Knife, Report};
use super::{digest, words};
use crate::model::Width;
use crate::wire::ResultMessage;

const LINE: usize = 100;
/// So many reels stay on one line, however long that makes it.
const REELS_A_LINE: usize = 10;
/// One long id does not push the rest of its column further right than this.
const WIDEST_COLUMN: usize = 48;

/// A few lines of before and after, or of errors. Ends with a line break.
pub fn summary(result: &ResultMessage) -> String {
    let title = words::title(result);
    let mut lines = match &result.reduction {
        None => vec![format!("{title}: {}", result.status().name())],
        Some(reduction) => {
            let table = digest::savings(reduction).map(|table| aligned(&table, |w| w.to_string()));
            let verdict = format!("{title}: {}", words::verdict(result, reduction));
            std::iter::once(verdict).chain(table.into_iter().flatten()).collect()
        }
    };
    for (kind, notices) in [("error", result.errors()), ("warning", result.warnings())] {
        lines.extend(notices.iter().map(|notice| format!("  {kind}: {notice}")));
    }
    printable(&lines)
}

/// The summary, the cutting sheet, and the tables.
pub fn text(report: &Report) -> String {
    let edge_trim = report.job.machine.edge_trim;
    let edge = format!("The near trim knife stays at {}.", report.width(edge_trim));
    let notes =
        [Some(report.rules() + "."), (edge_trim != Width::ZERO).then_some(edge), report.standing()];
    let notes = notes.into_iter().flatten().chain(report.proofs());
    let mut lines = vec![String::new()];
    lines.extend(notes.map(|note| format!("  {note}")));
    lines.extend(sheet(report));
    let orders = digest::orders(report).filter(|_| !report.job.orders.is_empty());
    let tables =
        [orders, digest::groups(report), digest::jumbos(report), digest::alternatives(report)];
    for table in tables.iter().flatten() {
        lines.push(String::new());
        lines.extend(aligned(table, |width| report.width(width)));
    }
    summary(report.result) + &printable(&lines)
}

fn sheet(report: &Report) -> Vec<String> {
    let fronts = Table::of("", report.after.cuts())
        .column("Run", |cut| cut.number)
        .column("Jumbos", |cut| cut.run.count)
        .column("Of", |cut| report.job.jumbo_label(cut.run.jumbo))
        .column("", |cut| cut.lock())
        .column("Trim", |cut| report.job.trim(&cut.run))
        .column("Changes", |cut| cut.changes());
    let fronts = fronts.finish().map(|table| aligned(&table, |width| report.width(width)));
    let Some(fronts) = fronts else { return Vec::new() };
    let knives = report.after.cuts().flat_map(|cut| &cut.knives);
    let widths = knives.flat_map(|knife| [knife.reel, knife.position]);
    let size = widths.map(|width| report.width(width).len()).max().unwrap_or(1);
    let margin = " ".repeat(fronts[0].width());
    let a_line = (LINE.saturating_sub(margin.len() + 9) / (size + 2)).max(REELS_A_LINE);
    let row = |knives: &[Knife], cell: fn(&Knife) -> (Width, bool)| -> String {
        let marked = |(width, is_marked)| {
            format!(" {:>size$}{}", report.width(width), if is_marked { '*' } else { ' ' })
        };
        knives.iter().map(cell).map(marked).collect()
    };

    let mut lines = Vec::new();
    for (group, cuts) in report.groups() {
        let id = report.job.group_label(group);
        lines.push(String::new());
        lines.extend(id.map(|id| format!("  {id}  {}", report.paper(group))));
        lines.push(format!("{}   From the near edge; * marks a knife to move", fronts[0]));
        for cut in cuts {
            let mut front = &fronts[cut.number];
            for knives in cut.knives.chunks(a_line) {
                lines.push(format!("{front}   reels {}", row(knives, |knife| (knife.reel, false))));
                front = &margin;
                let positions = row(knives, |knife| (knife.position, knife.is_moved));
                lines.push(format!("{margin}   knives{positions}"));
            }
            lines.extend(
                report.shares(cut).map(|(reels, _, rest)| format!("{margin}   {reels} {rest}")),
            );
        }
        lines.push(format!("  Total: {}", words::total(cuts.iter())));
    }
    lines
}

/// The head and each row as a line, with text to the left of its column and figures to the right.
fn aligned(table: &Table, width: impl Fn(Width) -> String) -> Vec<String> {
    let rows = table.texts(width);
    let mut lines = vec![String::new(); rows.len()];
    for column in 0..table.heads.len() {
        let size = rows.iter().map(|row| row[column].width()).max().unwrap_or(0).min(WIDEST_COLUMN);
        let is_text = table.is_text(column);
        for (line, row) in lines.iter_mut().zip(&rows) {
            let (cell, gap) = (&row[column], " ".repeat(size.saturating_sub(row[column].width())));
            *line += &if is_text { format!("  {cell}{gap}") } else { format!("  {gap}{cell}") };
        }
    }
    lines
}

fn printable(lines: &[String]) -> String {
    lines.iter().map(|line| format!("{}\n", Plain(line.trim_end_matches(' ')))).collect()
}
