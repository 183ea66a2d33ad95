//! A result for a terminal.

use std::fmt::{self, Display, Formatter};

use super::{Plain, Report, words};
use crate::wire::ResultMessage;

const LINE: usize = 100;

/// A few lines of before and after, or of errors. Ends with a line break.
pub fn summary(result: &ResultMessage) -> String {
    let title = Plain(words::title(result));
    let mut text = match &result.reduction {
        None => format!("{title}: {}\n", result.status().name()),
        Some(reduction) => {
            let header = ["", "Before", "After", ""].map(String::from);
            let measures = words::measures(reduction).map(|measure| {
                [format!("{:13}", measure.name), measure.before, measure.after, measure.change]
            });
            let table = aligned(&[&[header], &measures[..]].concat());
            format!("{title}: {}\n{}\n", words::verdict(result, reduction), table.join("\n"))
        }
    };
    for (kind, notices) in [("error", result.errors()), ("warning", result.warnings())] {
        text.extend(notices.iter().map(|notice| format!("  {kind}: {}\n", Plain(notice))));
    }
    text
}

/// The summary, the cutting sheet, and the orders.
pub struct Sheet<'a>(pub &'a Report<'a>);

impl Display for Sheet<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}\n  {}", summary(self.0.result), Plain(self.0.rules()))?;
        let edge_trim = self.0.job.machine.edge_trim;
        if edge_trim.millionths() > 0 {
            writeln!(out, "  The near trim knife stays at {edge_trim}")?;
        }
        writeln!(out)?;
        self.runs(out)?;
        self.orders(out)
    }
}

impl Sheet<'_> {
    fn runs(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Report { job, reduction, plan, .. } = self.0;
        let lines = &reduction.patterns;
        let mut rows = vec![["Run", "Jumbos", "Trim", "Changes"].map(String::from)];
        rows.extend((1_usize..).zip(lines).map(|(run, line)| {
            let (count, changes) = (line.count.to_string(), line.knife_changes.to_string());
            [run.to_string(), count, line.trim.to_string(), changes]
        }));
        let fronts = aligned(&rows);
        let widths = lines.iter().flat_map(|line| line.reels.iter().chain(&line.knives));
        let size = widths.map(|width| width.to_string().len()).max().unwrap_or(1);
        let margin = fronts[0].len();
        let a_line = (LINE.saturating_sub(margin + 9) / (size + 2)).max(1);

        writeln!(out, "{}   From the near edge; * marks a knife to move", fronts[0])?;
        let moves = plan.moved_knives(&job.machine);
        for ((front, line), moved) in fronts[1..].iter().zip(lines).zip(moves) {
            let mut front = front.as_str();
            for start in (0..line.reels.len()).step_by(a_line) {
                let (mut reels, mut knives) = (String::new(), String::new());
                for place in (start..line.reels.len()).take(a_line) {
                    let mark = if moved[place] { '*' } else { ' ' };
                    reels += &format!(" {:>size$} ", line.reels[place]);
                    knives += &format!(" {:>size$}{mark}", line.knives[place]);
                }
                writeln!(
                    out,
                    "{:margin$}   reels {}",
                    std::mem::take(&mut front),
                    reels.trim_end()
                )?;
                writeln!(out, "{:margin$}   knives{}", "", knives.trim_end())?;
            }
        }
        Ok(())
    }

    fn orders(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let orders = &self.0.reduction.orders;
        if orders.is_empty() {
            return Ok(());
        }
        let mut rows = vec![["Width", "Ordered", "Produced"].map(String::from)];
        rows.extend(orders.iter().map(|order| {
            [order.width.to_string(), order.quantity.to_string(), order.produced.to_string()]
        }));
        // Ids come last, where their length on the screen cannot upset the columns.
        let heading = orders.iter().any(|order| order.id.is_some()).then_some("Order");
        let ids = std::iter::once(heading).chain(orders.iter().map(|order| order.id.as_deref()));
        writeln!(out)?;
        aligned(&rows).iter().zip(ids).try_for_each(|(row, id)| match id {
            Some(id) => writeln!(out, "{row}  {}", Plain(id)),
            None => writeln!(out, "{row}"),
        })
    }
}

/// Each column to the right of its own width.
fn aligned<const N: usize>(rows: &[[String; N]]) -> Vec<String> {
    let sizes: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(sizes).map(|(cell, size)| format!("  {cell:>size$}"));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
