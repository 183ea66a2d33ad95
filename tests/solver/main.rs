//! The whole pipeline, through the library.

mod orders;
mod typed;
