//! Changes the patterns together with their sequence, for fewer knife changes.

mod placing;
#[cfg(test)]
mod tests;
mod walk;

pub use walk::fewer_knife_changes;
