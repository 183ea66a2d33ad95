//! Section 3: every way in which three runs become two, or one.
//!
//! The paper tries every listed pattern with every count, and solves for the second pattern. Here
//! the same equation, `made = x * first + (total - x) * second`, is solved width by width. One
//! width leaves only a few values of `x`, so there is no list, and large counts cost nothing.

use super::table::{Pool, Reduction, Table, add_to_pool, as_one_row, pattern_of, settle};
use crate::model::{Budget, Ticks};
use crate::solver::problem::{Lots, Problem, Row, Rules, Size};

/// Splitting a pool between two counts is a subset-sum problem. This much work settles it for
/// patterns of the paper's size; beyond, one triple must not take the time of all the others.
const TICKS_A_SPLIT: Ticks = 2_000_000;

pub fn three_to_two(problem: &Problem, rows: Vec<Row>, budget: &mut Budget) -> Vec<Row> {
    let (mut one, mut two, mut three) = (Pool::new(), Pool::new(), Pool::new());
    let (mut counts, mut chosen) = (Vec::new(), Vec::new());
    let rules = &problem.rules;
    settle(problem, rows, budget, |table, last, budget| {
        let rows = &table.rows;
        add_to_pool(&[], &rows[last], &mut one);
        for second in 1..last {
            add_to_pool(&one, &rows[second], &mut two);
            for first in 0..second {
                if !budget.spend(40 + 5 * (two.len() + rows[first].pattern.len()) as Ticks) {
                    return None;
                }
                add_to_pool(&two, &rows[first], &mut three);
                if three.len() > 2 * rules.max_distinct {
                    continue;
                }
                let old = [first, second, last];
                let total = old.iter().map(|&place| rows[place].count).sum();
                let merged = as_one_row(&three, total);
                let found = merged.and_then(|merged| table.propose(&old, &[merged], budget));
                if found.is_some() {
                    return found;
                }
                list_counts(rules, &three, total, &mut counts, budget);
                for &count in &counts {
                    let counts = [total - count, count];
                    let found = split(table, old, &three, counts, &mut chosen, budget);
                    if found.is_some() {
                        return found;
                    }
                }
            }
        }
        None
    })
}

/// Every value that the smaller of the two new counts could take.
fn list_counts(rules: &Rules, pool: &Pool, total: Lots, list: &mut Vec<Lots>, budget: &mut Budget) {
    let most = rules.max_reels as Lots;
    let mut list_for = |made: Lots, list: &mut Vec<Lots>| {
        // One pattern has `fewer` reels of this width, and the other `more` than that on `x` jumbos.
        for fewer in 0..=((made - 1) / total).min(most) {
            let rest = made - fewer * total;
            let more = 1..=(most - fewer).min(rest);
            budget.spend(5 * (most - fewer).min(rest) as Ticks);
            let counts = more.filter(|more| rest % more == 0).map(|more| rest / more);
            list.extend(counts.filter(|&x| x < total).map(|x| x.min(total - x)));
        }
    };
    list.clear();
    let made = pool.iter().map(|&(_, made)| made);
    // The two patterns must differ in a width whose production does not divide by the total.
    match made.clone().filter(|&made| made < total || made % total != 0).min() {
        Some(made) => list_for(made, list),
        None => made.for_each(|made| list_for(made, list)),
    }
    list.retain(|&x| rules.allows_count(x) && rules.allows_count(total - x));
    list.sort_unstable();
    list.dedup();
}

/// The reels that each of two patterns could have of a width, given their counts (larger first).
fn ways(made: Lots, [large, small]: [Lots; 2], most: Lots) -> impl Iterator<Item = [Lots; 2]> {
    (0..=if made < large { 0 } else { (made / large).min(most) }).rev().filter_map(move |first| {
        let rest = made - first * large;
        (rest <= most * small && rest % small == 0).then(|| [first, rest / small])
    })
}

fn split(
    table: &Table,
    old: [usize; 3],
    pool: &Pool,
    counts: [Lots; 2],
    chosen: &mut Vec<[Lots; 2]>,
    budget: &mut Budget,
) -> Option<Reduction> {
    let most = table.problem.rules.max_reels as Lots;
    let stuck = pool.iter().position(|&(_, made)| ways(made, counts, most).next().is_none());
    if !budget.spend(15 * (1 + stuck.unwrap_or(pool.len())) as Ticks) || stuck.is_some() {
        return None;
    }
    chosen.clear();
    let until = budget.spent().saturating_add(TICKS_A_SPLIT);
    Split { table, old, pool, counts, chosen, until, budget }.extend([Fill::default(); 2])
}

/// A depth-first choice of one way for each width of the pool.
struct Split<'a> {
    table: &'a Table<'a>,
    old: [usize; 3],
    pool: &'a Pool,
    counts: [Lots; 2],
    chosen: &'a mut Vec<[Lots; 2]>,
    until: Ticks,
    budget: &'a mut Budget,
}

#[derive(Clone, Copy, Default)]
struct Fill {
    load: Size,
    reels: usize,
    distinct: usize,
}

impl Split<'_> {
    fn extend(&mut self, fills: [Fill; 2]) -> Option<Reduction> {
        let rules = &self.table.problem.rules;
        let Some(&(width, made)) = self.pool.get(self.chosen.len()) else {
            return self.finish();
        };
        for way in ways(made, self.counts, rules.max_reels as Lots) {
            if !self.budget.spend(30) || self.budget.spent() > self.until {
                break;
            }
            let fills = [0, 1].map(|side| Fill {
                load: fills[side].load + way[side] * rules.size(width),
                reels: fills[side].reels + way[side] as usize,
                distinct: fills[side].distinct + usize::from(way[side] > 0),
            });
            if fills.iter().all(|fill| {
                fill.load <= rules.capacity
                    && fill.reels <= rules.max_reels
                    && fill.distinct <= rules.max_distinct
            }) {
                self.chosen.push(way);
                if let Some(found) = self.extend(fills) {
                    return Some(found);
                }
                self.chosen.pop();
            }
        }
        None
    }

    fn finish(&mut self) -> Option<Reduction> {
        self.budget.spend(40 * self.pool.len() as Ticks);
        let new = [0, 1].map(|side| {
            let groups = self.pool.iter().zip(self.chosen.iter());
            let pattern = pattern_of(groups.map(|(&(width, _), way)| (width, way[side])));
            Row { pattern, count: self.counts[side] }
        });
        if new[0].pattern == new[1].pattern {
            return None;
        }
        self.table.propose(&self.old, &new, self.budget)
    }
}
