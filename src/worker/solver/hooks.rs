//! For the broker tests. Each takes a debug build, and a worker that was started to allow it.

use std::path::Path;
use std::time::Duration;
use std::{env, io, thread};

use crate::model::Control;
use crate::wire::{JobMessage, ResultMessage};

pub fn start() -> io::Result<()> {
    match env::var_os("SLITWISE_TEST_NO_SOLVER") {
        Some(_) => Err(io::Error::other("injected failure to start")),
        None => Ok(()),
    }
}

pub fn solve(job: &JobMessage, control: &Control) -> ResultMessage {
    let is_named_by = |variable| env::var(variable).is_ok_and(|id| job.id() == Some(&id));
    assert!(!is_named_by("SLITWISE_TEST_PANIC"), "injected panic");
    while is_named_by("SLITWISE_TEST_HANG") {
        thread::park();
    }
    if is_named_by("SLITWISE_TEST_ABORT") {
        eprintln!("injected abort");
        std::process::abort();
    }
    hold(job, control, "held before solving");
    let result = job.solve(control);
    hold(job, control, "held after solving");
    result
}

/// Keeps a job that has these words running, at no cost and whatever the solver's speed, until a
/// file of its name appears in a folder.
fn hold(job: &JobMessage, control: &Control, words: &str) {
    let folder = env::var_os("SLITWISE_TEST_RELEASES").filter(|_| job.to_json().contains(words));
    let (Some(folder), Some(id)) = (folder, job.id()) else { return };
    let release = Path::new(&folder).join(id);
    while !release.exists() && !control.is_interrupted() && control.elapsed() < job.time_limit() {
        thread::sleep(Duration::from_millis(10));
    }
}
