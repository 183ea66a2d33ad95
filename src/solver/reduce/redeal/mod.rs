//! Deals what a few runs make onto fewer runs, width by width.
//!
//! All the new counts are fixed first. Then each width is spread over all the new runs at once, so
//! no run is filled ahead of the others.

mod dealer;
mod exhaust;
mod repair;
mod selection;
mod ways;

pub use dealer::redeal;
