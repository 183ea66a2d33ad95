//! Before and after as SVG: a bar a run, in cutting order and to scale.

use std::fmt::{self, Display, Formatter, Write};
use std::ops::Range;

use super::palette::Palette;
use super::safe::Markup;
use super::{Report, words};
use crate::model::{Plan, Run, Width};
use crate::validate::Excerpt;
use crate::wire::result::Totals;

pub const STYLE: &str = include_str!("picture.css");

const WIDTH: f64 = 1200.0;
const GAP: f64 = 44.0;
/// Beside each bar, for its knife changes.
const RIGHT: f64 = 34.0;
const MARGIN: f64 = 28.0;
const TITLE: f64 = 84.0;
const HEADING: f64 = 74.0;
const LEGEND: f64 = 34.0;
/// The advance of a digit, in ems, in the widest font that is likely.
const DIGIT: f64 = 0.64;
/// The runs in one piece of a page, which a printer does not split.
const STRIP: usize = 5;

pub struct Picture<'a> {
    report: &'a Report<'a>,
    pub palette: Palette,
    sides: Vec<Side<'a>>,
    /// From one bar to the next.
    pitch: f64,
    /// Before each bar, for its count.
    left: f64,
    bar: f64,
}

struct Side<'a> {
    name: &'static str,
    plan: &'a Plan,
    totals: &'a Totals,
    moved: Vec<Vec<bool>>,
}

