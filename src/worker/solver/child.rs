//! The solver process: one thread takes the worker's commands, one solves, and one minds the clock.

use std::fs::File;
use std::io::{self, BufRead, Read, Write};
use std::os::fd::AsFd;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use super::STUCK_AFTER;
use super::protocol::{Answer, Command, Task, Unsolved, frame};
use crate::model::{Code, Control, Fault};
use crate::settings::Span;
use crate::wire::{JobMessage, ResultMessage};

/// As much as the main thread has, where `reduce` solves.
const STACK_BYTES: usize = 8 << 20;

/// The first panic of the current job, on whichever of its threads.
static PANIC: Mutex<Option<String>> = Mutex::new(None);
/// The clock and the time limit of the job that is being solved.
static SOLVING: Mutex<Option<(Control, Duration)>> = Mutex::new(None);

/// Solves jobs from standard input until that closes, which it does when the worker dies too.
pub fn serve() -> io::Result<()> {
    #[cfg(debug_assertions)]
    if std::env::var_os("SLITWISE_TEST_NO_SOLVER").is_some() {
        return Err(io::Error::other("injected failure to start"));
    }
    // A signal to every process of the service must not cut short the worker's drain.
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::default())?;
    }
    // When memory runs out, Linux is to kill a solver and not the worker. Elsewhere this fails.
    let _ = std::fs::write("/proc/self/oom_score_adj", "1000");
    // Started as /proc/self/exe, the process would be listed as `exe`.
    let _ = std::fs::write("/proc/self/comm", "slitwise-solver");
    panic::set_hook(Box::new(|panic| {
        PANIC.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(panic.to_string());
    }));

    // Unlike `Stdout`, this does not split an answer into two writes at its first line.
    let output = Arc::new(File::from(io::stdout().as_fd().try_clone_to_owned()?));
    let answers = output.clone();
    let (jobs, inbox) = mpsc::channel::<(Task, Vec<u8>, Control)>();
    thread::Builder::new().name("solver".into()).stack_size(STACK_BYTES).spawn(move || {
        for (task, body, control) in inbox {
            // With this thread gone and the process alive, the worker would wait in vain.
            let replied = panic::catch_unwind(|| reply(&task, &body, &control, &answers));
            if !matches!(replied, Ok(Ok(()))) {
                std::process::abort();
            }
        }
    })?;
    thread::Builder::new().name("clock".into()).spawn(abort_when_stuck)?;
    // This tells the worker that the process is ready.
    (&*output).write_all(b"\n")?;

    let (mut input, mut line, mut control) = (io::stdin().lock(), String::new(), Control::new());
    while input.read_line(&mut line)? > 0 {
        match serde_json::from_str(&std::mem::take(&mut line))? {
            Command::Begin(task) => {
                control = Control::new().with_threads(task.threads).started();
                let mut body = vec![0; task.bytes];
                input.read_exact(&mut body)?;
                jobs.send((task, body, control.clone())).map_err(io::Error::other)?;
            }
            Command::Pause => control.pause(),
            Command::Resume => control.resume(),
            Command::Interrupt => control.interrupt(),
        }
    }
    Ok(())
}

/// Counts its own wakings, so that a process that was stopped has time to finish.
fn abort_when_stuck() {
    let mut seconds_late = 0;
    while seconds_late <= STUCK_AFTER.as_secs() {
        thread::sleep(Duration::from_secs(1));
        let solving = SOLVING.lock().unwrap_or_else(PoisonError::into_inner);
        let is_late = solving.as_ref().is_some_and(|(control, limit)| control.elapsed() > *limit);
        seconds_late = if is_late { seconds_late + 1 } else { 0 };
    }
    eprintln!("it did not stop at the job's time limit");
    std::process::abort();
}

fn reply(task: &Task, body: &[u8], control: &Control, mut output: &File) -> io::Result<()> {
    let fallback_id = task.fallback_id.as_deref();
    let mut result = match catching(|| JobMessage::from_json(body, fallback_id)) {
        Ok(Ok(job)) => answer(job, task, control),
        Ok(Err(rejected)) => rejected.into_result(),
        Err(fault) => ResultMessage::failed(fallback_id, fault),
    };
    result.stamp(control);
    let Answer { summary, body } = Answer::new(&result, control.elapsed(), control.paused());
    output.write_all(&frame(&summary, &body)?)
}

fn answer(mut job: JobMessage, task: &Task, control: &Control) -> ResultMessage {
    match &task.refusal {
        Some(Unsolved::UnreadableProperties) => {
            let message = "the message's AMQP properties cannot be read; write correlation_id, \
                           message_id and header names in UTF-8, and keep headers under 128 KiB";
            return job.rejected(Fault::new(Code::UnreadableProperties, "", message));
        }
        Some(Unsolved::AttemptsExhausted(message)) => {
            return job.failed(Fault::new(Code::AttemptsExhausted, "", message));
        }
        None => {}
    }
    if job.time_limit() > task.max_time_limit {
        let (asked, most) = (Span(job.time_limit()), Span(task.max_time_limit));
        let message =
            format!("{asked} is above this worker's max_time_limit, so the job had {most}");
        job.warn(Fault::new(Code::TimeLimitClamped, "options.time_limit_ms", message));
        job.set_time_limit(task.max_time_limit);
    }
    let solve = || {
        #[cfg(debug_assertions)]
        inject_fault(&job);
        job.solve(control)
    };
    let mind = |solving| *SOLVING.lock().unwrap_or_else(PoisonError::into_inner) = solving;
    mind(Some((control.clone(), job.time_limit())));
    let solved = catching(solve);
    mind(None);
    solved.unwrap_or_else(|fault| job.failed(fault))
}

fn catching<T>(work: impl FnOnce() -> T) -> Result<T, Fault> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|_| {
        let panic = PANIC.lock().unwrap_or_else(PoisonError::into_inner).take().unwrap_or_default();
        let message =
            format!("this is a fault in slitwise, so please report it with the job: {panic}");
        Fault::new(Code::SolverPanic, "", message)
    })
}

/// For the broker tests. It takes a debug build, and a worker that was started to allow it.
#[cfg(debug_assertions)]
fn inject_fault(job: &JobMessage) {
    let is_named_by = |variable| std::env::var(variable).is_ok_and(|id| job.id() == Some(&id));
    assert!(!is_named_by("SLITWISE_TEST_PANIC"), "injected panic");
    while is_named_by("SLITWISE_TEST_HANG") {
        thread::park();
    }
    if is_named_by("SLITWISE_TEST_ABORT") {
        eprintln!("injected abort");
        std::process::abort();
    }
}
