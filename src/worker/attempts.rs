//! From a job to its result, however many solver processes that costs.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use tracing::{debug, error};

use super::Worker;
use super::broker::{Queue, envelope};
use super::job::HeldJob;
use super::log::clipped;
use super::shutdown::Phase;
use super::slots::Slot;
use super::solver::{Answer, Solver, Task, Unsolved};
use crate::format::ResultMessage;
use crate::model::{Code, Fault};

/// `idle` is a solver between jobs. One is put back there only after a sound answer.
///
/// # Errors
///
/// When no process can be started, which is no fault of the job.
pub async fn solve(
    job: &mut HeldJob,
    slot: &Slot,
    idle: &mut Option<Solver>,
    worker: &Arc<Worker>,
) -> io::Result<Answer> {
    let settings = &worker.settings.worker;
    let mut last_end = "a worker died or lost the broker".to_owned();
    loop {
        let refusal = if envelope::is_unreadable(&job.delivery.properties) {
            Some(Unsolved::UnreadableProperties)
        } else {
            let is_exhausted = job.attempt > settings.max_attempts.get();
            is_exhausted.then(|| Unsolved::AttemptsExhausted(exhausted(job, &last_end)))
        };
        let is_last_try = refusal.is_some();
        let task = Task {
            bytes: job.delivery.data.len(),
            fallback_id: job.label().map(String::from),
            max_time_limit: settings.max_time_limit.0,
            threads: settings.threads,
            refusal,
        };
        idle.take_if(|solver| !solver.is_alive());
        let mut solver = idle.take().map_or_else(|| Solver::start(worker), Ok)?;
        let (label, queue, attempt) = (job.label(), job.queue_name(), job.attempt);
        debug!(event = "job_started", job = label, queue, attempt, solver_pid = solver.pid());

        match solver.solve(task, &job.delivery.data, slot, time_up(job, worker)).await {
            Ok(answer) => {
                match &answer.summary.error {
                    Some(panic) if panic.code == Code::SolverPanic.name() => {
                        error!(event = "panic", job = label, error = clipped(&panic.message));
                    }
                    _ => *idle = Some(solver),
                }
                return Ok(answer);
            }
            Err(failure) => {
                let error = solver.post_mortem(&failure).await;
                error!(event = "solver_died", job = label, queue, attempt, error);
                last_end = format!("the solver process died ({error})");
            }
        }
        if is_last_try {
            // Even reading the job is fatal, so its own id and metadata are out of reach.
            let fault = Fault::new(Code::AttemptsExhausted, "", exhausted(job, &last_end));
            let result = ResultMessage::failed(label, fault);
            return Ok(Answer::new(&result, job.delivered.elapsed(), Duration::ZERO));
        }
        job.attempt += 1;
    }
}

fn exhausted(job: &HeldJob, last_end: &str) -> String {
    format!(
        "attempt {} was the last, and it ended because {last_end}; the job is in the dead queue, \
         and `slitwise dead retry` sends it again",
        job.attempt - 1
    )
}

async fn time_up(job: &HeldJob, worker: &Worker) {
    let deadline = job.delivered + worker.settings.worker.answer_within.0;
    tokio::select! {
        () = tokio::time::sleep_until(deadline.into()) => {}
        () = worker.shutdown.until(Phase::GraceOver), if job.queue == Queue::Jobs => {}
    }
}
