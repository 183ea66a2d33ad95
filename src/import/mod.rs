//! Files into jobs: JSON, JSON Lines, PRX, and the tables that planners keep.
//!
//! A table goes through `cells`, `roles` and `job`, each of which uses only those before it and
//! `text`. The vocabulary is data: `text/words.txt` and `roles/names.txt`.

mod cells;
mod hints;
mod job;
mod lines;
mod prx;
mod roles;
mod source;
mod table;
#[cfg(test)]
pub mod tests;
mod text;

pub use hints::Hints;
pub use lines::{is_json_lines, lines, may_hold_several};
pub use roles::role::{Given, Role};
pub use source::{Parsed, Source};
pub use text::notation::{Distance, Repeat, is_plausible};
pub use text::number::DecimalMark;
