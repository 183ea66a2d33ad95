//! A result for people to read: a [`Report`] of it, and a function for each format.

mod chart;
mod csv;
mod digest;
mod page;
mod palette;
mod picture;
mod records;
mod safe;
mod sheet;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod view;
mod words;
mod xlsx;

pub use csv::csv;
pub use page::{html, sheet};
pub use picture::svg;
pub use safe::Plain;
pub use text::{summary, text};
pub use view::Report;
pub use xlsx::xlsx;
