//! The solver process: one thread takes the worker's commands, one solves, and one minds the clock.

use std::fs::File;
use std::io::{self, BufRead, Read, Write};
use std::os::fd::AsFd;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread;
use std::time::{Duration, SystemTime};

use signal_hook::consts::{SIGINT, SIGTERM};

use super::overtime::Overtime;
use super::protocol::{Answer, Command, Progress, Report, Stop, Task, Unsolved, frame};
use crate::model::{Code, Control, Fault};
use crate::settings::Span;
use crate::wire::{JobMessage, ResultMessage};
use crate::worker::log::clipped;

/// As much as the main thread has, where `reduce` solves.
const STACK_BYTES: usize = 8 << 20;

/// The first panic of the current job, on whichever of its threads.
static PANIC: Mutex<Option<String>> = Mutex::new(None);
/// The clock and the time limit of the job that is being solved.
static SOLVING: Mutex<Option<(Control, Duration)>> = Mutex::new(None);
/// Whether the current job has been cancelled.
static IS_CANCELLED: AtomicBool = AtomicBool::new(false);

/// Solves jobs from standard input until that closes, which it does when the worker dies too.
pub fn serve() -> io::Result<()> {
    #[cfg(debug_assertions)]
    super::hooks::start()?;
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
    let (answers, progress) = (output.clone(), output.clone());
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
    thread::Builder::new().name("clock".into()).spawn(move || mind_the_clock(&progress))?;
    // This tells the worker that the process is ready.
    (&*output).write_all(b"\n")?;

    let (mut input, mut line, mut control) = (io::stdin().lock(), String::new(), Control::new());
    while input.read_line(&mut line)? > 0 {
        match serde_json::from_str(&std::mem::take(&mut line))? {
            Command::Begin(task) => {
                control = Control::new().with_threads(task.threads).started();
                IS_CANCELLED.store(false, SeqCst);
                if task.is_finishing {
                    control.interrupt();
                }
                let mut body = vec![0; task.bytes];
                input.read_exact(&mut body)?;
                jobs.send((task, body, control.clone())).map_err(io::Error::other)?;
            }
            Command::Pause => control.pause(),
            Command::Resume => control.resume(),
            Command::Stop(stop) => {
                IS_CANCELLED.store(matches!(stop, Stop::Cancel), SeqCst);
                control.interrupt();
            }
        }
    }
    Ok(())
}

/// Tells of each better plan, and ends the process if the job outstays its time limit.
fn mind_the_clock(output: &File) {
    let mut overtime: Option<Overtime> = None;
    while !overtime.as_ref().is_some_and(Overtime::is_stuck) {
        thread::sleep(Overtime::TICK);
        // While this is held no answer is written, so a report never follows its job's answer.
        let solving = SOLVING.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(patterns) = solving.as_ref().and_then(|(control, _)| control.best_patterns()) {
            tell(output, Progress::Best(patterns));
        }
        let is_late = solving.as_ref().is_some_and(|(control, limit)| control.elapsed() > *limit);
        match &mut overtime {
            Some(overtime) if is_late => overtime.tick(),
            _ => overtime = is_late.then(|| Overtime::of(std::process::id())),
        }
    }
    eprintln!("it did not stop at the job's time limit");
    std::process::abort();
}

/// If the worker has gone, the end of standard input will show that.
fn tell(mut output: &File, progress: Progress) {
    let _ = frame(&Report::Progress(progress), &[]).and_then(|line| output.write_all(&line));
}

fn reply(task: &Task, body: &[u8], control: &Control, mut output: &File) -> io::Result<()> {
    let fallback_id = task.fallback_id.as_deref();
    let mut result = match catching(|| JobMessage::from_json(body, fallback_id)) {
        Ok(Ok(job)) => answer(job, task, control, output),
        Ok(Err(rejected)) => rejected.into_result(),
        Err(fault) => ResultMessage::failed(fallback_id, fault),
    };
    result.stamp(control);
    let Answer { summary, body } = Answer::new(&result, control.elapsed(), control.paused());
    output.write_all(&frame(&Report::Answer(Box::new(summary)), &body)?)
}

fn answer(mut job: JobMessage, task: &Task, control: &Control, output: &File) -> ResultMessage {
    match &task.refusal {
        Some(Unsolved::UnreadableProperties) => {
            let message = "the message's AMQP properties cannot be read; write correlation_id, \
                           message_id and header names in UTF-8, and keep headers under the \
                           broker's frame_max, usually 128 KiB";
            return job.rejected(Fault::new(Code::UnreadableProperties, "", message));
        }
        Some(Unsolved::AttemptsExhausted(message)) => {
            return job.failed(Fault::new(Code::AttemptsExhausted, "", message));
        }
        Some(Unsolved::Cancelled) => return cancelled(&job),
        None => {}
    }
    let job_id = job.id().map(|id| clipped(id).into());
    let due_in =
        job.answer_by().map(|due| due.duration_since(SystemTime::now()).unwrap_or_default());
    tell(output, Progress::Started { job_id, due_in });
    if job.time_limit() > task.max_time_limit {
        let (asked, most) = (Span(job.time_limit()), Span(task.max_time_limit));
        let message =
            format!("{asked} is above this worker's max_time_limit, so the job had {most}");
        job.warn(Fault::new(Code::TimeLimitClamped, "options.time_limit_ms", message));
        job.set_time_limit(task.max_time_limit);
    }
    #[cfg(debug_assertions)]
    let solve = || super::hooks::solve(&job, control);
    #[cfg(not(debug_assertions))]
    let solve = || job.solve(control);
    let mind = |solving| *SOLVING.lock().unwrap_or_else(PoisonError::into_inner) = solving;
    mind(Some((control.clone(), job.time_limit())));
    let solved = catching(solve);
    mind(None);
    match solved {
        Ok(_) if IS_CANCELLED.load(SeqCst) => cancelled(&job),
        Ok(result) => result,
        Err(fault) => job.failed(fault),
    }
}

fn cancelled(job: &JobMessage) -> ResultMessage {
    let message = "a control message cancelled the job; send it again if its plan is still wanted";
    job.rejected(Fault::new(Code::Cancelled, "", message))
}

fn catching<T>(work: impl FnOnce() -> T) -> Result<T, Fault> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|_| {
        let panic = PANIC.lock().unwrap_or_else(PoisonError::into_inner).take().unwrap_or_default();
        let message =
            format!("this is a fault in slitwise, so please report it with the job: {panic}");
        Fault::new(Code::SolverPanic, "", message)
    })
}
