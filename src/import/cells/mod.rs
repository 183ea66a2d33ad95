//! The first step: the bytes of a table or a workbook become cells.

pub mod delimited;
pub mod grid;
mod ods;
mod sheet;
pub mod workbook;
mod xls;
mod xlsx;
