//! Tests of reading files, through the same doors that the commands use.

mod files;
mod mill;
mod mutation;
mod tables;
mod workbooks;

use clap::Parser;

use crate::cli::InputArgs;
use crate::import::{Hints, Source};
use crate::model::{GroupIndex, Job};
use crate::wire::tests::{accepted, notices, solved};

pub fn jumbo(width: &str) -> Hints {
    let mut hints = Hints::default();
    hints.overrides.jumbo_width = width.parse().ok();
    hints
}

/// What a file gives, in brief: `2: 600 400 | 1: 500`, `A 600 x 5 (4-6)`, or its errors.
pub fn read(bytes: impl AsRef<[u8]>, hints: &Hints) -> String {
    match Source::new(bytes.as_ref(), None, hints).jobs().next().unwrap() {
        Err(result) => notices(&result, "errors").join(", "),
        Ok(job) => brief(&job.job),
    }
}

/// The codes and places of the warnings about a file that is accepted.
pub fn warnings(bytes: impl AsRef<[u8]>, hints: &Hints) -> String {
    let job = Source::new(bytes.as_ref(), None, hints).jobs().next().unwrap();
    let job = job.unwrap_or_else(|result| panic!("{}", result.to_json()));
    let brief = job.warnings().iter().map(|it| format!("{} {}", it.code.name(), it.path));
    brief.map(|text| text.trim_end().to_owned()).collect::<Vec<_>>().join(", ")
}

pub fn flags(flags: &str) -> Hints {
    #[derive(Parser)]
    struct Command {
        #[command(flatten)]
        input: InputArgs,
    }
    Command::parse_from(["slitwise"].into_iter().chain(flags.split_whitespace())).input.hints()
}

/// Groups are in brackets, and named jumbos follow `on`.
pub fn brief(job: &Job) -> String {
    let group = |group: GroupIndex| match &job.groups[group.0].id {
        Some(id) if job.groups.len() > 1 => format!("[{}] ", id.0),
        _ => String::new(),
    };
    let runs = job.plan.runs.iter().map(|run| {
        let reels: Vec<_> = run.reels.iter().map(ToString::to_string).collect();
        let jumbo = job.jumbo(run.jumbo).id.as_ref().map(|id| format!(" on {}", id.0));
        format!(
            "{}{}: {}{}",
            group(run.group),
            run.count,
            reels.join(" "),
            jumbo.unwrap_or_default()
        )
    });
    let orders = job.orders.iter().map(|order| {
        let id = order.id.as_ref().map(|id| format!("{} ", id.0)).unwrap_or_default();
        let (min, max) = (order.band.min, order.band.max);
        let band = if min == max { String::new() } else { format!(" ({min}-{max})") };
        let filler = if order.filler { " filler" } else { "" };
        format!("{}{id}{} x {}{band}{filler}", group(order.group), order.width, order.band.quantity)
    });
    let jumbos = job.jumbos.iter().filter(|jumbo| jumbo.id.is_some()).map(|jumbo| {
        let available = jumbo.available.map(|count| format!(":{count}")).unwrap_or_default();
        format!("{}jumbo {}{available}", jumbo.group.map(group).unwrap_or_default(), jumbo.width)
    });
    runs.chain(orders).chain(jumbos).collect::<Vec<_>>().join(" | ")
}
