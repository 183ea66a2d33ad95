//! Exhaustive search over whole plans, for small ones: it finds a plan of so many patterns, or
//! proves that there is none.

use smallvec::SmallVec;

use crate::model::{Budget, Ticks};
use crate::solver::columns::Menu;
use crate::solver::problem::{Lots, Problem, Row};

/// Longer menus, or longer plans, are not exhausted in any time that a job allows.
pub const MOST_CHOICES: usize = 20_000;
pub const MOST_RUNS: usize = 60;

pub enum Verdict {
    Found(Vec<Row>),
    Impossible,
    Undecided,
}

struct Column {
    /// Each width with its number of reels.
    groups: SmallVec<[(u16, u16); 8]>,
    loss: f64,
    /// One over its number of widths.
    share: f32,
}

/// A column that is still open to the branch, and the most often that it may be cut.
#[derive(Clone, Copy)]
struct Open {
    column: u32,
    most: Lots,
}

/// What the open columns can do for one width.
#[derive(Clone, Copy)]
struct Supply {
    largest_part: Lots,
    least_share: f32,
    options: Lots,
}

struct Search<'a> {
    problem: &'a Problem,
    menu: &'a Menu,
    columns: Vec<Column>,
    /// The most that may still be made of each width, and how far short of it a plan may end.
    left: Vec<Lots>,
    bands: Vec<Lots>,
    /// One stretch for each run taken, the last for the current branch.
    open: Vec<Open>,
    supplies: Vec<Supply>,
    taken: Vec<(u32, Lots)>,
    budget: &'a mut Budget,
}

/// What is left to spend on a branch.
#[derive(Clone, Copy)]
struct Purse {
    runs: usize,
    jumbos: Lots,
    loss: f64,
}

/// Looks for a legal plan of at most `runs` patterns. `menu` must be complete.
pub fn at_most(runs: usize, problem: &Problem, menu: &Menu, budget: &mut Budget) -> Verdict {
    assert!(menu.complete, "only a complete menu proves anything");
    let columns = menu.choices.iter().map(|choice| Column {
        groups: choice
            .pattern
            .groups()
            .map(|(width, reels)| (width.index() as u16, reels as u16))
            .collect(),
        loss: choice.loss,
        share: 1.0 / choice.pattern.distinct() as f32,
    });
    budget.spend(60 * menu.choices.len() as Ticks);
    let mut search = Search {
        columns: columns.collect(),
        left: problem.demands.iter().map(|demand| demand.max).collect(),
        bands: problem.demands.iter().map(|demand| demand.max - demand.min).collect(),
        open: (0..)
            .zip(&menu.choices)
            .map(|(column, choice)| Open { column, most: choice.max_count })
            .collect(),
        supplies: Vec::new(),
        taken: Vec::new(),
        problem,
        menu,
        budget,
    };
    search
        .branch(0, Purse { runs, jumbos: problem.max_jumbos, loss: menu.prices.allowance })
        .unwrap_or(Verdict::Impossible)
}

