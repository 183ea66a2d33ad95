//! The largest job that is accepted. Results keep to the same limits.

use super::{Decimal, Width};

pub const MESSAGE_BYTES: usize = 8 << 20;
pub const NESTING: usize = 64;
pub const PATTERNS: usize = 5_000;
pub const WIDTHS: usize = 2_000;
pub const ORDERS: usize = 10_000;
pub const GROUPS: usize = 500;
pub const JUMBOS: usize = 50;
pub const ALTERNATIVES: usize = 8;
pub const REELS_A_PATTERN: usize = 200;
pub const REELS_LISTED: usize = 100_000;
pub const JUMBOS_A_RUN: u64 = 10_000_000;
pub const REELS_AN_ORDER: u64 = 1_000_000_000;
pub const JUMBOS_IN_STOCK: u64 = 1_000_000_000_000;
pub const UNITS_A_WIDTH: i64 = Width::MOST.millionths() / 1_000_000;
/// With this, the cost of the largest plan still fits in 128 bits.
pub const COST: Decimal = Decimal::from_units(1_000_000_000);
/// A group's grammage, length, diameters, thickness or jumbo weight.
pub const REEL_FIGURE: Decimal = Decimal::from_units(10_000_000);
/// A result repeats the id of a jumbo or a group on every run.
pub const LABEL_BYTES: usize = 256;
pub const KNIFE_POSITIONS: usize = 2_000;
/// The largest `max_reels` or `max_distinct_widths`. Schedulers write such figures for "no limit".
pub const MOST_IN_A_RULE: u64 = u32::MAX as u64;
/// About 31 years, which every clock can still add to the present.
pub const TIME_LIMIT_MS: u64 = 1_000_000_000_000;
/// Errors, and warnings, that one result lists.
pub const FAULTS: usize = 50;
