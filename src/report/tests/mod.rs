//! Each format, on a plain job and on one with every key of a mill's job.

mod formats;
mod jobs;
mod round_trip;
