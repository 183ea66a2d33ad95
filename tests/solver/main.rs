//! The whole pipeline, through the library.

mod orders;
