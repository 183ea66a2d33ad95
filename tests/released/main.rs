//! What was written against the first release, and what it stored, still works.
//!
//! That release wrote everything in `stored/`. Those files never change.

mod api;
#[cfg(feature = "cli")]
mod commands;
mod messages;

use std::path::{Path, PathBuf};

/// The jobs that have a plan in their result.
const SOLVED: [&str; 3] = ["rules", "inches", "orders"];

fn stored(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/stored").join(file)
}

fn text(file: &str) -> String {
    std::fs::read_to_string(stored(file)).unwrap()
}
