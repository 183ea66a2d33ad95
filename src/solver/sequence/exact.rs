//! The best sequence of a small plan: Held and Karp's programme over sets of runs, with a state for
//! each useful order of the last run's reels.

use std::ops::Range;

use fastrand::Rng;

use super::line::{Line, Position, Slot, shared};
use super::stops::{EXACT_REELS, Stop, Stops};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::sequence::TICKS_OF_THE_LARGEST_TABLE;

const MOST_RUNS: usize = 18;
/// Finding the orders of one run is cubic in its useful stops.
const MOST_STOPS: usize = 100;
const TICKS_A_PAIR: Ticks = 10;
/// Stays negative whatever is added to it.
const UNREACHED: i16 = i16::MIN;

/// One order of one run, known by those of its knives that another run could share.
struct Choice {
    run: usize,
    knives: Range<usize>,
}

#[derive(Default)]
struct Choices {
    list: Vec<Choice>,
    /// The knives of all the choices, and the index of each among its run's stops.
    positions: Vec<Position>,
    stops: Vec<usize>,
}

/// Puts a new line in its best order and says so, unless that would take more than `allowance`.
pub fn solve(line: &mut Line, allowance: Ticks, budget: &mut Budget) -> bool {
    let runs = line.runs();
    if runs > MOST_RUNS
        || line.group(1).is_some()
        || line.places().any(|place| line.knives(place).len() > EXACT_REELS)
    {
        return false;
    }
    let mut random = Rng::with_seed(0);
    let stops_of = |place| {
        let mut stops = Stops::default();
        stops.of_run(line.knives(place), &[], &mut random);
        stops
    };
    let stops: Vec<Stops> = line.places().map(stops_of).collect();
    let sixteenths_a_pair = (1 << runs) + 16 * TICKS_A_PAIR;
    let most =
        (16 * allowance.min(TICKS_OF_THE_LARGEST_TABLE) / sixteenths_a_pair).isqrt() as usize;
    let Some(choices) = Choices::list(&stops, line.knives(0), most, budget) else { return false };
    let Some(path) = choices.best_path(runs, line.knives(0), budget) else { return false };
    line.places().rev().for_each(|place| line.remove(place));
    for Choice { run, knives } in path {
        let chain = choices.stops[knives.clone()].iter().copied();
        line.insert(1, Slot::of_run(*run));
        line.reorder(1, |_, knives| stops[*run].write(chain, knives, &mut random));
    }
    true
}

impl Choices {
    /// Every order to which no shareable knife could be added; `None` if there are over `most`.
    fn list(
        stops: &[Stops],
        standing: &[Position],
        most: usize,
        budget: &mut Budget,
    ) -> Option<Self> {
        let mut owners: Vec<(Position, usize)> = (stops.iter().enumerate())
            .flat_map(|(run, stops)| stops.list.iter().map(move |stop| (stop.position, run)))
            .collect();
        owners.sort_unstable();
        owners.dedup();
        let shareable = |(_, stop): &(usize, Stop)| {
            let first = owners.partition_point(|owner| owner.0 < stop.position);
            owners.get(first + 1).is_some_and(|owner| owner.0 == stop.position)
                || standing.binary_search(&stop.position).is_ok()
        };
        let (mut choices, mut useful, mut chain) = (Self::default(), Vec::new(), Vec::new());
        for (run, stops) in stops.iter().enumerate() {
            useful.clear();
            useful.extend(stops.list.iter().copied().enumerate().filter(shareable));
            if useful.len() > MOST_STOPS || !budget.spend(60 * stops.list.len() as Ticks) {
                return None;
            }
            choices.extend(run, &useful, &mut chain, most, budget)?;
        }
        Some(choices)
    }

    fn extend(
        &mut self,
        run: usize,
        useful: &[(usize, Stop)],
        chain: &mut Vec<(usize, Stop)>,
        most: usize,
        budget: &mut Budget,
    ) -> Option<()> {
        let last = chain.last().map(|link| link.1);
        let mut onward =
            useful.iter().filter(|next| last.is_none_or(|last| last.leads_to(&next.1)));
        let all_onward = onward.clone();
        if onward.clone().next().is_none() {
            let start = self.positions.len();
            self.positions.extend(chain.iter().map(|link| link.1.position));
            self.stops.extend(chain.iter().map(|link| link.0));
            self.list.push(Choice { run, knives: start..self.positions.len() });
            return (self.list.len() <= most).then_some(());
        }
        onward.try_for_each(|next| {
            budget.spend(10 + 2 * useful.len() as Ticks).then_some(())?;
            if all_onward.clone().all(|between| !between.1.leads_to(&next.1)) {
                chain.push(*next);
                self.extend(run, useful, chain, most, budget)?;
                chain.pop();
            }
            Some(())
        })
    }

    /// One choice for each run, the last run first.
    fn best_path(
        &self,
        runs: usize,
        standing: &[Position],
        budget: &mut Budget,
    ) -> Option<Vec<&Choice>> {
        let count = self.list.len();
        let knives = |choice: &Choice| &self.positions[choice.knives.clone()];
        let mut between = Vec::with_capacity(count * count);
        for choice in &self.list {
            between
                .extend(self.list.iter().map(|other| shared(knives(choice), knives(other)) as i16));
            budget.spend(TICKS_A_PAIR * count as Ticks).then_some(())?;
        }
        let row = |index: usize| index * count..(index + 1) * count;
        // For each set of runs and each choice, the most knives kept on a path that ends with it.
        let mut kept = Vec::with_capacity(count << runs);
        kept.resize(count, UNREACHED);
        for set in 1..1_usize << runs {
            for (index, choice) in self.list.iter().enumerate() {
                let earlier = set ^ 1 << choice.run;
                kept.push(match earlier {
                    0 => shared(standing, knives(choice)) as i16,
                    _ if earlier > set => UNREACHED,
                    _ => (kept[row(earlier)].iter().zip(&between[row(index)]))
                        .fold(UNREACHED, |most, (kept, more)| most.max(kept + more)),
                });
            }
            budget.spend((count * (4 + count / 16)) as Ticks).then_some(())?;
        }
        let (mut path, mut set, mut later) = (Vec::with_capacity(runs), (1 << runs) - 1, None);
        while set != 0 {
            let onward = |index| later.map_or(0, |later| between[later * count + index]);
            let index =
                (0..count).max_by_key(|&index| kept[set * count + index] + onward(index))?;
            path.push(&self.list[index]);
            (set, later) = (set ^ 1 << self.list[index].run, Some(index));
        }
        Some(path)
    }
}
