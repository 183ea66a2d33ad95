//! What the two messages need of JSON beyond serde: exact numbers, and a reader that goes on
//! after a bad value.

mod cursor;
pub mod exact;
mod scan;
pub(super) mod values;

pub use cursor::{Cursor, SyntaxError};
