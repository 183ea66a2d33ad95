//! From a job's bytes to its confirmed result, however many solvers and sessions that takes.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use lapin::message::Delivery;
use tokio::time::{sleep, sleep_until};
use tracing::{error, info};

use super::health::Counted;
use super::job::{Fate, Job, Order};
use super::log::{clipped, millis};
use super::post::{self, Answered};
use super::shutdown::Phase;
use super::slots::Slot;
use super::solver::{Answer, Progress, Stop, Task, Unsolved};
use super::state::Worker;
use crate::amqp::{Queue, envelope};
use crate::model::{Code, Fault};
use crate::wire::ResultMessage;

/// Keeps a worker that cannot start processes from spinning.
const PAUSE_WITH_NO_SOLVER: Duration = Duration::from_secs(1);
/// A job that was set aside is stopped this long before its `answer_by`, to sequence and publish.
const AHEAD_OF_DEADLINE: Duration = Duration::from_millis(250);

/// Gives the job back if its work ends with no fate, as it would after a panic.
struct Unfinished(Arc<Job>);

impl Drop for Unfinished {
    fn drop(&mut self) {
        self.0.update(|state| {
            if state.fate.is_none() {
                state.attempts = state.attempts.after_a_dead_solver();
                state.fate = Some(Fate::GivenBack("panic"));
            }
        });
    }
}

pub async fn run(worker: Arc<Worker>, slot: Slot, delivery: Arc<Delivery>) {
    let Unfinished(job) = &Unfinished(slot.job.clone());
    if let Some(order) = job.message_id.as_ref().and_then(|id| worker.orders.order_for(id)) {
        job.order(order);
    }
    let answered = match solve_or_give_back(&worker, &slot, &delivery).await {
        Ok(answer) => post::answer(&worker, job.queue, &delivery, answer).await,
        Err(cause) => return job.update(|state| state.fate = Some(Fate::GivenBack(cause))),
    };
    drop(slot);
    job.update(|state| state.fate = Some(Fate::Answered(answered.settlement)));
    // The ack goes first, and the log is written while the next job is on its way.
    tokio::task::yield_now().await;
    log_finished(&worker, job, &delivery, &answered);
}

async fn solve_or_give_back(
    worker: &Worker,
    slot: &Slot,
    delivery: &Delivery,
) -> Result<Answer, &'static str> {
    let (job, is_bulk) = (&slot.job, slot.job.queue == Queue::Bulk);
    let error = tokio::select! {
        solved = solve(worker, slot, delivery) => match solved {
            Ok(answer) => return Ok(answer),
            Err(error) => error,
        },
        () = worker.shutdown.until(Phase::GraceOver), if is_bulk => return Err("stopping"),
        _ = job.until(|state| state.order.filter(|&order| order == Order::MakeWay)) => {
            return Err("making_way");
        }
    };
    error!(event = "solver_not_started", %error);
    let _unready = Counted::new(&worker.health.without_solver);
    sleep(PAUSE_WITH_NO_SOLVER).await;
    Err("no_solver")
}

