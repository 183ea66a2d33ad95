//! From orders to a plan, and from a plan back to its orders.

mod share;

pub use share::share_out;
