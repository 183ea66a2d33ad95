//! What the text of one cell can mean: a word, a unit, a number or a list of reels.

pub mod flaw;
pub mod notation;
pub mod number;
pub mod reels;
pub mod unit;
pub mod vocabulary;
