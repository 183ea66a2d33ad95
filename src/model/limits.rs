//! The largest job that is accepted. Results keep to the same limits.

pub const MESSAGE_BYTES: usize = 8 << 20;
pub const NESTING: usize = 64;
pub const PATTERNS: usize = 5_000;
pub const WIDTHS: usize = 2_000;
pub const ORDERS: usize = 10_000;
pub const GROUPS: usize = 500;
pub const JUMBOS: usize = 50;
pub const ALTERNATIVES: usize = 8;
/// With this, the cost of the largest plan still fits in 128 bits.
pub const UNITS_A_COST: i64 = 1_000_000_000;
pub const REELS_A_PATTERN: usize = 200;
pub const REELS_LISTED: usize = 100_000;
pub const JUMBOS_A_RUN: u64 = 10_000_000;
pub const REELS_AN_ORDER: u64 = 1_000_000_000;
pub const UNITS_A_WIDTH: i64 = 1_000_000;
/// Errors, and warnings, that one result lists.
pub const FAULTS: usize = 50;
