//! The daemon.
//!
//! All of it runs on one async thread, and solving runs in child processes.
//!
//! A `session` lasts as long as its connections. It has a `lane` for each slot and job queue, which
//! takes a delivery, starts its job, and settles it once the job has a fate. The `work` on a job
//! outlives the session: it is solved, and its result is published on whichever session is up.
//! The job is then among the `lost`, and a lane that is given it again settles it from there.

mod attempts;
mod consume;
mod control;
mod daemon;
mod health;
mod job;
mod lane;
pub mod log;
mod lost;
mod memory;
mod orders;
mod post;
mod rescue;
mod session;
mod shutdown;
mod slots;
mod solver;
mod state;
mod status;
mod subscription;
mod systemd;
mod work;

pub use daemon::run;
pub use shutdown::{Ending, Signals};
pub use solver::{COMMAND as SOLVER_COMMAND, serve as serve_as_solver};
