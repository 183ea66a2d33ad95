//! The plan as CSV that `reduce` reads back with no flags.

use super::digest;
use super::records::{self, Row};
use super::safe::Quoted;
use super::table::{Cell, Table};
use super::view::Report;
use crate::import::is_plausible;
use crate::model::{Costs, Group, Job, Width};

pub fn csv(report: &Report) -> String {
    let reel = |reel| unmistakable(reel, report.job.widest());
    let mut runs = records::runs(report, records::rows(report), "count", reel);
    for (key, value) in records::rules(report, Width::to_string) {
        let is_first = |row: &Row| row.cut.number == 1 && row.is_set_up;
        runs = runs.column(key, |row| is_first(row).then(|| value.clone()));
    }
    let mut text: String = runs.column("weight_kg", Row::kg).finish().iter().map(lines).collect();
    if !fits_one_table(report.job) {
        let figures = [digest::summary(report), digest::alternatives(report)];
        for table in records::rest(report, Vec::new()).iter().chain(figures.iter().flatten()) {
            text += &format!("\n{}\n{}", table.name, lines(table));
        }
    }
    text
}

/// Programs read the CSV of such a job as one table, so nothing may follow its runs.
fn fits_one_table(job: &Job) -> bool {
    job.groups == [Group::default()]
        && !job.names_jumbos()
        && !job.orders.iter().any(|order| order.filler)
        && job.options.costs == Costs::default()
        && job.options.alternatives == 0
}

fn lines(table: &Table) -> String {
    let cell = |cell: &Cell| match cell {
        Cell::Blank => String::new(),
        Cell::Text(text) => Quoted(text).to_string(),
        Cell::Number(number) => number.clone(),
        Cell::Width(width) | Cell::Reel(width) | Cell::Moved(width) => width.to_string(),
    };
    let rows = table.rows.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(","));
    std::iter::once(table.heads.join(",")).chain(rows).map(|line| line + "\n").collect()
}

/// A very narrow reel gets another zero, or `1.125` and `5,600` would be taken for thousands.
fn unmistakable(reel: Width, jumbo_width: Width) -> Cell {
    let text = reel.to_string();
    Cell::Number(match is_plausible(reel.millionths().into(), jumbo_width) {
        true => text,
        false if text.contains('.') => format!("{text}000"),
        false => format!("{text}.0"),
    })
}
