//! Jobs are read and solved in child processes.
//!
//! A job that overflows the stack or the memory then kills only its own process. The worker knows
//! which job it was, the jobs beside it lose nothing, and no core is ever taken from heartbeats.

mod child;
#[cfg(debug_assertions)]
mod hooks;
mod overtime;
mod pool;
mod process;
mod protocol;

pub use child::serve;
pub use pool::Solvers;
pub use protocol::{Answer, COMMAND, Progress, Stop, Summary, Task, Unsolved};