/// Fails when no process can be started, which is no fault of the job.
async fn solve(worker: &Worker, slot: &Slot, delivery: &Delivery) -> io::Result<Answer> {
    let (job, settings) = (&*slot.job, &worker.settings.worker);
    let (message_id, correlation_id) = (&job.message_id, &job.correlation_id);
    let (queue, fallback_id) =
        (job.queue.name(&worker.settings.queues), envelope::fallback_id(&delivery.properties));
    if job.is_alone {
        slot.until_alone().await;
    }
    let mut last_end = "its worker died".to_owned();
    loop {
        let state = job.state();
        let (attempt, used) = (state.attempts.number(), state.attempts.used());
        let refusal = if envelope::is_unreadable(&delivery.properties) {
            Some(Unsolved::UnreadableProperties)
        } else if state.order == Some(Order::Cancel) {
            Some(Unsolved::Cancelled)
        } else {
            state
                .attempts
                .are_exhausted()
                .then(|| Unsolved::AttemptsExhausted(exhausted(used, &last_end)))
        };
        let is_last_try = refusal.is_some();
        let task = Task {
            bytes: delivery.data.len(),
            fallback_id: fallback_id.map(String::from),
            max_time_limit: settings.max_time_limit.0,
            threads: settings.threads,
            is_finishing: state.order == Some(Order::Finish),
            refusal,
        };
        let mut solver = worker.solvers.take().await?;
        let (solver_pid, alone) = (solver.pid(), job.is_alone.then_some(true));
        let hear = |progress| match progress {
            Progress::Started { job_id, due_in } => {
                info!(
                    event = "job_started",
                    job_id, message_id, correlation_id, queue, attempt, alone, solver_pid
                );
                let due = due_in.and_then(|time| Instant::now().checked_add(time));
                job.update(|state| (state.job_id, state.due) = (job_id, due));
            }
            Progress::Best(patterns) => job.update(|state| state.best_patterns = Some(patterns)),
        };
        match solver.solve(task, &delivery.data, slot, until_stopped(worker, slot), hear).await {
            Ok(answer) => {
                match &answer.summary.error {
                    Some(panic) if panic.code == Code::SolverPanic.name() => {
                        let error = clipped(&panic.message);
                        error!(event = "panic", message_id, correlation_id, error);
                    }
                    _ => worker.solvers.put_back(solver),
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
            let fault = Fault::new(Code::AttemptsExhausted, "", exhausted(used, &last_end));
            let result = ResultMessage::failed(fallback_id, fault);
            return Ok(Answer::new(&result, job.delivered.elapsed(), Duration::ZERO));
        }
        job.update(|state| {
            (state.attempts, state.best_patterns) = (state.attempts.after_a_dead_solver(), None);
        });
    }
}

fn exhausted(used: u32, last_end: &str) -> String {
    format!(
        "attempt {used} was the last, and it ended because {last_end}; the job is in the dead \
         queue, and `slitwise dead retry` sends it again"
    )
}

async fn until_stopped(worker: &Worker, slot: &Slot) -> Stop {
    let job = &slot.job;
    // The solver meets the deadline by its own clock, which stands still while it is set aside.
    let due_despite_a_pause = async {
        slot.until_running(false).await;
        let due = job.until(|state| state.due).await;
        sleep_until(due.checked_sub(AHEAD_OF_DEADLINE).unwrap_or(due).into()).await;
    };
    let is_bulk = job.queue == Queue::Bulk;
    tokio::select! {
        () = sleep_until((job.delivered + worker.settings.worker.answer_within.0).into()) => {}
        () = worker.shutdown.until(Phase::GraceOver), if !is_bulk => {}
        () = due_despite_a_pause, if is_bulk => {}
        order = job.until(|state| state.order.filter(|&order| order >= Order::Finish)) => {
            if order == Order::Cancel {
                return Stop::Cancel;
            }
        }
    }
    Stop::Finish
}

fn log_finished(worker: &Worker, job: &Job, delivery: &Delivery, answered: &Answered) {
    let Answered { summary, sent_to, publishing, .. } = answered;
    let (before, after, latency) = (summary.before, summary.after, job.delivered.elapsed());
    info!(
        event = "job_finished",
        job_id = summary.job_id.as_deref().map(clipped),
        message_id = job.message_id,
        correlation_id = job.correlation_id,
        queue = job.queue.name(&worker.settings.queues),
        attempt = job.state().attempts.number(),
        outcome = summary.outcome.name(),
        stop_reason = summary.stop_reason,
        code = summary.error.as_ref().map(|error| error.code.as_str()),
        error = summary.error.as_ref().map(|error| clipped(&error.message)),
        warning = summary.warning.as_ref().map(|warning| warning.code.as_str()),
        patterns_before = before.map(|figures| figures.patterns),
        patterns_after = after.map(|figures| figures.patterns),
        single_runs_before = before.map(|figures| figures.single_runs),
        single_runs_after = after.map(|figures| figures.single_runs),
        knife_changes_before = before.map(|figures| figures.knife_changes),
        knife_changes_after = after.map(|figures| figures.knife_changes),
        jumbos_before = before.map(|figures| figures.jumbos),
        jumbos_after = after.map(|figures| figures.jumbos),
        waste_before = before.map(|figures| figures.waste),
        waste_after = after.map(|figures| figures.waste),
        elapsed_ms = millis(summary.elapsed),
        paused_ms = millis(summary.paused),
        publish_ms = millis(*publishing),
        total_ms = millis(latency),
        sent_to,
        traceparent = envelope::traceparent(&delivery.properties),
    );
    let health = &worker.health;
    health.jobs(summary.outcome).inc();
    health.record_latency(latency);
    for (side, figures) in before.into_iter().chain(after).enumerate() {
        health.patterns[side].inc_by(figures.patterns as u64);
        health.knife_changes[side].inc_by(figures.knife_changes as u64);
    }
}
