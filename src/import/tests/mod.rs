//! Tests of reading files, through the same doors that the commands use.

mod files;
mod mutation;
mod tables;
mod workbooks;

use crate::import::{Hints, Source};
use crate::model::Job;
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

pub fn brief(job: &Job) -> String {
    let runs = job.plan.runs.iter().map(|run| {
        let reels: Vec<_> = run.reels.iter().map(ToString::to_string).collect();
        format!("{}: {}", run.count, reels.join(" "))
    });
    let orders = job.orders.iter().map(|order| {
        let id = order.id.as_ref().map(|id| format!("{} ", id.0)).unwrap_or_default();
        let (min, max) = (order.band.min, order.band.max);
        let band = if min == max { String::new() } else { format!(" ({min}-{max})") };
        format!("{id}{} x {}{band}", order.width, order.band.quantity)
    });
    runs.chain(orders).collect::<Vec<_>>().join(" | ")
}
