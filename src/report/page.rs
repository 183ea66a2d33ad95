//! One self-contained page: the savings, the cutting sheet, the orders, and then the comparisons.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::picture::{self, Picture};
use super::safe::printable;
use super::sheet::Sheet;
use super::table::{Cell, Table};
use super::view::Report;
use super::words::Measure;
use super::{chart, digest, words};

const STYLE: &str = include_str!("page.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
/// In the picture's units: about half of a printed page, however long the old plan is.
const PICTURE_HEIGHT: f64 = 800.0;
/// A table of no more rows than this is not split between printed pages.
const SHORT_TABLE: usize = 12;

pub fn html(report: &Report) -> String {
    let Report { result, reduction, .. } = report;
    let sheet = Sheet::new(report);
    let measures = words::measures(&reduction.before, &reduction.after);
    let tables = [digest::orders(report), digest::groups(report), digest::jumbos(report)];
    let body = html! {
        label { input #alone type="checkbox"; " Cutting sheet alone" }
        (header(report))
        p.verdict { (words::verdict(result, reduction)) "." }
        dl.measures { @for Measure { name, before, after, change } in measures {
            div.better[change.starts_with('-')] {
                dt { (name) }
                dd.now { (after) }
                @if change.is_empty() { dd { "unchanged" } }
                @else { dd { "was " (before) " " b { (change.replace('-', "−")) } } }
            }
        } }
        @for warning in result.warnings() { p.warning { (warning) } }
        (sheet)
        @for table in tables.iter().flatten() {
            section.whole[table.rows.len() <= SHORT_TABLE] { h2 { (table.name) } (grid(report, table)) }
        }
        @if let Some(table) = digest::alternatives(report) { section.whole {
            h2 { "What more paper would buy" }
            div.beside { (chart::chart(report)) (grid(report, &table)) }
            @for (number, plan) in (1..).zip(&report.alternatives) { details {
                @let name = format!("Alternative {number}");
                summary { (name) } (Picture::new(report, vec![(&name, plan)], PICTURE_HEIGHT))
            } }
        } }
        section.whole { h2 { "To scale" } (Picture::comparing(report, PICTURE_HEIGHT)) }
        footer {
            (report.proofs().join(" ")) " Made by slitwise " (result.version) "."
            svg width="0" height="0" { (picture::hatching()) }
        }
    };
    document(report, &sheet, body)
}

/// The cutting sheet with nothing else.
pub fn sheet(report: &Report) -> String {
    let sheet = Sheet::new(report);
    document(report, &sheet, html! { (header(report)) (sheet) })
}

fn header(report: &Report) -> Markup {
    html! { header { h1 { (words::title(report.result)) } p { (report.rules()) "." } } }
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
    html! { div.grid.list[table.heads == ["Width", "Produced"]] { table {
        thead { tr {
            @for (head, &is_text) in table.heads.iter().zip(&is_text) { th.text[is_text] { (head) } }
        } }
        @for row in &table.rows { tr { @for (cell, &is_text) in row.iter().zip(&is_text) {
            td.text[is_text] { @match *cell {
                Cell::Blank => {}
                Cell::Text(ref text) => div { (text) },
                Cell::Number(ref number) => (number.replace('-', "−")),
                Cell::Width(width) | Cell::Moved(width) => (report.width(width)),
                Cell::Reel(width) => span.reel style={ "background:" (report.palette.of(width)) } {
                    (report.width(width))
                },
            } }
        } } }
    } } }
}
