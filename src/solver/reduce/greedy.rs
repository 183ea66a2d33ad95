//! A sequential heuristic, after Haessler: the whole plan run by run, each finishing as many widths
//! as a short search can find. The planner makes the last few, where there is little choice.
//!
//! It is far quicker than the beam, so it gives large plans their first reduction, and completes a
//! pass of the beam that could not end by itself.

use std::iter::repeat_n;

use fastrand::Rng;

use super::best::Best;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::greedy::*;
use crate::solver::plan;
use crate::solver::problem::{
    Demand, Fill, JumboId, Lots, Pattern, Problem, Reels, Rules, Run, Size, WidthId,
};

/// An open width costs 1, and this much for each factor of e in its quantity.
const OF_QUANTITY: f32 = 0.3;
/// The weight of chance in the order of the parts.
const CHANCE: f32 = 0.05;
/// A run holds at most this many reels of a width above the width's share of a jumbo.
const REELS_ABOVE_SHARE: usize = 2;
/// A run may leave this much of its even share of the spare room; the last runs need more.
const SHARE_OF_ROOM: f64 = 0.8;
/// Of the range of sizes, kept clear at each end for each reel that is still to come but one.
const MARGIN: f64 = 0.25;
/// The planner needs about so many runs for each width that is left to it.
const RUNS_A_WIDTH: f32 = 0.7;

/// About what [`complete`] takes where so many widths are open.
pub fn ticks_to_complete(open: usize) -> Ticks {
    TICKS_AN_OPEN_WIDTH * open as Ticks
}

/// Offers `best` a plan that begins with as many of `runs` as it can, and with the locked ones,
/// which come first. It gives up where that could not beat the best plan.
pub fn complete(best: &mut Best, mut runs: Vec<Run>, random: &mut Rng, budget: &mut Budget) {
    let (problem, rules) = (best.problem, &best.problem.rules);
    budget.with_share(EXTENDING, |budget| extend(problem, &mut runs, random, budget));
    let mut dropped = 2;
    while !budget.is_over() {
        let made = rules.production(&runs).into_iter().zip(&problem.demands);
        let open = made.filter(|(made, demand)| *made < demand.min).count();
        if runs.len() + (RUNS_A_WIDTH * open as f32) as usize >= best.runs.len() {
            return;
        }
        let cap = TICKS_TO_PLAN_THE_END + TICKS_A_PAIR_OF_WIDTHS * (open * open) as Ticks;
        if let Some(plan) =
            budget.within(PLANNING, cap, |budget| plan::complete(problem, &runs, random, budget))
        {
            best.offer(plan);
            return;
        }
        let Some(fewer) = runs.len().checked_sub(dropped).filter(|&own| own > problem.locked.len())
        else {
            return;
        };
        runs.truncate(fewer);
        dropped *= 2;
    }
}

/// So many reels of one width, and how much easier they leave the rest.
#[derive(Clone, Copy)]
struct Part {
    width: WidthId,
    reels: usize,
    load: Size,
    gain: f32,
}

/// Adds runs until few widths are open, or none is found that wastes little enough.
fn extend(problem: &Problem, runs: &mut Vec<Run>, random: &mut Rng, budget: &mut Budget) {
    let rules = &problem.rules;
    let left = problem.demands.iter().zip(rules.production(runs)).map(|(all, made)| all.less(made));
    let (mut left, mut used): (Vec<Demand>, _) = (left.collect(), rules.usage(runs));
    let room_of = |run: &Run| (rules.room(&run.pattern) * run.count) as f64;
    let mut spare_room = problem.spare_room() as f64 - runs.iter().map(room_of).sum::<f64>();
    let (mut open, mut failures, mut chosen) =
        (rules.ids().collect::<Vec<_>>(), 0, None::<(f32, Run)>);
    for attempt in 1.. {
        open.retain(|width| left[width.index()].min > Reels::ZERO);
        if open.len() <= WIDTHS_FOR_THE_PLANNER || failures > MOST_FAILURES || !budget.spend(0) {
            return;
        }
        let load: f64 = open.iter().map(|&id| (rules.size(id) * left[id.index()].min) as f64).sum();
        let lots = (load / rules.capacity().float()).max(1.0);
        // A count that finishes some width, with one reel or with its share of them.
        let (pivot, jumbo) = (open[random.usize(..open.len())], rules.any_jumbo(random));
        let wanted = left[pivot.index()].min;
        let reels =
            1 + random.usize(..=(wanted.float() / lots) as usize + usize::from(failures > 1));
        let count = (wanted / reels).min(rules.max_count).min(rules.in_stock(jumbo, &used));
        if rules.allows_count(count) {
            let even_share = SHARE_OF_ROOM * spare_room / lots * f64::from(1 << (failures / 4));
            let most_room = Size(even_share.min(spare_room / count.float() / 2.0) as i64);
            let parts = list_parts(rules, &left, &open, count, lots, random);
            // Runs that all took more reels than the mean, or fewer, would leave a rest that fits nowhere.
            let mean = open.iter().map(|id| left[id.index()].min.float()).sum::<f64>() / load;
            let reels = (mean * rules.jumbo(jumbo).capacity.float() + random.f64()) as usize;
            let found = Search::best(rules, jumbo, (reels, most_room), parts, budget);
            let found = found.map(|(gain, pattern)| (gain / reels as f32, pattern));
            let found = found.map(|(gain, pattern)| (gain, Run { pattern, count }));
            chosen = chosen.into_iter().chain(found).max_by(|a, b| a.0.total_cmp(&b.0));
        }
        failures += usize::from(chosen.is_none());
        if let Some((_, run)) = chosen.take_if(|_| attempt % COUNTS_A_RUN == 0) {
            run.pattern
                .iter()
                .for_each(|id| left[id.index()] = left[id.index()].less(run.count * 1));
            used[run.pattern.jumbo.index()] += run.count;
            (spare_room, failures) = (spare_room - room_of(&run), 0);
            runs.push(run);
        }
    }
}

