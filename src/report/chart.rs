//! A plan among its alternatives: patterns against paper.

use maud::{Markup, html};

use super::view::{Outline, Report};
use super::{digest, words};

pub const WIDTH: f64 = 440.0;
pub const HEIGHT: f64 = 236.0;
/// The edges of the area in which the points lie.
const LEFT: f64 = 60.0;
const RIGHT: f64 = WIDTH - 36.0;
const TOP: f64 = 26.0;
const BOTTOM: f64 = HEIGHT - 74.0;
const AXIS: f64 = BOTTOM + 18.0;
/// Labels on the axis that are closer than this would overlap.
const LABEL: f64 = 52.0;
const LINE: f64 = 15.0;

pub fn chart(report: &Report) -> Markup {
    let plans = digest::choices(report);
    let (Some((_, first)), Some((_, last))) = (plans.first(), plans.last()) else {
        return html! {};
    };
    let along = |measure: fn(&Outline) -> i128, plan, from: f64, to: f64| {
        let share =
            (measure(plan) - measure(first)) as f64 / (measure(last) - measure(first)) as f64;
        (from + (to - from) * if share.is_finite() { share } else { 0.0 }).round()
    };
    let place = |plan| {
        (
            along(digest::paper, plan, LEFT, RIGHT),
            along(|plan| plan.totals.patterns as i128, plan, TOP, BOTTOM),
        )
    };
    let steps: String =
        plans.iter().map(|(_, plan)| place(plan)).map(|(x, y)| format!("H{x}V{y}")).collect();
    let (own, mut labelled) = (digest::paper(&report.after), [f64::MIN; 2]);
    // The axis has two lines of labels, and each takes the first that has room.
    let mut baseline = |x: f64| {
        let line = labelled.iter().position(|last| x - last >= LABEL)?;
        labelled[line] = x;
        Some(AXIS + LINE * (line + 1) as f64)
    };
    let frame = format!("0 0 {WIDTH} {HEIGHT}");
    html! { svg.plan.chart viewBox=(frame) width=(WIDTH) height=(HEIGHT) role="img" {
        title { "Patterns against paper" }
        path.rule d={ "M24 8V" (AXIS) "H" (WIDTH) } {}
        path.steps d={ "M" (LEFT) " " (TOP) (steps) } {}
        text.quiet.middle transform={ "translate(14 " (AXIS / 2.0) ") rotate(-90)" } { "patterns" }
        text.quiet.middle x=(WIDTH / 2.0) y=(HEIGHT - 6.0) { "paper, compared with this plan" }
        @for (name, plan) in &plans {
            @let ((x, y), paper) = (place(plan), digest::paper(plan));
            circle.point.own[paper == own] cx=(x) cy=(y) r="5" {
                title { (name) ": " (words::figures(&plan.totals)) }
            }
            text.bold x=(x + 7.0) y=(y - 7.0) { (plan.totals.patterns) }
            @if let Some(y) = baseline(x) { text.quiet.middle x=(x) y=(y) {
                @if paper == own { "this plan" } @else { (words::change(own, paper)) }
            } }
        }
    } }
}
