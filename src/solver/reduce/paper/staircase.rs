//! Section 1: a pattern covered by two runs of equal count takes over half of their jumbos.

use super::table::{Reduction, Table, settle};
use crate::model::{Budget, Ticks};
use crate::solver::problem::{Pattern, Problem, Row};

pub fn staircase(problem: &Problem, rows: Vec<Row>, budget: &mut Budget) -> Vec<Row> {
    let mut masks = Vec::new();
    settle(problem, rows, budget, |table, last, budget| {
        let rows = &table.rows[..=last];
        masks.clear();
        masks.extend(rows.iter().map(|row| mask(&row.pattern)));
        budget.spend(rows.iter().map(|row| 2 + row.pattern.len() as Ticks).sum());
        for second in 1..=last {
            for first in (0..second).filter(|&first| rows[first].count == rows[second].count) {
                // Every triple must hold the last row, as a cover or as the covered.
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
    let [first, second, covered] = places.map(|place| &table.rows[place]);
    if !budget.spend(30 * (first.pattern.len() + second.pattern.len()) as Ticks) {
        return None;
    }
    let mut rest: Pattern = first.pattern.iter().chain(second.pattern.iter()).copied().collect();
    if !covered.pattern.iter().all(|&reel| rest.remove(reel)) {
        return None;
    }
    let grown = Row { pattern: covered.pattern.clone(), count: covered.count + first.count };
    if rest == grown.pattern {
        table.propose(&places, &[Row { count: grown.count + first.count, ..grown }], budget)
    } else {
        table.propose(&places, &[grown, Row { pattern: rest, count: first.count }], budget)
    }
}