/// The best first.
fn list_parts(
    rules: &Rules,
    left: &[Demand],
    open: &[WidthId],
    count: Lots,
    lots: f64,
    random: &mut Rng,
) -> Vec<Part> {
    let cost = |wanted: Reels| {
        if wanted.0 > 0 { 1.0 + OF_QUANTITY * (wanted.float() as f32).ln() } else { 0.0 }
    };
    let mut parts = Vec::with_capacity(open.len());
    for &width in open {
        let left = left[width.index()];
        let most = (left.min.float() / lots) as usize + REELS_ABOVE_SHARE;
        for reels in 1..=(left.max / count).min(rules.most_reels(width)).min(most) {
            let rest = left.less(count * reels);
            if rest.min <= Reels::ZERO || rest.max >= rules.min_count * 1 {
                let gain = (cost(left.min) - cost(rest.min)) / reels as f32 + CHANCE * random.f32();
                parts.push(Part { width, reels, load: rules.size(width) * reels, gain });
            }
        }
    }
    parts.sort_unstable_by(|a, b| b.gain.total_cmp(&a.gain));
    parts
}

/// A depth-first walk over the best parts, which looks the last up by the room that is left.
struct Search<'a> {
    rules: &'a Rules,
    jumbo: JumboId,
    /// A part's gain is for each of its reels.
    parts: Vec<Part>,
    by_load: Vec<Part>,
    /// The reels that the pattern must have, and the least and the most size of one.
    length: usize,
    sizes: [Size; 2],
    reels: Vec<WidthId>,
    best: Option<(f32, Pattern)>,
    tries: usize,
}

impl<'a> Search<'a> {
    fn best(
        rules: &'a Rules,
        jumbo: JumboId,
        (length, most_room): (usize, Size),
        parts: Vec<Part>,
        budget: &mut Budget,
    ) -> Option<(f32, Pattern)> {
        let mut by_load = parts.clone();
        by_load.sort_unstable_by_key(|part| part.load);
        let sizes = parts.iter().map(|part| rules.size(part.width));
        let sizes = [sizes.clone().min()?, sizes.max()?];
        let mut search = Self {
            rules,
            jumbo,
            parts,
            by_load,
            length,
            sizes,
            reels: Vec::new(),
            best: None,
            tries: 0,
        };
        let mut empty = rules.empty(jumbo);
        empty.most_room = empty.most_room.min(most_room);
        search.extend(0, empty, 0.0);
        budget.spend((500 + 90 * search.parts.len() + 30 * search.tries) as Ticks);
        search.best
    }

    fn extend(&mut self, from: usize, fill: Fill, gain: f32) {
        let rules = self.rules;
        let first = self.by_load.partition_point(|part| part.load < fill.room - fill.most_room);
        for last in self.by_load[first..].iter().take_while(|part| part.load <= fill.room) {
            let gain = gain + last.gain * last.reels as f32;
            self.tries += 1;
            if fill.reels + last.reels == self.length
                && self.best.as_ref().is_none_or(|best| gain > best.0)
                && !self.reels.contains(&last.width)
                && rules
                    .add(fill, last.width, last.reels)
                    .is_some_and(|full| rules.is_complete(full))
            {
                let reels = self.reels.iter().copied().chain(repeat_n(last.width, last.reels));
                self.best = Some((gain, Pattern::new(self.jumbo, reels)));
            }
        }
        let to_come = self.length - fill.reels;
        for place in from..if to_come > 1 { self.parts.len() } else { 0 } {
            let Part { width, reels, gain: own, load } = self.parts[place];
            self.tries += 1;
            let is_beaten =
                self.best.as_ref().is_some_and(|best| gain + own * to_come as f32 <= best.0);
            if is_beaten || self.tries > TRIES_A_COUNT {
                return;
            }
            // The later reels must have room, and well within their range, or the walk would be lost.
            let (later, [least, most]) = (to_come.saturating_sub(reels), self.sizes);
            let margin =
                Size(((most - least).float() * MARGIN * later.saturating_sub(1) as f64) as i64);
            if later > 0
                && (least * later + margin..=most * later + fill.most_room - margin)
                    .contains(&(fill.room - load))
                && !self.reels.contains(&width)
                && let Some(fuller) = rules.add(fill, width, reels)
            {
                self.reels.extend(repeat_n(width, reels));
                self.extend(place + 1, fuller, gain + own * reels as f32);
                self.reels.truncate(fill.reels);
            }
        }
    }
}