impl Search<'_> {
    /// `None` if no completion exists with the columns from `first` on in `open`.
    fn branch(&mut self, first: usize, purse: Purse) -> Option<Verdict> {
        let locked = self.problem.locked.get(self.taken.len());
        if locked.is_none()
            && self.left.iter().zip(&self.bands).all(|(left, band)| left <= band)
            && !self.taken.is_empty()
        {
            // More runs would only add waste.
            let row = |&(column, count): &(u32, Lots)| Row {
                pattern: self.menu.choices[column as usize].pattern.clone(),
                count,
            };
            let rows: Vec<Row> = self.taken.iter().map(row).collect();
            return self.problem.allows(&rows).then_some(Verdict::Found(rows));
        }
        if purse.runs == 0 {
            return None;
        }
        let end = self.open.len();
        if !self.budget.spend(60 + 14 * (end - first) as Ticks + 6 * self.left.len() as Ticks) {
            return Some(Verdict::Undecided);
        }
        self.narrow(first, purse);
        let verdict = match locked {
            Some(row) => {
                let place = (end..self.open.len()).find(|&place| {
                    self.menu.choices[self.open[place].column as usize].pattern == row.pattern
                });
                place.and_then(|place| {
                    (row.count..=self.open[place].most)
                        .find_map(|count| self.take(end, place, count, purse))
                })
            }
            None => self.pivot(purse.runs).and_then(|pivot| self.cover(pivot, end, purse)),
        };
        self.open.truncate(end);
        verdict
    }

    /// Appends the columns that are still possible, and sums up what they supply.
    fn narrow(&mut self, first: usize, purse: Purse) {
        self.supplies.clear();
        self.supplies
            .resize(self.left.len(), Supply { largest_part: 0, least_share: 1.0, options: 0 });
        for place in first..self.open.len() {
            let Open { column: number, most } = self.open[place];
            let (column, mut most) = (&self.columns[number as usize], most.min(purse.jumbos));
            for &(width, reels) in &column.groups {
                let left = self.left[usize::from(width)];
                most = most.min(if reels == 1 { left } else { left / Lots::from(reels) });
            }
            if column.loss * most as f64 > purse.loss {
                most = (purse.loss / column.loss) as Lots;
            }
            if most < self.problem.rules.min_count {
                continue;
            }
            self.open.push(Open { column: number, most });
            for &(width, reels) in &column.groups {
                let supply = &mut self.supplies[usize::from(width)];
                supply.largest_part = supply.largest_part.max(most * Lots::from(reels));
                supply.least_share = if column.share < supply.least_share {
                    column.share
                } else {
                    supply.least_share
                };
                supply.options += most;
            }
        }
    }

    /// The open width with the fewest options, unless the open widths need more than `runs`: each
    /// needs so many parts, and a run is shared between its widths.
    fn pivot(&self, runs: usize) -> Option<Option<usize>> {
        let (mut needed, mut pivot, mut fewest) = (0.0, None, Lots::MAX);
        for (width, supply) in self.supplies.iter().enumerate() {
            let wanted = self.left[width] - self.bands[width];
            if wanted <= 0 {
                continue;
            }
            if supply.largest_part.saturating_mul(runs as Lots) < wanted {
                return None;
            }
            let parts = if wanted <= supply.largest_part {
                1
            } else {
                (wanted - 1) / supply.largest_part + 1
            };
            needed += parts as f32 * supply.least_share;
            if supply.options < fewest {
                (pivot, fewest) = (Some(width), supply.options);
            }
        }
        (needed <= runs as f32 + 1e-3).then_some(pivot)
    }

    /// Tries each run that could make the largest part of `pivot`, largest first. A run that has
    /// been tried is closed to the later branches, so no plan is met twice.
    fn cover(&mut self, pivot: Option<usize>, first: usize, purse: Purse) -> Option<Verdict> {
        let reels_in = |open: &Open| match pivot {
            Some(pivot) => self.columns[open.column as usize]
                .groups
                .iter()
                .find(|group| usize::from(group.0) == pivot)
                .map(|group| Lots::from(group.1)),
            None => Some(1),
        };
        let makers: SmallVec<[(usize, Lots); 32]> = (first..self.open.len())
            .filter_map(|place| Some((place, reels_in(&self.open[place])?)))
            .collect();
        let wanted = pivot.map_or(0, |pivot| self.left[pivot] - self.bands[pivot]);
        loop {
            let possible = makers
                .iter()
                .filter(|&&(place, _)| self.open[place].most >= self.problem.rules.min_count);
            let &(place, reels) =
                possible.max_by_key(|&&(place, reels)| self.open[place].most * reels)?;
            let count = self.open[place].most;
            if (count * reels).saturating_mul(purse.runs as Lots) < wanted {
                return None;
            }
            self.budget.spend(2 * makers.len() as Ticks);
            if let Some(verdict) = self.take(first, place, count, purse) {
                return Some(verdict);
            }
            self.open[place].most -= 1;
        }
    }

    fn take(&mut self, first: usize, place: usize, count: Lots, purse: Purse) -> Option<Verdict> {
        if !self.budget.spend(20) {
            return Some(Verdict::Undecided);
        }
        let open = self.open[place];
        self.open[place].most = 0;
        self.make(open.column, count);
        self.taken.push((open.column, count));
        let loss = purse.loss - self.columns[open.column as usize].loss * count as f64;
        let verdict =
            self.branch(first, Purse { runs: purse.runs - 1, jumbos: purse.jumbos - count, loss });
        self.taken.pop();
        self.make(open.column, -count);
        self.open[place] = open;
        verdict
    }

    fn make(&mut self, column: u32, count: Lots) {
        for &(width, reels) in &self.columns[column as usize].groups {
            self.left[usize::from(width)] -= count * Lots::from(reels);
        }
    }
}
