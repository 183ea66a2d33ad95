//! Section 3: every way in which three runs become two, or one.
//!
//! The paper tries every listed pattern with every count, and solves for the second pattern. Here
//! the same equation, `made = x * first + (total - x) * second`, is solved width by width. One
//! width leaves only a few values of `x`, so there is no list, and large counts cost nothing.

use super::table::{Output, Reduction, Table, add_output, as_one_run, settle};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::paper::TICKS_A_SPLIT;
use crate::solver::problem::{Fill, JumboId, Lots, Pattern, Problem, Reels, Rules, Run};

pub fn three_to_two(problem: &Problem, runs: Vec<Run>, budget: &mut Budget) -> Vec<Run> {
    let (mut one, mut two, mut three) = (Output::new(), Output::new(), Output::new());
    let (mut counts, mut chosen) = (Vec::new(), Vec::new());
    let rules = &problem.rules;
    settle(problem, runs, budget, |table, last, budget| {
        let runs = &table.runs;
        add_output(&[], &runs[last], &mut one);
        for second in 1..last {
            add_output(&one, &runs[second], &mut two);
            for first in 0..second {
                if !budget.spend(40 + 5 * (two.len() + runs[first].pattern.len()) as Ticks) {
                    return None;
                }
                add_output(&two, &runs[first], &mut three);
                if three.len() > 2 * rules.max_distinct {
                    continue;
                }
                let old = [first, second, last];
                let total = old.iter().map(|&place| runs[place].count).sum();
                let merged = as_one_run(&three, runs[last].pattern.jumbo, total);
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
fn list_counts(
    rules: &Rules,
    output: &Output,
    total: Lots,
    list: &mut Vec<Lots>,
    budget: &mut Budget,
) {
    let (most, whole, total) = (rules.max_reels as i64, total, total.0);
    let mut list_for = |made: i64, list: &mut Vec<Lots>| {
        // One pattern has `fewer` reels of this width, and the other `more` than that on `x` jumbos.
        for fewer in 0..=((made - 1) / total).min(most) {
            let rest = made - fewer * total;
            let more = 1..=(most - fewer).min(rest);
            budget.spend(5 * (most - fewer).min(rest) as Ticks);
            let counts = more.filter(|more| rest % more == 0).map(|more| rest / more);
            list.extend(counts.filter(|&x| x < total).map(|x| Lots(x.min(total - x))));
        }
    };
    list.clear();
    let made = output.iter().map(|&(_, made)| made.0);
    // The two patterns must differ in a width whose production does not divide by the total.
    match made.clone().filter(|&made| made < total || made % total != 0).min() {
        Some(made) => list_for(made, list),
        None => made.for_each(|made| list_for(made, list)),
    }
    list.retain(|&x| rules.allows_count(x) && rules.allows_count(whole - x));
    list.sort_unstable();
    list.dedup();
}

/// The reels that each of two patterns could have of a width, given their counts (larger first).
fn ways(made: Reels, [large, small]: [Lots; 2], most: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..=if made < large * 1 { 0 } else { (made / large).min(most) }).rev().filter_map(
        move |first| {
            let rest = made - large * first;
            (rest <= small * most && rest.0 % small.0 == 0).then(|| [first, rest / small])
        },
    )
}

fn split(
    table: &Table,
    old: [usize; 3],
    output: &Output,
    counts: [Lots; 2],
    chosen: &mut Vec<[usize; 2]>,
    budget: &mut Budget,
) -> Option<Reduction> {
    let (rules, jumbo) = (&table.problem.rules, table.runs[old[0]].pattern.jumbo);
    let most = rules.max_reels;
    let stuck = output.iter().position(|&(_, made)| ways(made, counts, most).next().is_none());
    if !budget.spend(15 * (1 + stuck.unwrap_or(output.len())) as Ticks) || stuck.is_some() {
        return None;
    }
    chosen.clear();
    let until = budget.spent().saturating_add(TICKS_A_SPLIT);
    Split { table, old, output, jumbo, counts, chosen, until, budget }
        .extend([rules.empty(jumbo); 2])
}

/// A depth-first choice of one way for each width of the output.
struct Split<'a> {
    table: &'a Table<'a>,
    old: [usize; 3],
    output: &'a Output,
    jumbo: JumboId,
    counts: [Lots; 2],
    chosen: &'a mut Vec<[usize; 2]>,
    until: Ticks,
    budget: &'a mut Budget,
}

impl Split<'_> {
    fn extend(&mut self, fills: [Fill; 2]) -> Option<Reduction> {
        let rules = &self.table.problem.rules;
        let Some(&(width, made)) = self.output.get(self.chosen.len()) else {
            return self.finish();
        };
        for way in ways(made, self.counts, rules.max_reels) {
            if !self.budget.spend(30) || self.budget.spent() > self.until {
                break;
            }
            if let [Some(one), Some(other)] =
                [0, 1].map(|side| rules.add(fills[side], width, way[side]))
            {
                self.chosen.push(way);
                if let Some(found) = self.extend([one, other]) {
                    return Some(found);
                }
                self.chosen.pop();
            }
        }
        None
    }

    fn finish(&mut self) -> Option<Reduction> {
        self.budget.spend(40 * self.output.len() as Ticks);
        let new = [0, 1].map(|side| {
            let widths = self.output.iter().zip(self.chosen.iter());
            let pattern =
                Pattern::of_widths(self.jumbo, widths.map(|(&(width, _), way)| (width, way[side])));
            Run { pattern, count: self.counts[side] }
        });
        if new[0].pattern == new[1].pattern {
            return None;
        }
        self.table.propose(&self.old, &new, self.budget)
    }
}
