//! The resident memory of the worker and its solver processes.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
pub struct Memory {
    solvers: Mutex<BTreeSet<u32>>,
}

impl Memory {
    pub fn include(&self, pid: u32) {
        self.solvers().insert(pid);
    }

    pub fn exclude(&self, pid: u32) {
        self.solvers().remove(&pid);
    }

    /// None where there is no `/proc`.
    pub fn resident_bytes(&self) -> Option<u64> {
        let solvers: u64 = self.solvers().iter().copied().filter_map(resident_bytes).sum();
        Some(resident_bytes(std::process::id())? + solvers)
    }

    fn solvers(&self) -> MutexGuard<'_, BTreeSet<u32>> {
        self.solvers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn resident_bytes(pid: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(line.trim_end_matches("kB").trim().parse::<u64>().ok()? * 1024)
}
