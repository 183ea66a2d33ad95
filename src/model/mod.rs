//! The words of the trade as types. Nothing here knows of serde, async, files or printing.

mod budget;
mod control;
mod count;
mod fault;
mod figures;
mod job;
mod machine;
mod options;
mod plan;
mod solution;
mod width;

pub mod limits;

pub use budget::{Budget, Ticks};
pub use control::Control;
pub use count::{Count, Quantity};
pub use fault::{Code, Fault};
pub use figures::Figures;
pub use job::{Band, Job, Order, OrderId};
pub use machine::{Breach, Machine};
pub use options::{Objective, Options, Stage};
pub use plan::{Plan, Run};
pub use solution::{Failure, Solution, StageReport, StopReason};
pub use width::{TotalWidth, Width, WidthError};
