//! A private broker, a client, and the real binary. The broker benchmarks use these too.

// The tests and the benchmarks each use only a part.
#![allow(dead_code)]

pub mod broker;
pub mod client;
pub mod jobs;
pub mod proxy;
pub mod site;
pub mod worker;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

/// Only a test that is going to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// Looks again and again until there is something to see.
#[track_caller]
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(seen) = look() {
            return seen;
        }
        assert!(began.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(25));
    }
}

#[track_caller]
pub fn until(what: &str, mut holds: impl FnMut() -> bool) {
    eventually(what, || holds().then_some(()));
}

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let program = command.get_program().to_owned();
    let output = command.output().unwrap_or_else(|error| {
        panic!("cannot run {program:?}, which scripts/test installs: {error}")
    });
    assert!(output.status.success(), "{command:?}: {}", all_output(&output));
    String::from_utf8(output.stdout).unwrap()
}

pub fn all_output(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned()
}

pub fn signal(pid: u32, name: &str) {
    succeed(Command::new("sh").args(["-c", &format!("kill -{name} {pid}")]));
}

/// Whether the process has gone, or only waits to be reaped.
pub fn has_ended(pid: u32) -> bool {
    std::fs::read_to_string(format!("/proc/{pid}/stat")).map_or(true, |stat| stat.contains(") Z "))
}

/// The processor time of all the threads that a process has now.
pub fn processor_time(pid: u32) -> Duration {
    let threads = std::fs::read_dir(format!("/proc/{pid}/task")).unwrap().flatten();
    let stats =
        threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("schedstat")).ok());
    Duration::from_nanos(
        stats.map(|stat| stat.split(' ').next().unwrap().parse::<u64>().unwrap()).sum(),
    )
}

/// Debian's pika is for Debian's Python, which need not be the first on the path.
pub fn python() -> Command {
    let has_pika = |python: &&str| {
        Command::new(python)
            .args(["-c", "import pika"])
            .output()
            .is_ok_and(|run| run.status.success())
    };
    let python = ["/usr/bin/python3", "python3"].into_iter().find(has_pika);
    Command::new(python.expect("no Python has pika, which scripts/test installs"))
}
