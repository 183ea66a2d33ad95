//! One self-contained page: the savings, the cutting sheet, the orders, and then the comparisons.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::picture::{self, Picture};
use super::safe::printable;
use super::sheet::Sheet;
use super::table::{Cell, Table};
use super::view::Report;
use super::{chart, digest, words};

const STYLE: &str = include_str!("page.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
/// In the picture's units: about half of a printed page, however long the old plan is.
const PICTURE_HEIGHT: f64 = 800.0;

pub fn html(report: &Report) -> String {
    let Report { result, reduction, .. } = report;
    let sheet = Sheet::new(report);
    let body = html! {
        header {
            label { input #alone type="checkbox"; " Cutting sheet alone" }
            h1 { (words::title(result)) }
            p { (report.rules()) "." }
            p.verdict { (words::verdict(result, reduction)) "." }
        }
        dl.measures {
            @for words::Measure { name, before, after, change } in words::measures(reduction) {
                div.better[change.starts_with('-')] {
                    dt { (name) } dd.now { (after) }
                    dd { @if change.is_empty() { "unchanged" } @else { "was " (before) " " b { (change.replace('-', "−")) } } }
                }
            }
        }
        @for warning in result.warnings() { p.warning { (warning.message) } }
        (sheet)
        @for table in [digest::orders(report), digest::groups(report), digest::jumbos(report)].iter().flatten() {
            section { h2 { (table.name) } (grid(report, table)) }
        }
        @if let Some(table) = digest::alternatives(report) {
            section.whole {
                h2 { "What more paper would buy" }
                div.beside { (chart::chart(report)) (grid(report, &table)) }
                @for (number, plan) in (1..).zip(&report.alternatives) {
                    @let name = format!("Alternative {number}");
                    details { summary { (name) } (Picture::new(report, vec![(&name, plan)], PICTURE_HEIGHT)) }
                }
            }
        }
        section.whole { h2 { "To scale" } (Picture::comparing(report, PICTURE_HEIGHT)) }
        footer { @for proof in report.proofs() { (proof) " " } "Made by slitwise " (result.version) "." }
    };
    document(report, &sheet, body)
}

/// The cutting sheet with nothing else.
pub fn sheet(report: &Report) -> String {
    let sheet = Sheet::new(report);
    document(
        report,
        &sheet,
        html! { header { h1 { (words::title(report.result)) } p { (report.rules()) "." } } (sheet) },
    )
}

fn document(report: &Report, sheet: &Sheet, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                (printable(html! { title { (words::title(report.result)) } }))
                style { (PreEscaped(STYLE)) (PreEscaped(picture::STYLE)) }
            }
            body.landscape[sheet.needs_landscape()] { (printable(body)) }
        }
    };
    page.into_string() + "\n"
}

fn grid(report: &Report, table: &Table) -> Markup {
    let is_text: Vec<bool> = (0..table.heads.len()).map(|column| table.is_text(column)).collect();
    html! {
        div.grid.narrow[table.name == "Reels"] { table {
            thead { tr { @for (head, &is_text) in table.heads.iter().zip(&is_text) { th.text[is_text] { (head) } } } }
            @for row in &table.rows { tr {
                @for (cell, &is_text) in row.iter().zip(&is_text) { td.text[is_text] {
                    @match cell {
                        Cell::Blank => {}
                        Cell::Text(text) => (text),
                        Cell::Number(number) => (number.replace('-', "−")),
                        Cell::Width(width) | Cell::Moved(width) => (report.width(*width)),
                        Cell::Reel(width) => span.reel style={ "background:" (report.palette.of(*width)) } { (report.width(*width)) },
                    }
                } }
            } }
        } }
    }
}
