//! The solver processes that are between jobs.

use std::convert::Infallible;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::Notify;

use super::process::Solver;
use crate::worker::memory::Memory;

/// A solver process with nothing to do for this long is ended, which gives its memory back.
const RETIRE_AFTER: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Solvers {
    /// Each with the end of its last job; the longest idle is first.
    idle: Mutex<Vec<(Solver, Instant)>>,
    one_is_idle: Notify,
    pub memory: Arc<Memory>,
}

impl Solvers {
    pub async fn take(&self) -> io::Result<Solver> {
        loop {
            let idle = self.idle().pop();
            let Some((mut solver, _)) = idle else { return Solver::start(&self.memory).await };
            if solver.is_alive() {
                return Ok(solver);
            }
        }
    }

    /// Only after a sound answer.
    pub fn put_back(&self, solver: Solver) {
        self.idle().push((solver, Instant::now()));
        self.one_is_idle.notify_one();
    }

    pub async fn retire_the_idle(&self) -> Infallible {
        loop {
            let longest = self.idle().first().map(|&(_, since)| since);
            match longest {
                Some(since) => tokio::time::sleep_until((since + RETIRE_AFTER).into()).await,
                None => self.one_is_idle.notified().await,
            }
            self.idle().retain(|(_, since)| since.elapsed() < RETIRE_AFTER);
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<(Solver, Instant)>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
