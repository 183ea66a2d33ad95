//! Reel columns that each have a quantity beside them: `Width, Qty, Width, Qty`.

use super::columns::Columns;
use super::header::Column;
use super::role::{self, Role};
use crate::model::{Code, Fault};

/// The column that multiplies each of `reels`, or none at all.
pub fn multipliers<'a>(
    columns: &Columns<'a, '_>,
    reels: &[Column<'a>],
) -> Result<Vec<Column<'a>>, Fault> {
    let is_reel = |column: &Column| reels.binary_search_by_key(&column.index, |c| c.index).is_ok();
    let candidates: Vec<Column> = (columns.header.columns.iter().copied())
        .filter(|column| may_multiply(column) && !is_reel(column))
        .collect();
    let is_inside = |column: &&Column| {
        (1..reels.len()).contains(&reels.partition_point(|reel| reel.index < column.index))
    };
    let is_numbered = |column: &&Column| column.role == Role::NumberedQuantity;
    let Some(sign) = candidates.iter().find(|column| is_inside(column) || is_numbered(column))
    else {
        return Ok(Vec::new());
    };
    let beside = |side: i32| -> Option<Vec<Column<'a>>> {
        let partner = |reel: &Column| {
            let index = reel.index.checked_add_signed(side)?;
            Some(candidates[candidates.binary_search_by_key(&index, |c| c.index).ok()?])
        };
        reels.iter().map(partner).collect()
    };
    let is_uniform = |all: &Vec<Column>| all.iter().all(|column| column.role == sign.role);
    match (beside(-1).filter(is_uniform), beside(1).filter(is_uniform)) {
        (Some(all), None) | (None, Some(all)) => Ok(all),
        _ => {
            let cause = "may multiply a reel column, but it is not clear which; \
                give every reel column a quantity on one side, and head the count `Sets`";
            Err(columns.fault(sign, Code::AmbiguousTable, cause))
        }
    }
}

pub fn may_multiply(column: &Column) -> bool {
    matches!(column.role, Role::Quantity | Role::NumberedQuantity | Role::Rolls | Role::Reels)
        || role::among("no no. nr nr. n # number across", column.text())
}
