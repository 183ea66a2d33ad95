//! Reduces the patterns and knife changes of a paper cutting plan.
//!
//! Build a [`Job`], and [`solve()`] it:
//!
//! ```
//! use slitwise::{Code, Control, Count, Job, Run, Width};
//!
//! let run = |count, reels: [i64; 3]| Run::new(Count(count), reels.map(Width::from_units).into());
//! let mut job = Job::new(Width::from_units(5600));
//! job.plan.runs = vec![run(6, [2150, 2150, 1200]), run(6, [2050, 2050, 1200])];
//!
//! // Twelve jumbos of one pattern make the same reels.
//! let solution = slitwise::solve(&job, &Control::new())?;
//! assert_eq!((solution.before.patterns, solution.after.patterns), (2, 1));
//! let only = &solution.plan.runs[0];
//! assert_eq!(only.count, Count(12));
//! assert_eq!(job.machine.knives(&only.reels).last(), Some(Width::from_units(5400)));
//!
//! // Any plan can be checked against its job, and every fault has a code.
//! assert_eq!(slitwise::check(&job, &solution.plan)?, solution.after);
//! job.machine.max_reels = Some(2);
//! let failure = slitwise::solve(&job, &Control::new()).unwrap_err();
//! assert_eq!(failure.faults()[0].code, Code::MaxReels);
//! # Ok::<(), slitwise::Failure>(())
//! ```
//!
//! Or answer a [`JobMessage`] with a [`ResultMessage`]. They are the JSON messages of the
//! `slitwise` worker, which `docs/messages.md` describes.
//!
//! ```
//! use slitwise::{Control, JobMessage, Status};
//!
//! let job = br#"{"jumbo_width": 5600, "orders": [{"width": 1380, "quantity": 12}]}"#;
//! let result = JobMessage::from_json(job, Some("week-51"))?.solve(&Control::new());
//! assert_eq!(result.status(), Status::Ok);
//! assert!(result.to_json().contains(r#""count":3"#));
//!
//! // A job that is at fault has a result too.
//! let rejected = JobMessage::from_json(b"{}", None).unwrap_err().into_result();
//! assert_eq!(rejected.errors()[0].code, "missing_key");
//! # Ok::<(), slitwise::Rejected>(())
//! ```
//!
//! With `default-features = false` the crate is this library alone, without tokio or lapin.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[cfg(feature = "worker")]
mod amqp;
mod answer;
mod check;
mod model;
mod solve;
mod solver;
mod validate;
mod wire;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod import;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "worker")]
mod settings;
#[cfg(test)]
mod testing;
#[cfg(feature = "worker")]
mod worker;

pub use model::{
    Amount, Band, Code, Control, Cost, Costs, Count, Decimal, DecimalError, Failure, Fault,
    Figures, Group, GroupId, GroupIndex, GroupReport, Job, Jumbo, JumboId, JumboIndex, Machine,
    Objective, Options, Order, OrderId, OrderReport, Plan, Quantity, Run, Solution, Stage,
    StageReport, StopReason, Tolerance, TotalWidth, Unit, Width, WidthError,
};
pub use solve::{check, solve};
pub use wire::{JobMessage, Notice, Rejected, ResultError, ResultMessage, Status};
