//! What the exhaustive stages share: one pass that tries every group of rows once.

use crate::model::{Budget, Ticks, limits};
use crate::solver::problem::{Lots, Pattern, Problem, Row, WidthId};

/// A plan under reduction. No group within the first `settled` rows can be reduced.
pub struct Table<'a> {
    pub problem: &'a Problem,
    pub rows: Vec<Row>,
    settled: usize,
}

/// What a group of rows makes of each of its widths, widest first.
pub type Pool = Vec<(WidthId, Lots)>;

/// Fewer rows that make the same reels as those at the places `old`.
pub struct Reduction {
    pub old: Vec<usize>,
    pub new: Vec<Row>,
}

/// Asks `find` for a reduction among one row and the rows before it, for each row in turn. Changed
/// rows go to the back, so at the end every group has been tried as it then stands.
pub fn settle(
    problem: &Problem,
    rows: Vec<Row>,
    budget: &mut Budget,
    mut find: impl FnMut(&Table, usize, &mut Budget) -> Option<Reduction>,
) -> Vec<Row> {
    let mut table = Table { problem, rows, settled: 0 };
    while table.settled < table.rows.len() && budget.spend(10) {
        match find(&table, table.settled, budget) {
            Some(reduction) => table.apply(reduction),
            None => table.settled += 1,
        }
    }
    table.rows
}

impl Table<'_> {
    /// The reduction, if the plan would keep every rule. `new` holds each pattern once.
    pub fn propose(&self, old: &[usize], new: &[Row], budget: &mut Budget) -> Option<Reduction> {
        let (problem, rules) = (self.problem, &self.problem.rules);
        let keeps_floor = |&place: &usize| {
            let pattern = &self.rows[place].pattern;
            let kept = new.iter().find(|row| row.pattern == *pattern).map_or(0, |row| row.count);
            kept >= problem.floor(pattern)
        };
        if !new.iter().all(|row| rules.fits(&row.pattern)) || !old.iter().all(keeps_floor) {
            return None;
        }
        budget.spend(20 * self.rows.len() as Ticks);
        let others = || {
            let places = self.rows.iter().enumerate();
            places.filter(|(place, _)| !old.contains(place)).map(|(_, row)| row)
        };
        let counts_allowed = new.iter().all(|row| {
            let twin = others().find(|other| other.pattern == row.pattern);
            rules.allows_count(row.count + twin.map_or(0, |twin| twin.count))
        });
        let listed: usize = others().chain(new).map(|row| row.pattern.len()).sum();
        (counts_allowed && listed <= limits::REELS_LISTED)
            .then(|| Reduction { old: old.to_vec(), new: new.to_vec() })
    }

    fn apply(&mut self, Reduction { mut old, new }: Reduction) {
        old.sort_unstable();
        for &place in old.iter().rev() {
            self.remove(place);
        }
        for mut row in new {
            if let Some(twin) = self.rows.iter().position(|other| other.pattern == row.pattern) {
                row.count += self.remove(twin).count;
            }
            self.rows.push(row);
        }
    }

    fn remove(&mut self, place: usize) -> Row {
        self.settled -= usize::from(place < self.settled);
        self.rows.remove(place)
    }
}

/// Sets `sum` to `pool` and what `row` makes.
pub fn add_to_pool(pool: &[(WidthId, Lots)], row: &Row, sum: &mut Pool) {
    sum.clear();
    let mut rest = pool;
    for &reel in row.pattern.iter() {
        while let [first, tail @ ..] = rest
            && first.0 <= reel
        {
            sum.push(*first);
            rest = tail;
        }
        match sum.last_mut() {
            Some((width, made)) if *width == reel => *made += row.count,
            _ => sum.push((reel, row.count)),
        }
    }
    sum.extend_from_slice(rest);
}

/// The pattern with so many reels of each width.
pub fn pattern_of(groups: impl Iterator<Item = (WidthId, Lots)>) -> Pattern {
    groups.flat_map(|(width, reels)| std::iter::repeat_n(width, reels as usize)).collect()
}

/// The one row of `count` jumbos that makes `pool`, if the numbers divide.
pub fn as_one_row(pool: &Pool, count: Lots) -> Option<Row> {
    pool.iter().all(|&(_, made)| made >= count && made % count == 0).then(|| Row {
        pattern: pattern_of(pool.iter().map(|&(width, made)| (width, made / count))),
        count,
    })
}
