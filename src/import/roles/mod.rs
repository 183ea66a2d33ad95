//! The second step: the tables among the cells, and the role of each of their columns.

mod contents;
pub mod header;
pub mod layout;
mod patterns;
pub mod remarks;
pub mod role;
pub mod table;
mod units;
