//! The page's cutting sheet: a table a group, and a line a run.

use maud::{Markup, Render, html};

use super::view::{Cut, Report};
use super::words;
use crate::model::Width;

/// A knife's cell, in ems: for each character of its position, and for its number and margins.
const DIGIT_EMS: f64 = 0.62;
const FRAME_EMS: f64 = 2.1;
/// The size of a fraction's characters, as in the style sheet.
const FRACTION: f64 = 0.75;
/// What the reels' column holds on A4 while its type is still legible, upright and on its side.
const PORTRAIT_EMS: f64 = 47.0;
const LANDSCAPE_EMS: f64 = 80.0;
/// What the column that names the jumbo takes of that.
const JUMBO_EMS: f64 = 5.0;
/// Ten reels and the edge stay on one line, however small that makes them.
const CELLS_A_LINE: usize = 11;

pub struct Sheet<'a> {
    report: &'a Report<'a>,
    /// Of a line. A run of more reels takes several.
    cells: usize,
    ems: f64,
}

impl<'a> Sheet<'a> {
    pub fn new(report: &'a Report) -> Self {
        let knives = report.after.cuts().flat_map(|cut| &cut.knives);
        let digits = knives.flat_map(|knife| [knife.reel, knife.position]).map(|width| {
            let text = report.width(width);
            let whole = text.find(' ').unwrap_or(text.len());
            whole as f64 + FRACTION * (text.len() - whole) as f64
        });
        let cell = FRAME_EMS + DIGIT_EMS * digits.fold(1.0, f64::max);
        let reels = report.after.cuts().map(|cut| cut.knives.len()).max().unwrap_or(1);
        let edge = usize::from(report.job.machine.edge_trim != Width::ZERO);
        let cells = (reels + edge).min(CELLS_A_LINE.max((LANDSCAPE_EMS / cell) as usize));
        Self { report, cells, ems: cell * cells as f64 }
    }

    pub fn needs_landscape(&self) -> bool {
        self.ems + if self.report.job.names_jumbos() { JUMBO_EMS } else { 0.0 } > PORTRAIT_EMS
    }

    fn width(&self, width: Width) -> Markup {
        let text = self.report.width(width);
        let (whole, fraction) = text.split_at(text.find(' ').unwrap_or(text.len()));
        html! { (whole) @if !fraction.is_empty() { sup { (fraction) } } }
    }

    fn run(&self, cut: &Cut) -> Markup {
        let Report { job, palette, .. } = self.report;
        let edge = job.machine.edge_trim;
        html! { tr.run {
            td.number { (cut.number) }
            td.count {
                (cut.run.count)
                @if let Some(lock) = cut.lock() { small { (lock) } }
                @if let Some(kg) = cut.kg { small { (words::tonnes(kg)) " t" } }
            }
            @if let Some(id) = job.jumbo_label(cut.run.jumbo) {
                td.jumbo { (self.width(job.jumbo(cut.run.jumbo).width)) small { (id) } }
            }
            td.reels { div {
                ol {
                    @if edge != Width::ZERO {
                        li { span.reel { "edge" } span.knife { i { "0" } (self.width(edge)) } }
                    }
                    @for (number, knife) in (1..).zip(&cut.knives) { li {
                        span.reel style={ "background:" (palette.of(knife.reel)) } {
                            (self.width(knife.reel))
                        }
                        span.knife.set[knife.is_moved] { i { (number) } (self.width(knife.position)) }
                    } }
                }
                ul { @for (reels, width, rest) in self.report.shares(cut) {
                    li style={ "border-color:" (palette.of(width)) } { b { (reels) } " " (rest) }
                } }
            } }
            td.number { (self.width(job.trim(&cut.run))) }
            td.done {}
        } }
    }
}

impl Render for Sheet<'_> {
    fn render(&self) -> Markup {
        let Self { report, cells, ems } = self;
        let columns = 5 + usize::from(report.job.names_jumbos());
        // The orders under a run stand in columns as wide as the longest of them.
        let shares = report.after.cuts().flat_map(|cut| report.shares(cut));
        let share = shares.map(|(reels, _, rest)| format!("{reels} {rest}").chars().count()).max();
        let sizes = format!("--cells:{cells};--ems:{ems:.1};--share:{}", share.unwrap_or(1));
        html! { section #sheet style=(sizes) {
            h2 { "Cutting sheet" }
            p {
                "Under each reel is its knife, measured from the near edge: "
                span.knife.set { i { "1" } "set it" } ", "
                span.knife { i { "2" } "one is there already" } ". "
                @if let Some(standing) = report.standing() { (standing) }
            }
            @for (group, cuts) in report.groups() { div.grid { table {
                @let id = report.job.group_label(group);
                // A table's head is printed again on each page, so it names the job and the group.
                thead {
                    tr.heading { th colspan=(columns) {
                        @if let Some(id) = &id { h3 { (id) } " " (report.paper(group)) }
                        span.job { (words::title(report.result)) " · " (report.jumbos()) }
                    } }
                    tr {
                        th { "Run" } th { "Jumbos" } @if report.job.names_jumbos() { th {} }
                        th.text { "Reels, knives and orders" } th { "Trim" } th { "Done" }
                    }
                }
                @for cut in cuts { (self.run(cut)) }
                tr.total { td colspan=(columns) {
                    (id.as_deref().unwrap_or("Total")) ": " (words::total(cuts.iter()))
                } }
            } } }
            @if report.groups().nth(1).is_some() {
                p.total { "All groups: " (words::total(report.after.cuts())) }
            }
        } }
    }
}
