//! Reduces the patterns and knife changes of a paper cutting plan.
//!
//! A [`JobMessage`] goes in and a [`ResultMessage`] comes out. They are the JSON messages of the
//! `slitwise` worker, which `docs/messages.md` describes.
//!
//! ```
//! use slitwise::{Control, JobMessage, Status};
//!
//! let job = br#"{
//!     "jumbo_width": 5600,
//!     "patterns": [
//!         {"count": 6, "reels": [2150, 2150, 1200]},
//!         {"count": 6, "reels": [2050, 2050, 1200]}
//!     ]
//! }"#;
//!
//! // The job's clock starts here. A clone can interrupt the job from another thread.
//! let control = Control::new();
//! let result = JobMessage::from_json(job, Some("week-51"))?.solve(&control);
//! assert_eq!(result.status(), Status::Ok);
//! assert!(result.warnings().is_empty());
//!
//! // Twelve jumbos of one pattern make the same reels.
//! let result: serde_json::Value = serde_json::from_str(&result.to_json())?;
//! assert_eq!(result["after"]["patterns"], 1);
//! assert_eq!(result["patterns"][0]["count"], 12);
//!
//! // A job that is at fault has a result too.
//! let rejected = JobMessage::from_json(b"{}", None).unwrap_err().into_result();
//! assert_eq!(rejected.errors()[0].code, "missing_key");
//! # Ok::<(), Box<dyn std::error::Error>>(())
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
