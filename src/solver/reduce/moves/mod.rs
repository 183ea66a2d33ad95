//! Small changes to a plan, for both annealers: the one for patterns and the one for knives.

mod adjust;
mod interchange;
mod ledger;

pub use adjust::adjust;
pub use interchange::interchange;
pub use ledger::{Edits, Ledger};
