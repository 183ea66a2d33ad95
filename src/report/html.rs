//! One self-contained page: the savings, the picture, the cutting sheet and the production.

use std::collections::{BTreeMap, HashSet};
use std::fmt::{self, Display, Formatter};

use super::palette::Palette;
use super::picture::{self, Picture};
use super::safe::Markup;
use super::{Report, words};
use crate::model::{Band, Quantity, Run, Width};
use crate::validate::Excerpt;

const STYLE: &str = include_str!("page.css");
/// A cutting sheet of more runs than this is printed from the top of a page.
const SHORT_SHEET: usize = 6;
/// A list of widths alone is set as tables of this many rows, side by side.
const SHORT_LIST: usize = 10;
/// More ids than this under one reel would crowd the sheet.
const IDS_A_REEL: usize = 2;

pub struct Page<'a>(pub &'a Report<'a>);

impl Display for Page<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Report { result, reduction, .. } = self.0;
        let (title, rules) = (Markup(words::title(result)), Markup(self.0.rules()));
        let (verdict, plan_style) = (words::verdict(result, reduction), picture::STYLE);
        writeln!(
            out,
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{STYLE}{plan_style}</style>
</head>
<body>
<h1>{title}</h1>
<p>{rules}.</p>
<p class="verdict">{verdict}.</p>"#
        )?;
        self.measures(out)?;
        for warning in result.warnings() {
            writeln!(out, r#"<p class="warning">{}</p>"#, Markup(&warning.message))?;
        }
        let picture = Picture::new(self.0);
        writeln!(out, r#"<figure role="img" aria-label="The runs, drawn to scale">"#)?;
        picture.strips(out)?;
        writeln!(out, "</figure>")?;
        self.sheet(out, &picture.palette)?;
        self.production(out, &picture.palette)?;
        writeln!(out, "<footer>slitwise {}</footer>\n</body>\n</html>", Markup(&result.version))
    }
}