impl<'a> Picture<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        let Report { job, reduction, plan, .. } = report;
        let both = [("Before", &job.plan, &reduction.before), ("After", plan, &reduction.after)];
        // A job of orders alone has no plan to show before.
        let shown = both.into_iter().filter(|(_, plan, _)| !plan.runs.is_empty());
        let sides: Vec<Side> = shown
            .map(|(name, plan, totals)| Side {
                name: if job.plan.runs.is_empty() { "Plan" } else { name },
                plan,
                totals,
                moved: plan.moved_knives(&job.machine).collect(),
            })
            .collect();
        let counts = sides.iter().flat_map(|side| &side.plan.runs).map(|run| run.count);
        let left = 26.0 + 8.5 * counts.max().unwrap_or_default().to_string().len() as f64;
        let panel = (WIDTH + GAP) / sides.len() as f64 - GAP;
        let pitch = match job.plan.runs.len().max(plan.runs.len()) {
            ..=8 => 42.0,
            9..=30 => 31.0,
            _ => 24.0,
        };
        Self {
            report,
            palette: Palette::new(report),
            sides,
            pitch,
            left,
            bar: panel - left - RIGHT,
        }
    }

    /// The picture for a page, in pieces that join up on a screen.
    pub fn strips(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for start in (0..self.rows()).step_by(STRIP) {
            let rows = start..self.rows().min(start + STRIP);
            let (is_first, is_last) = (rows.start == 0, rows.end == self.rows());
            let top = if is_first { 0.0 } else { self.top(rows.start) };
            let height = self.top(rows.end) + if is_last { LEGEND } else { 0.0 } - top;
            writeln!(
                out,
                r#"<svg class="plan" viewBox="0 {top} {WIDTH} {height}" aria-hidden="true">"#
            )?;
            self.draw(out, rows)?;
            writeln!(out, "</svg>")?;
        }
        Ok(())
    }

    fn rows(&self) -> usize {
        self.sides.iter().map(|side| side.plan.runs.len()).max().unwrap_or(0)
    }

    fn top(&self, row: usize) -> f64 {
        HEADING + self.pitch * row as f64
    }

    fn draw(&self, out: &mut Formatter<'_>, rows: Range<usize>) -> fmt::Result {
        if rows.start == 0 {
            out.write_str(concat!(
                r#"<defs><pattern id="trim" width="4" height="4" patternUnits="userSpaceOnUse" "#,
                r##"patternTransform="rotate(45)"><rect width="4" height="4" fill="#eceef1"/>"##,
                r##"<rect width="1.4" height="4" fill="#9aa3af"/></pattern></defs>"##,
            ))?;
        }
        for (place, side) in self.sides.iter().enumerate() {
            let x = place as f64 * (self.left + self.bar + RIGHT + GAP);
            writeln!(out, r#"<g transform="translate({x:.1})">"#)?;
            if rows.start == 0 {
                self.heading(out, side)?;
            }
            for row in rows.clone().take_while(|&row| row < side.plan.runs.len()) {
                self.run(out, &side.plan.runs[row], &side.moved[row], self.top(row))?;
            }
            if place == 1 && rows.end > side.plan.runs.len() {
                self.saving(out, side.plan.runs.len())?;
            }
            writeln!(out, "</g>")?;
        }
        if rows.end == self.rows() { self.legend(out) } else { Ok(()) }
    }

    fn heading(&self, out: &mut Formatter<'_>, Side { name, totals, .. }: &Side) -> fmt::Result {
        let (left, right) = (self.left, self.left + self.bar);
        let (end, jumbo_width) = (right + RIGHT, self.report.job.widest());
        let patterns = words::plural(totals.patterns, "pattern");
        let changes = words::plural(totals.knife_changes, "knife change");
        let (jumbos, waste) = (words::plural(totals.jumbos, "jumbo"), totals.waste_percent);
        writeln!(
            out,
            r#"<text class="side" y="18">{name}</text><text class="figures" y="40"><tspan class="bold">{patterns}, {changes}</tspan><tspan class="quiet">, {jumbos}, {waste:.3}% waste</tspan></text>
<path class="rule" d="M0 50.5H{end:.1}"/>
<g><text class="quiet small" x="{left:.1}" y="68">0</text><text class="quiet small end" x="{right:.1}" y="68">{jumbo_width}</text></g>"#
        )
    }

    fn run(&self, out: &mut Formatter<'_>, run: &Run, moved: &[bool], top: f64) -> fmt::Result {
        let (job, left, bar) = (self.report.job, self.left, self.bar);
        let scaled =
            |width: Width| bar * width.millionths() as f64 / job.widest().millionths() as f64;
        let (y, height) = (top + 7.0, self.pitch - 8.0);
        let baseline = y + height / 2.0 + 4.2;
        let (count, changes) = (run.count, moved.iter().filter(|&&moved| moved).count());
        write!(
            out,
            r#"<g class="run"><text class="end bold" x="{:.1}" y="{baseline:.1}">{count} ×</text><rect class="jumbo" x="{left:.1}" y="{y}" width="{bar:.1}" height="{height}"/>"#,
            left - 8.0
        )?;
        let (mut cuts, mut marks) = (String::new(), String::new());
        for ((&reel, knife), &moved) in
            run.reels.iter().zip(job.machine.knives(&run.reels)).zip(moved)
        {
            let (end, size, label) = (left + scaled(knife), scaled(reel), reel.to_string());
            let (start, colour) = (end - size, self.palette.of(reel));
            write!(
                out,
                r#"<rect x="{start:.2}" y="{y}" width="{size:.2}" height="{height}" fill="{colour}"><title>{label}, knife at {knife}</title></rect>"#
            )?;
            let font = ((size - 4.0) / (DIGIT * label.len() as f64)).min(12.0).floor();
            if font >= 7.0 {
                let style = if font < 12.0 {
                    format!(r#" style="font-size:{font}px""#)
                } else {
                    String::new()
                };
                let (x, y) = (end - size / 2.0, y + height / 2.0 + 0.35 * font);
                write!(out, r#"<text class="middle" x="{x:.1}" y="{y:.1}"{style}>{label}</text>"#)?;
            }
            if moved {
                marks += &knife_mark(end, y, height, size);
            } else {
                write!(cuts, "M{end:.1} {y}v{height}")?;
            }
        }
        writeln!(
            out,
            r#"<path class="cut" d="{cuts}"/><path class="moved" d="{marks}"/><text class="quiet end" x="{:.1}" y="{baseline:.1}">{changes}</text></g>"#,
            left + bar + RIGHT - 2.0
        )
    }

    /// Fills the rows that the new plan no longer needs.
    fn saving(&self, out: &mut Formatter<'_>, runs: usize) -> fmt::Result {
        let (x, width, y) = (self.left, self.bar, self.top(runs) + 7.0);
        let height = self.top(self.rows()) - y - 1.0;
        let saved = self.rows() - runs;
        writeln!(
            out,
            r#"<rect class="saved" x="{x:.1}" y="{y}" width="{width:.1}" height="{height}" rx="4"/><text class="figures gain middle" x="{:.1}" y="{:.1}">{} saved</text>"#,
            x + width / 2.0,
            y + height.min(12.0 * self.pitch) / 2.0 + 5.0,
            words::plural(saved, "run"),
        )
    }

    fn legend(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (top, mark) = (self.top(self.rows()) + 18.0, knife_mark(5.0, 1.0, 11.0, 20.0));
        writeln!(
            out,
            r#"<g transform="translate(0 {top})"><path class="moved" d="{mark}"/><text class="quiet" x="16" y="11">knife moved</text><rect class="jumbo" x="112" width="22" height="13"/><text class="quiet" x="141" y="11">trim</text><text class="quiet end" x="{WIDTH}" y="11">A bar is a run, with its jumbos on the left and its knife changes on the right. A colour is a width.</text></g>"#
        )
    }
}

/// A blade through the bar with a head above it, kept slim between narrow reels.
fn knife_mark(x: f64, y: f64, height: f64, room: f64) -> String {
    let (head, blade) = ((room * 0.4).min(4.0), (room * 0.1).min(0.75));
    let (start, top, bottom) = (x - head, y - 5.0, y + height);
    let (near, far) = (x - blade, x + blade);
    format!("M{start:.1} {top}H{:.1}L{far:.2} {y}V{bottom}H{near:.2}V{y}z", x + head)
}

/// The picture as a file of its own.
impl Display for Picture<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Report { result, reduction, .. } = self.report;
        let (width, height) =
            (WIDTH + 2.0 * MARGIN, TITLE + self.top(self.rows()) + LEGEND + MARGIN);
        let (title, rules) = (words::title(result), Markup(self.report.rules()));
        let (whole, short) = (Markup(title), Markup(Excerpt(title)));
        let verdict = words::verdict(result, reduction);
        writeln!(
            out,
            r##"<svg xmlns="http://www.w3.org/2000/svg" class="plan" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<title>{whole}</title><desc>{verdict}</desc>
<style>{STYLE}</style>
<rect width="{width}" height="{height}" rx="8" fill="#fff"/>
<text class="title" x="{MARGIN}" y="42">{short}</text><text class="figures quiet" x="{MARGIN}" y="64">{rules}</text>
<g transform="translate({MARGIN} {TITLE})">"##
        )?;
        self.draw(out, 0..self.rows())?;
        writeln!(out, "</g></svg>")
    }
}
