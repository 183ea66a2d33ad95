//! From a job to its result, however many solver processes that costs.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use tracing::{debug, error};

use super::Worker;
use super::job::HeldJob;
use super::log::clipped;
use super::shutdown::Phase;
use super::slots::Slot;
use super::solver::{Answer, Solver, Task, Unsolved};
use crate::amqp::{Queue, envelope};
use crate::model::{Code, Fault};
use crate::wire::ResultMessage;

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
        let fallback_id = envelope::fallback_id(&job.delivery.properties);
        let task = Task {
            bytes: job.delivery.data.len(),
            fallback_id: fallback_id.map(String::from),
            max_time_limit: settings.max_time_limit.0,
            threads: settings.threads,
            refusal,
        };
        idle.take_if(|solver| !solver.is_alive());
        let mut solver = match idle.take() {
            Some(solver) => solver,
            None => Solver::start(worker).await?,
        };
        let [message_id, correlation_id] = job.ids();
        let (queue, attempt, solver_pid) = (job.queue_name(), job.attempt, solver.pid());
        debug!(event = "job_started", message_id, correlation_id, queue, attempt, solver_pid);

        match solver.solve(task, &job.delivery.data, slot, time_up(job, worker)).await {
            Ok(answer) => {
                match &answer.summary.error {
                    Some(panic) if panic.code == Code::SolverPanic.name() => {
                        let error = clipped(&panic.message);
                        error!(event = "panic", message_id, correlation_id, error);
                    }
                    _ => *idle = Some(solver),
                }
                return Ok(answer);
            }
            Err(failure) => {
                let error = solver.post_mortem(&failure).await;
                error!(event = "solver_died", message_id, correlation_id, queue, attempt, error);
                last_end = format!("the solver process died ({error})");
            }
        }
        if is_last_try {
            // Even reading the job is fatal, so its own id and metadata are out of reach.
            let fault = Fault::new(Code::AttemptsExhausted, "", exhausted(job, &last_end));
            let result = ResultMessage::failed(fallback_id, fault);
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
