//! The four stages of Aldridge and others, *Pattern Reduction in Paper Cutting* (1996).
//!
//! Each keeps production and the number of jumbos exactly as they are.

mod rounds;
mod staircase;
mod table;
mod three_to_two;
mod two_to_one;

#[cfg(test)]
mod tests;

pub use rounds::rounds;
pub use staircase::staircase;
pub use three_to_two::three_to_two;
pub use two_to_one::two_to_one;
