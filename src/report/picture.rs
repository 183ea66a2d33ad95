//! Plans side by side as SVG: a bar a run, in cutting order and to scale.

use maud::{Markup, PreEscaped, Render, html};

use super::safe::printable;
use super::view::{Cut, Knife, Outline, Report};
use super::{chart, words};
use crate::model::{GroupIndex, Width};
use crate::validate::Excerpt;

pub const STYLE: &str = include_str!("picture.css");

const WIDTH: f64 = 1200.0;
const GAP: f64 = 44.0;
/// Beside each bar, for its knife changes.
const RIGHT: f64 = 34.0;
const MARGIN: f64 = 28.0;
const TITLE: f64 = 84.0;
const HEADING: f64 = 56.0;
const GROUP_HEADING: f64 = 30.0;
const LEGEND: f64 = 34.0;
/// Of a bar, as a share of the distance to the next.
const THICKNESS: f64 = 0.75;
/// The advance of a digit, in ems, in the widest font that is likely.
const DIGIT: f64 = 0.64;
const FONT: f64 = 12.0;
/// Smaller figures could not be read, and are left out.
const LEAST_FONT: f64 = 7.0;
/// A reel's tooltip names no more orders than this.
const NAMED_ORDERS: usize = 8;

pub struct Picture<'a> {
    report: &'a Report<'a>,
    sides: Vec<(&'a str, &'a Outline)>,
    /// Where each group's bars start, and how many rows its longer side has.
    bands: Vec<(f64, usize)>,
    /// From one bar to the next.
    pitch: f64,
    /// Before each bar, for its count.
    left: f64,
    /// The length of the widest jumbo's bar.
    bar: f64,
    height: f64,
}

/// The picture as a file of its own.
pub fn svg(report: &Report) -> String {
    let picture = Picture::comparing(report, f64::MAX);
    let (title, below) = (words::title(report.result), TITLE + picture.height + MARGIN);
    let chart = if report.alternatives.is_empty() { 0.0 } else { chart::HEIGHT + MARGIN };
    let (width, height) = (WIDTH + 2.0 * MARGIN, below + chart);
    let drawing = html! {
        title { (title) } desc { (words::verdict(report.result, report.reduction)) }
        rect width=(width) height=(height) rx="8" fill="#fff" {}
        text.title x=(MARGIN) y="42" { (Excerpt(title)) }
        text.figures.quiet x=(MARGIN) y="64" { (report.rules()) }
        g transform={ "translate(" (MARGIN) " " (TITLE) ")" } { (picture) }
        g transform={ "translate(" (MARGIN) " " (below) ")" } { (chart::chart(report)) }
    };
    let file = html! {
        svg.plan xmlns="http://www.w3.org/2000/svg" role="img" width=(width) height=(height)
            viewBox={ "0 0 " (width) " " (height) }
        { style { (PreEscaped(STYLE)) } (printable(drawing)) (hatching()) }
    };
    file.into_string() + "\n"
}

/// The fill of trim, which a document needs once.
pub fn hatching() -> Markup {
    html! {
        pattern #trim width="4" height="4" patternUnits="userSpaceOnUse" patternTransform="rotate(45)" {
            rect width="4" height="4" fill="#eceef1" {} rect width="1.4" height="4" fill="#9aa3af" {}
        }
    }
}

impl<'a> Picture<'a> {
    /// Before and after, or for bare orders the plan alone.
    pub fn comparing(report: &'a Report, room: f64) -> Self {
        let both = vec![("Before", &report.before), ("After", &report.after)];
        let has_before = report.before.cuts().next().is_some();
        Self::new(report, if has_before { both } else { vec![("Plan", &report.after)] }, room)
    }

    /// The bars are made thinner until together they fit into `room`.
    pub fn new(report: &'a Report, sides: Vec<(&'a str, &'a Outline)>, room: f64) -> Self {
        let longer = |group: usize| sides.iter().map(|(_, plan)| plan.groups[group].len()).max();
        let rows: Vec<usize> = (0..report.job.groups.len()).filter_map(longer).collect();
        let all: usize = rows.iter().sum();
        let pitch = (room / all as f64).min(if all <= 30 { 31.0 } else { 24.0 });
        let heading = if report.job.groups[0].id.is_some() { GROUP_HEADING } else { 0.0 };
        let mut height = HEADING;
        let mut band = |rows: usize| {
            let top = height + if rows > 0 { heading } else { 0.0 };
            height = top + pitch * rows as f64;
            (top, rows)
        };
        let bands = rows.into_iter().map(&mut band).collect();
        let most = sides.iter().flat_map(|(_, plan)| plan.cuts()).map(|cut| cut.run.count).max();
        let left = 26.0 + 8.5 * most.unwrap_or_default().to_string().len() as f64;
        let bar = (WIDTH + GAP) / sides.len() as f64 - GAP - left - RIGHT;
        Self { report, sides, bands, pitch, left, bar, height: (height + LEGEND).ceil() }
    }

