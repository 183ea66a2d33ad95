//! Keeps an eye on a job that is being solved here: a progress line, and Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::Plain;
use super::output::note;
use crate::model::{Code, Control, Fault, Turn};
use crate::validate::Excerpt;
use crate::wire::{JobMessage, ResultMessage};

const GLANCE: Duration = Duration::from_millis(50);
/// Shorter work is over before a line could be read.
const QUIET: Duration = Duration::from_millis(400);

pub struct Watch {
    /// While this is set, a signal ends the process as usual. It is clear only while a job is
    /// being solved, and a signal sets it again, so a second signal is never ignored.
    fatal: Arc<AtomicBool>,
}

impl Watch {
    pub fn new() -> Self {
        let fatal = Arc::new(AtomicBool::new(true));
        for signal in [SIGINT, SIGTERM] {
            // Where no handler can be set, the signal just keeps its usual effect.
            let _ = signal_hook::flag::register_conditional_default(signal, fatal.clone())
                .and_then(|_| signal_hook::flag::register(signal, fatal.clone()));
        }
        Self { fatal }
    }

    /// Solves `job`. After a signal `control` is left interrupted.
    pub fn solve(&self, job: &JobMessage, control: &Control) -> ResultMessage {
        self.fatal.store(false, SeqCst);
        let (done, finished) = mpsc::channel::<()>();
        let solved = std::thread::scope(|scope| {
            scope.spawn(move || {
                let mut line = None;
                while finished.recv_timeout(GLANCE) == Err(RecvTimeoutError::Timeout) {
                    if self.fatal.load(SeqCst) {
                        control.interrupt();
                    } else if control.elapsed() > QUIET {
                        show(line.get_or_insert_with(|| progress_line(job)), job, control);
                    }
                }
                line.inspect(ProgressBar::finish_and_clear);
            });
            let _done = done;
            std::panic::catch_unwind(|| job.solve(control))
        });
        if self.fatal.swap(true, SeqCst) {
            control.interrupt();
        }
        solved.unwrap_or_else(|_| {
            let message = "the solver crashed; this is a fault in slitwise, so please report it";
            job.failed(Fault::new(Code::SolverPanic, "", message))
        })
    }
}

/// One line for `--verbose`. A method is set in, under the stage that ends after it.
pub fn tell(&Turn { method, elapsed, patterns: [before, after], lower_bound }: &Turn) {
    let name = format!("{}{method}", if lower_bound.is_some() { "  " } else { "" });
    let bound = lower_bound.map(|bound| format!(", at least {bound}")).unwrap_or_default();
    let milliseconds = elapsed.as_secs_f64() * 1e3;
    note(&format!("{name:14}{milliseconds:9.1} ms  {before} -> {after} patterns{bound}\n"));
}

/// It draws on standard error, and only if that is a terminal.
fn progress_line(job: &JobMessage) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} [{bar:16}] {wide_msg}")
        .map_or_else(|_| ProgressStyle::default_bar(), |style| style.progress_chars("=> "));
    ProgressBar::new(job.time_limit().as_millis() as u64)
        .with_style(style)
        .with_prefix(Plain(Excerpt(job.id().unwrap_or("reducing"))).to_string())
}

fn show(line: &ProgressBar, job: &JobMessage, control: &Control) {
    let (elapsed, limit) = (control.elapsed(), job.time_limit().as_secs_f64());
    let best =
        control.best_patterns().map_or("planning".into(), |n| format!("{n} patterns so far"));
    line.set_position(elapsed.as_millis() as u64);
    line.set_message(format!("{best}, {} of {limit} s; Ctrl-C keeps it", elapsed.as_secs()));
}
