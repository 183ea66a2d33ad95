//! The third step: the rows of the tables become lines, and the lines a job.

pub mod assemble;
mod doubts;
mod entry;
mod groups;
mod headings;
mod line;
mod rows;
mod stock;
mod totals;
mod values;
