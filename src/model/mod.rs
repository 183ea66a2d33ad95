//! The words of the trade as types. Nothing here knows of serde, async, files or printing.

mod control;
mod cost;
mod count;
mod decimal;
mod fault;
mod figures;
mod job;
mod machine;
mod options;
mod order;
mod plan;
mod reel;
mod share;
mod solution;
mod stock;
mod width;

pub mod limits;

pub use control::{Control, Turn};
pub use cost::Cost;
pub use count::{Count, Quantity};
pub use decimal::{Decimal, DecimalError};
pub use fault::{Code, Fault};
pub use figures::Figures;
pub use job::{Job, Unit};
pub use machine::{Breach, Machine};
pub use options::{Costs, Objective, Options, Stage};
pub use order::{Amount, Asked, Band, Order, OrderId, Tolerance};
pub use plan::{PatternKey, Plan, Run};
pub use solution::{Failure, GroupReport, OrderReport, Solution, StageReport, StopReason};
pub use stock::{Group, GroupId, GroupIndex, Jumbo, JumboId, JumboIndex};
pub use width::{TotalWidth, Width, WidthError};
