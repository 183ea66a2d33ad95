//! Draws up a state's list: all its patterns, or those that lose least, or a sample.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::list::{Coverage, List, Patterns};
use super::model::{Allowances, Model};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::{Knapsack, least_loss};
use crate::solver::effort::beam::{
    DRAWS_A_PATTERN, LAST_REELS_TRIED, STRATA, TICKS_TO_LIST_A_PATTERN,
};
use crate::solver::problem::{JumboId, Lots, Pattern, Reels, Rules, Size, WidthId};

/// What a state has left.
#[derive(Clone, Copy)]
pub struct Rest<'a> {
    pub model: &'a Model<'a>,
    pub left: &'a [Reels],
    pub spare: Allowances<f64>,
}

impl Rest<'_> {
    /// The patterns that take least of the tighter allowance, about `most` at most. `None` if too
    /// many take nothing, or if it must list `all` and they are more.
    pub fn cheapest(
        self,
        most: usize,
        all: bool,
        knapsack: &mut Knapsack,
        budget: &mut Budget,
    ) -> Option<Patterns> {
        let (model, problem) = (self.model, self.model.problem);
        let (rules, least) = (&problem.rules, problem.rules.min_count);
        let share = |width: crate::model::Width| {
            width.millionths() as f64 / rules.jumbos[0].width.millionths() as f64
        };
        let by_width: Vec<f64> = rules.widths.iter().map(|&width| share(width)).collect();
        let values = if model.counts_waste { &by_width } else { &model.prices.of_row };
        let of_jumbo = |jumbo: JumboId| match rules.stock_row(jumbo) {
            Some(row) if self.left[row] < least * 1 => f64::MAX,
            _ if model.counts_waste => share(rules.jumbo(jumbo).width),
            _ => model.prices.of_jumbo(rules, jumbo),
        };
        let caps = self.left.iter().map(|&left| left / least);
        knapsack.set(values, caps, Some(problem.most_room(least)), budget).then_some(())?;
        let most_loss = self.spare[model.tighter()] / least.float();
        let listing = budget.with_cap(TICKS_TO_LIST_A_PATTERN * most as Ticks, |budget| {
            least_loss(knapsack, rules, of_jumbo, most_loss, (most, all), budget)
        })?;
        let mut list = List::new(model, listing.cut_at.map_or(Coverage::All, Coverage::Below));
        listing.patterns().try_for_each(|pattern| list.add(model, &pattern))?;
        budget.spend(60 * list.items.len() as Ticks);
        Some(list.shared())
    }

    /// Up to `wanted` patterns drawn at random, with every open width among them if it can be.
    ///
    /// Long runs can use only the widths with much left, and can afford little loss. So some of the
    /// sample is drawn for each of a few counts, the largest first.
    pub fn sample(self, wanted: usize, random: &mut Rng, budget: &mut Budget) -> Patterns {
        let (model, rules) = (self.model, &self.model.problem.rules);
        let (mut list, mut seen) = (List::new(model, Coverage::Sample), FxHashSet::default());
        let mut keep = |pattern: &Pattern, count: Lots| {
            let is_spare = |(cost, spare): (f64, f64)| cost * count.float() <= spare;
            if rules.entries(pattern).all(|(row, reels)| self.left[row] >= count * reels)
                && rules.fits(pattern)
                && model.costs(pattern).into_iter().zip(self.spare).all(is_spare)
                && seen.insert(model.hash_after(0, pattern, Lots::ONE))
            {
                list.add(model, pattern);
            }
            seen.len()
        };
        model.problem.start.iter().for_each(|run| _ = keep(&run.pattern, rules.min_count));
        let mut quantities: Vec<Reels> = self.left[..rules.widths.len()].to_vec();
        quantities.retain(|&left| left >= rules.min_count * 1);
        quantities.sort_unstable();
        for (place, (lighter, share)) in STRATA.into_iter().enumerate() {
            let Some(&quantity) = quantities.get((lighter * quantities.len() as f64) as usize)
            else {
                break;
            };
            let count = if place + 1 < STRATA.len() {
                (quantity / 2).max(rules.min_count)
            } else {
                rules.min_count
            };
            let open: Vec<WidthId> =
                rules.ids().filter(|id| self.left[id.index()] >= count * 1).collect();
            let (sizes, enough): (Vec<Size>, _) =
                (open.iter().map(|&id| rules.size(id)).collect(), (share * wanted as f64) as usize);
            for &first in open.iter().cycle().take(DRAWS_A_PATTERN * wanted / STRATA.len()) {
                let pattern = draw(rules, first, &open, &sizes, random);
                if keep(&pattern, count) >= enough || !budget.spend(300) {
                    break;
                }
            }
        }
        list.shared()
    }
}

/// Draws reels until about two more would fill the jumbo, and then finds the tightest last two.
fn draw(
    rules: &Rules,
    first: WidthId,
    open: &[WidthId],
    sizes: &[Size],
    random: &mut Rng,
) -> Pattern {
    let mut pattern = Pattern::new(rules.any_jumbo(random), [first]);
    let mut room = rules.room(&pattern);
    let enough = Size(random.i64(2 * sizes[sizes.len() - 1].0..=2 * sizes[0].0));
    while room > enough && pattern.len() < rules.max_reels {
        let place = random.usize(..open.len());
        pattern.add(open[place]);
        room -= sizes[place];
    }
    last_reels(sizes, room, random)
        .into_iter()
        .flatten()
        .for_each(|place| pattern.add(open[place]));
    pattern
}

/// The places of up to two `sizes`, largest first, that leave the least of `room` among those tried.
fn last_reels(sizes: &[Size], room: Size, random: &mut Rng) -> [Option<usize>; 2] {
    let largest_within = |room: Size| {
        Some(sizes.partition_point(|&size| size > room)).filter(|&place| place < sizes.len())
    };
    let Some(single) = largest_within(room) else { return [None; 2] };
    let (mut least, mut best) = (room - sizes[single], [Some(single), None]);
    for _ in 0..LAST_REELS_TRIED {
        if least == Size::ZERO {
            break;
        }
        let one = random.usize(single..sizes.len());
        let rest = room - sizes[one];
        if let Some(other) = largest_within(rest).filter(|&other| rest - sizes[other] < least) {
            (least, best) = (rest - sizes[other], [Some(one), Some(other)]);
        }
    }
    best
}