impl Page<'_> {
    fn measures(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, r#"<dl class="measures">"#)?;
        for words::Measure { name, before, after, change } in words::measures(self.0.reduction) {
            let class = if change.starts_with('-') { r#" class="better""# } else { "" };
            let was = match change.replace('-', "−").as_str() {
                "" => "unchanged".into(),
                change => format!("was {before} <b>{change}</b>"),
            };
            writeln!(
                out,
                r#"<div{class}><dt>{name}</dt><dd class="now">{after}</dd><dd>{was}</dd></div>"#
            )?;
        }
        writeln!(out, "</dl>")?;
        if let Some(floor) = self.0.reduction.jumbo_lower_bound {
            writeln!(
                out,
                "<p>The job gave orders alone, so these compare with the first plan made for them. \
                 No plan meets the orders with fewer than {}.</p>",
                words::plural(floor, "jumbo")
            )?;
        }
        Ok(())
    }

    fn sheet(&self, out: &mut Formatter<'_>, palette: &Palette) -> fmt::Result {
        let Report { job, result, reduction, plan } = self.0;
        let knives = reduction.patterns.iter().flat_map(|line| &line.knives);
        let digits = knives.map(|knife| knife.to_string().len()).max().unwrap_or(1);
        let class = if plan.runs.len() > SHORT_SHEET { r#" class="long""# } else { "" };
        let (title, rules) = (Markup(words::title(result)), Markup(self.0.rules()));
        let standing: Vec<_> = job.machine.knife_positions.iter().map(Width::to_string).collect();
        let standing = match standing.is_empty() {
            true => String::new(),
            false => format!(" Before run 1 the knives stand at {}.", standing.join(", ")),
        };
        let (ids, locked) = (self.ids(), job.locked.runs.iter().map(Run::pattern));
        let locked: HashSet<_> = locked.collect();
        // A table's head is printed again on each page, so that is where the job is named.
        writeln!(
            out,
            r#"<h2{class}>Cutting sheet</h2>
<p>Under each reel is its knife, measured from the near edge. ▼ marks a knife to move.{standing}</p>
<table class="sheet" style="--digits:{digits}"><thead><tr class="job"><th class="text" colspan="6">{title}. {rules}</th></tr><tr><th>Run</th><th>Jumbos</th><th class="text">Reels and knife positions</th><th>Changes</th><th>Trim</th><th>Done</th></tr></thead><tbody>"#
        )?;
        let runs = (1..).zip(&reduction.patterns).zip(plan.moved_knives(&job.machine));
        for ((run, line), moved) in runs {
            let count = line.count;
            let is_locked = locked.contains(&plan.runs[run - 1].pattern());
            let lock = if is_locked { "<small>locked</small>" } else { "" };
            write!(
                out,
                r#"<tr><td>{run}</td><td class="count">{count}{lock}</td><td class="text"><ol class="knives">"#
            )?;
            if job.machine.edge_trim != Width::ZERO {
                write!(
                    out,
                    r#"<li class="edge"><span>edge</span><i>{}</i></li>"#,
                    job.machine.edge_trim
                )?;
            }
            for ((&reel, knife), moved) in line.reels.iter().zip(&line.knives).zip(moved) {
                let (colour, tag) = (palette.of(reel), if moved { 'b' } else { 'i' });
                write!(
                    out,
                    r#"<li><span style="background:{colour}">{reel}</span><{tag}>{knife}</{tag}>"#
                )?;
                let ids = ids.get(&reel).map_or(&[][..], Vec::as_slice);
                for id in ids.iter().take(IDS_A_REEL) {
                    write!(out, "<small>{}</small>", Markup(Excerpt(id)))?;
                }
                if ids.len() > IDS_A_REEL {
                    write!(out, "<small>and {} more</small>", ids.len() - IDS_A_REEL)?;
                }
                write!(out, "</li>")?;
            }
            let (changes, trim) = (line.knife_changes, line.trim);
            writeln!(
                out,
                r#"</ol></td><td>{changes}</td><td>{trim}</td><td class="done"></td></tr>"#
            )?;
        }
        writeln!(out, "</tbody></table>")
    }

    /// The ids of each width's orders.
    fn ids(&self) -> BTreeMap<Width, Vec<&str>> {
        let mut ids = BTreeMap::<_, Vec<_>>::new();
        for order in &self.0.reduction.orders {
            ids.entry(order.width).or_default().extend(order.id.as_deref());
        }
        ids
    }

    /// A row an order, and then a row for each width that only the input plan asks for.
    fn production(&self, out: &mut Formatter<'_>, palette: &Palette) -> fmt::Result {
        let Report { job, reduction, plan, .. } = self.0;
        let (ordered, made) = (job.ordered(), plan.production());
        let orders = job.orders.iter().zip(&reduction.orders).map(|(order, line)| {
            (line.id.as_deref().unwrap_or_default(), order.width, order.band, line.produced)
        });
        let planned = job.plan.production().into_iter().rev();
        let planned =
            planned.filter(|(width, _)| !ordered.contains_key(width)).map(|(width, reels)| {
                (
                    "input plan",
                    width,
                    Band::exactly(reels),
                    made.get(&width).copied().unwrap_or_default(),
                )
            });
        let has_orders = !job.orders.is_empty();
        let (order, allowed, note) = if has_orders {
            (r#"<th class="text">Order</th>"#, "<th>Allowed</th>", "In reels.")
        } else {
            ("", "", "In reels. The job has no orders, so the input plan stands for them.")
        };
        let class = if !has_orders && made.len() > SHORT_LIST { r#" class="columns""# } else { "" };
        writeln!(out, "<h2>Ordered and produced</h2>\n<p>{note}</p>")?;
        let head = format!(
            r#"<table class="orders"><thead><tr>{order}<th>Width</th>{allowed}<th>Ordered</th><th>Produced</th><th>Difference</th></tr></thead><tbody>"#
        );
        writeln!(out, "<div{class}>{head}")?;
        for (row, (id, width, band, produced)) in orders.chain(planned).enumerate() {
            let Band { min, quantity, max } = band;
            if !has_orders && row > 0 && row % SHORT_LIST == 0 {
                writeln!(out, "</tbody></table>{head}")?;
            }
            write!(out, "<tr>")?;
            if has_orders {
                write!(out, r#"<td class="text">{}</td>"#, Markup(id))?;
            }
            let colour = palette.of(width);
            write!(
                out,
                r#"<td>{width}<span class="swatch" style="background:{colour}"></span></td>"#
            )?;
            match (has_orders, min == max) {
                (false, _) => {}
                (true, true) => write!(out, "<td>{min}</td>")?,
                (true, false) => write!(out, "<td>{min} to {max}</td>")?,
            }
            let class = if (min..=max).contains(&produced) { "" } else { r#" class="outside""# };
            let difference = difference(quantity, produced);
            writeln!(
                out,
                "<td>{quantity}</td><td>{produced}</td><td{class}>{difference}</td></tr>"
            )?;
        }
        writeln!(out, "</tbody></table></div>")
    }
}

fn difference(ordered: Quantity, produced: Quantity) -> String {
    match i128::from(produced.0) - i128::from(ordered.0) {
        0 => "0".into(),
        more => format!("{more:+}").replace('-', "−"),
    }
}