    fn group(&self, plan: &Outline, group: GroupIndex) -> Markup {
        let Self { report, pitch, left, bar, .. } = *self;
        let ((top, rows), cuts) = (self.bands[group.0], &plan.groups[group.0]);
        let (end, saved) = (top + pitch * cuts.len() as f64, rows - cuts.len());
        let spare = pitch * saved as f64;
        html! {
            @if let Some(id) = report.job.group_label(group).filter(|_| rows > 0) {
                text y=(tenths(top - 4.0)) { tspan.bold { (Excerpt(&id)) } tspan.quiet dx="8" {
                    @if cuts.is_empty() { "orders with no plan" } @else { (words::total(cuts.iter())) }
                } }
            }
            @for (row, cut) in cuts.iter().enumerate() {
                @let y = tenths(top + pitch * (row as f64 + 1.0 - THICKNESS));
                g.run transform={ "translate(" (left) " " (y) ")" } { (self.run(cut)) }
            }
            @if std::ptr::eq(plan, &report.after) && spare >= 2.0 * FONT {
                rect.saved x=(left) y=(tenths(end + 6.0)) width=(bar) height=(tenths(spare - 7.0)) {}
                text.figures.gain.middle x=(left + bar / 2.0) y=(tenths(end + spare / 2.0 + 7.0)) {
                    (words::plural(saved, "run")) " saved"
                }
            }
        }
    }

    fn run(&self, cut: &Cut) -> Markup {
        let (report, job, height) = (self.report, self.report.job, tenths(self.pitch * THICKNESS));
        let widest = job.widest().millionths() as f64;
        let scaled = |width: Width| tenths(self.bar * width.millionths() as f64 / widest);
        let label = |class: &str, x: f64, room: f64, text: &str| {
            let font = (room / (DIGIT * text.len() as f64)).min(FONT).min(height).floor();
            let (x, y) = (tenths(x), tenths(height / 2.0 + 0.35 * font));
            html! { @if font >= LEAST_FONT { text class=(class) x=(x) y=(y) font-size=(font) { (text) } } }
        };
        let demands = cut.shares.iter().map(|&(place, _)| &report.demands[place]);
        let fillers: Vec<Width> = demands.filter(|it| it.is_filler).map(|it| it.width).collect();
        let shares: Vec<_> = report.shares(cut).collect();
        let moved = cut.knives.iter().filter(|knife| knife.is_moved);
        let marks = moved.map(|knife| mark(scaled(knife.position), height, scaled(knife.reel)));
        html! {
            (label("end bold", -8.0, WIDTH, &format!("{} ×", cut.run.count)))
            rect.jumbo width=(scaled(job.jumbo(cut.run.jumbo).width)) height=(height) {}
            @for &Knife { reel, position, .. } in &cut.knives {
                @let (end, size) = (scaled(position), scaled(reel));
                @let orders = shares.iter().filter(|share| share.1 == reel).take(NAMED_ORDERS);
                rect.filler[fillers.contains(&reel)] x=(tenths(end - size)) width=(size)
                    height=(height) fill=(report.palette.of(reel))
                { title {
                    (report.width(reel)) ", knife at " (report.width(position))
                    @for (reels, _, rest) in orders { "; " (reels) " " (Excerpt(rest)) }
                } }
                (label("middle", end - size / 2.0, size - 4.0, &report.width(reel)))
            }
            path.moved d=(marks.collect::<String>()) {}
            (label("end quiet", self.bar + RIGHT - 2.0, WIDTH, &cut.changes().to_string()))
        }
    }
}

impl Render for Picture<'_> {
    fn render(&self) -> Markup {
        let (panel, frame) = (self.left + self.bar + RIGHT, format!("0 0 {WIDTH} {}", self.height));
        html! { svg.plan viewBox=(frame) width=(WIDTH) height=(self.height) role="img"
            aria-label="The runs, drawn to scale"
        {
            @for (place, (name, plan)) in self.sides.iter().enumerate() {
                g transform={ "translate(" (place as f64 * (panel + GAP)) ")" } {
                    text.side y="18" { (name) }
                    text.figures y="40" { (words::figures(&plan.totals)) }
                    path.rule d={ "M0 50.5H" (panel) } {}
                    @for group in 0..self.bands.len() { (self.group(plan, GroupIndex(group))) }
                }
            }
            g.quiet transform={ "translate(0 " (self.height - 16.0) ")" } {
                path.moved d=(mark(5.0, 13.0, 20.0)) {} text x="16" y="11" { "knife moved" }
                rect.jumbo x="112" width="22" height="13" {} text x="141" y="11" { "trim" }
                @if self.report.demands.iter().any(|demand| demand.is_filler) {
                    rect.filler x="188" width="22" height="13" fill="#fff" {}
                    text x="217" y="11" { "filler" }
                }
                text.end x=(WIDTH) y="11" {
                    "A bar is a run, with its jumbos on the left and its knife changes on the right. "
                    "A colour is a width."
                }
            }
        } }
    }
}

/// A blade through a bar with a head above it, kept slim between narrow reels and thin bars.
fn mark(x: f64, height: f64, room: f64) -> String {
    let head = (room * 0.4).min(height * 0.25).min(4.0);
    let (blade, top) = ((room * 0.1).min(0.75), -1.25 * head);
    let (near, far) = (x - blade, x + blade);
    format!("M{:.1} {top:.1}H{:.1}L{far:.2} 0V{height}H{near:.2}V0z", x - head, x + head)
}

fn tenths(length: f64) -> f64 {
    (length * 10.0).round() / 10.0
}
