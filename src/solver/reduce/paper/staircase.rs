//! Section 1: a pattern covered by two runs of equal count takes over half of their jumbos.

use super::table::{Reduction, Table, settle};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::problem::{Pattern, Problem, Run};

pub fn staircase(problem: &Problem, runs: Vec<Run>, budget: &mut Budget) -> Vec<Run> {
    let mut masks = Vec::new();
    settle(problem, runs, budget, |table, last, budget| {
        let runs = &table.runs[..=last];
        masks.clear();
        masks.extend(runs.iter().map(|run| mask(&run.pattern)));
        budget.spend(runs.iter().map(|run| 2 + run.pattern.len() as Ticks).sum());
        for second in 1..=last {
            for first in (0..second).filter(|&first| runs[first].count == runs[second].count) {
                // Every triple must hold the last run, as a cover or as the covered.
                let covered = if second == last { 0..last } else { last..last + 1 };
                if !budget.spend(4 + covered.len() as Ticks) {
                    return None;
                }
                let lacking = !(masks[first] | masks[second]);
                let found = covered
                    .filter(|&covered| masks[covered] & lacking == 0 && covered != first)
                    .find_map(|covered| step(table, [first, second, covered], budget));
                if found.is_some() {
                    return found;
                }
            }
            if !budget.spend(second as Ticks) {
                break;
            }
        }
        None
    })
}

/// A bit for each width, folded: a quick test that rules out most covers.
fn mask(pattern: &Pattern) -> u128 {
    pattern.iter().fold(0, |mask, reel| mask | 1 << (reel.index() % 128))
}

fn step(table: &Table, places: [usize; 3], budget: &mut Budget) -> Option<Reduction> {
    let [first, second, covered] = places.map(|place| &table.runs[place]);
    if !budget.spend(30 * (first.pattern.len() + second.pattern.len()) as Ticks) {
        return None;
    }
    let mut rest = first.pattern.traded([], second.pattern.iter().copied());
    if !covered.pattern.iter().all(|&reel| rest.remove(reel)) {
        return None;
    }
    let grown = Run { pattern: covered.pattern.clone(), count: covered.count + first.count };
    if rest == grown.pattern {
        table.propose(&places, &[Run { count: grown.count + first.count, ..grown }], budget)
    } else {
        table.propose(&places, &[grown, Run { pattern: rest, count: first.count }], budget)
    }
}
