//! Bounds that take no time: one reel of each width must go into some pattern.

use crate::solver::problem::{Problem, Size};

/// The locked patterns, and the bins needed for the widths that they lack; or the bins needed for
/// all widths, if that is more.
pub fn by_packing(problem: &Problem) -> usize {
    let rules = &problem.rules;
    let in_locked = rules.production(&problem.locked);
    let needed = |with_locked: bool| -> Vec<Size> {
        let widths = (0..rules.sizes.len()).filter(|&width| problem.demands[width].min.0 > 0);
        widths
            .filter(|&width| with_locked || in_locked[width].0 == 0)
            .map(|width| rules.sizes[width])
            .collect()
    };
    let bins = |sizes: Vec<Size>| {
        martello_toth(&sizes, rules.capacity()).max(sizes.len().div_ceil(rules.max_distinct))
    };
    bins(needed(true)).max(problem.locked.len() + bins(needed(false))).max(1)
}

/// Martello and Toth's second bound. `sizes` are largest first.
///
/// For a threshold `t` of at most half a bin: sizes above half need a bin each, and those from `t`
/// up fit only in new bins or beside the large sizes that leave room for `t`.
fn martello_toth(sizes: &[Size], capacity: Size) -> usize {
    let (large, small) = sizes.split_at(sizes.partition_point(|&size| size * 2 > capacity));
    let mut rooms = large.iter().rev().map(|&size| capacity - size).peekable();
    let (mut left_over, mut most) = (Size::ZERO, Size::ZERO);
    for &threshold in small {
        left_over += threshold;
        while let Some(room) = rooms.next_if(|&room| room >= threshold) {
            left_over -= room;
        }
        most = most.max(left_over);
    }
    large.len() + (most.0 as u64).div_ceil(capacity.0 as u64) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn room_too_small_for_any_reel_is_not_counted() {
        assert_eq!(martello_toth(&[70, 69, 35, 34].map(Size), Size(100)), 3);
        assert_eq!(martello_toth(&[70, 60, 35, 30].map(Size), Size(100)), 2);
    }
}
