//! Draws real patterns at random, where there are too many to list.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::list::List;
use super::state::{Patterns, State};
use super::stock::Stock;
use crate::model::Budget;
use crate::solver::problem::{Lots, Pattern, Size, WidthId};

/// Up to `wanted` patterns that `state` can use, with every open width among them if it can be.
///
/// Reels are drawn until about two more would fill the jumbo; then the tightest last two are found.
pub fn sample(
    stock: &Stock,
    state: &State,
    wanted: usize,
    random: &mut Rng,
    budget: &mut Budget,
) -> Patterns {
    let rules = &stock.problem.rules;
    let open: Vec<WidthId> =
        rules.ids().filter(|width| state.left[width.index()] >= stock.min_count).collect();
    let sizes: Vec<Size> = open.iter().map(|&width| rules.size(width)).collect();
    // A width with much left to make needs more patterns, but not in proportion.
    let urn: Vec<WidthId> = open
        .iter()
        .flat_map(|&width| std::iter::repeat_n(width, state.left[width.index()].isqrt().into()))
        .collect();
    let most_room = stock.most_room(state.spare, stock.min_count);
    let (mut list, mut seen) = (List::empty(stock, true), FxHashSet::default());
    let mut keep = |pattern: Pattern| {
        let is_usable = pattern.groups().all(|(width, reels)| {
            usize::from(state.left[width.index()] / stock.min_count) >= reels
        });
        if is_usable
            && rules.capacity - rules.load(&pattern) <= most_room
            && rules.fits(&pattern)
            && seen.insert(stock.hash_after(0, pattern.iter().copied(), 1))
        {
            list.add(stock, &pattern, Lots::MAX);
        }
        seen.len() < wanted
    };
    stock.problem.start.iter().for_each(|row| _ = keep(row.pattern.clone()));
    for &first in open.iter().cycle().take(5 * wanted) {
        let (mut pattern, mut room) =
            (Pattern::from_iter([first]), rules.capacity - rules.size(first));
        let enough = random.i64(2 * sizes[sizes.len() - 1]..=2 * sizes[0]);
        while room > enough && pattern.len() < rules.max_reels {
            let reel = urn[random.usize(..urn.len())];
            pattern.add(reel);
            room -= rules.size(reel);
        }
        last_reels(&sizes, room, random)
            .into_iter()
            .flatten()
            .for_each(|place| pattern.add(open[place]));
        if !keep(pattern) || !budget.spend(250) {
            break;
        }
    }
    list.shared()
}

/// The places of up to two `sizes`, largest first, that leave the least of `room` among those tried.
fn last_reels(sizes: &[Size], room: Size, random: &mut Rng) -> [Option<usize>; 2] {
    let largest_within = |room: Size| {
        Some(sizes.partition_point(|&size| size > room)).filter(|&place| place < sizes.len())
    };
    let Some(single) = largest_within(room) else { return [None; 2] };
    let (mut least, mut best) = (room - sizes[single], [Some(single), None]);
    for _ in 0..12 {
        if least == 0 {
            break;
        }
        let one = random.usize(single..sizes.len());
        if let Some(other) = largest_within(room - sizes[one])
            .filter(|&other| room - sizes[one] - sizes[other] < least)
        {
            (least, best) = (room - sizes[one] - sizes[other], [Some(one), Some(other)]);
        }
    }
    best
}
