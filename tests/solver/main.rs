//! The whole pipeline, through the library.

mod brute_force;
mod mill_cases;
mod orders;
mod tiny_jobs;
mod typed;
