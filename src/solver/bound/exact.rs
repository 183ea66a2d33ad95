//! Exhaustive search over whole plans, for small ones: it finds a plan of so many patterns, or
//! proves that there is none.

use smallvec::SmallVec;

use super::farkas::Farkas;
use super::floors::Floors;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::{Pool, Prices};
use crate::solver::effort::bound::FEWEST_RUNS_TO_REFUTE;
use crate::solver::problem::{Demand, JumboId, Lots, Paper, Problem, Reels, Run};

/// Covers the rounding in a sum of shares.
const ROUNDING: f32 = 1e-3;

pub enum Verdict {
    Found(Vec<Run>),
    Impossible,
    Undecided,
}

struct Column {
    /// Each row of [`Rules::entries`](crate::solver::problem::Rules::entries) with its reels.
    entries: SmallVec<[(u16, u16); 8]>,
    jumbo: JumboId,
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
    largest_part: Reels,
    least_share: f32,
    options: Lots,
}

struct Search<'a> {
    problem: &'a Problem,
    pool: &'a Pool,
    floors: Option<&'a Floors>,
    farkas: Option<Farkas<'a>>,
    columns: Vec<Column>,
    /// The most that may still be made of each width, and how far short of it a plan may end.
    left: Vec<Reels>,
    bands: Vec<Reels>,
    /// One stretch for each run taken, the last for the current branch.
    open: Vec<Open>,
    supplies: Vec<Supply>,
    taken: Vec<(u32, Lots)>,
    budget: &'a mut Budget,
}

/// What is left to spend on a branch.
#[derive(Clone, Copy)]
struct Spare {
    runs: usize,
    paper: Paper,
    loss: f64,
}

/// Looks for a legal plan of at most `runs` patterns. `pool`, `prices` and `floors` are of this
/// problem, or of one that allows more paper or waste.
pub fn at_most(
    runs: usize,
    problem: &Problem,
    (pool, prices, floors): (&Pool, &Prices, Option<&Floors>),
    budget: &mut Budget,
) -> Verdict {
    let rules = &problem.rules;
    let columns = pool.columns.iter().map(|own| Column {
        entries: rules
            .entries(&own.pattern)
            .map(|(row, reels)| (row as u16, reels as u16))
            .collect(),
        jumbo: own.pattern.jumbo,
        loss: own.loss,
        share: 1.0 / own.pattern.widths().count() as f32,
    });
    budget.spend(60 * pool.columns.len() as Ticks);
    let rows = rules.row_demands(&problem.demands, &[]);
    let open = (0..).zip(&pool.columns).map(|(column, own)| Open { column, most: own.max_count });
    let mut search = Search {
        columns: columns.collect(),
        left: rows.iter().map(|row| row.max).collect(),
        bands: rows.iter().map(|row| row.max - row.min).collect(),
        open: open.collect(),
        supplies: Vec::new(),
        taken: Vec::new(),
        problem,
        pool,
        floors,
        farkas: Farkas::new(problem, pool),
        budget,
    };
    let (paper, loss) = (problem.max_paper, prices.allowance(rules, problem.max_paper));
    search.branch(0, Spare { runs, paper, loss }).unwrap_or(Verdict::Impossible)
}

impl Search<'_> {
    /// `None` if no completion exists with the columns from `first` on in `open`.
    fn branch(&mut self, first: usize, spare: Spare) -> Option<Verdict> {
        let locked = self.problem.locked.get(self.taken.len());
        if locked.is_none()
            && self.left.iter().zip(&self.bands).all(|(left, band)| left <= band)
            && !self.taken.is_empty()
        {
            // More runs would only add waste.
            let run = |&(column, count): &(u32, Lots)| Run {
                pattern: self.pool.columns[column as usize].pattern.clone(),
                count,
            };
            let runs: Vec<Run> = self.taken.iter().map(run).collect();
            return self.problem.allows(&runs).then_some(Verdict::Found(runs));
        }
        let needed = self.floors.map_or(0.0, |own| own.runs(self.left.iter().copied(), spare.loss));
        if spare.runs == 0 || needed > spare.runs as f64 {
            return None;
        }
        let end = self.open.len();
        if !self.budget.spend(60 + 14 * (end - first) as Ticks + 6 * self.left.len() as Ticks) {
            return Some(Verdict::Undecided);
        }
        self.narrow(first, spare, (spare.runs - 1) as f64 - needed);
        let verdict = match locked {
            Some(run) => {
                let place = (end..self.open.len()).find(|&place| {
                    self.pool.columns[self.open[place].column as usize].pattern == run.pattern
                });
                place.and_then(|place| {
                    (run.count.0..=self.open[place].most.0)
                        .find_map(|count| self.take(end, place, Lots(count), spare))
                })
            }
            None => (self.pivot(spare.runs).filter(|_| !self.is_refuted(end, spare)))
                .and_then(|pivot| self.cover(pivot, end, spare)),
        };
        self.open.truncate(end);
        verdict
    }

    /// Appends the columns that are still possible, and sums up what they supply. No run may
    /// add more than `slack` to the runs that the floors ask for.
    fn narrow(&mut self, first: usize, spare: Spare, slack: f64) {
        self.supplies.clear();
        self.supplies.resize(
            self.left.len(),
            Supply { largest_part: Reels::ZERO, least_share: 1.0, options: Lots::ZERO },
        );
        let jumbos = self.problem.rules.jumbos.iter();
        let by_paper: SmallVec<[Lots; 8]> = jumbos.map(|jumbo| spare.paper / jumbo.price).collect();
        let mut ticks = 0;
        for place in first..self.open.len() {
            let Open { column: number, most } = self.open[place];
            let column = &self.columns[number as usize];
            let mut most = most.min(by_paper[column.jumbo.index()]);
            for &(width, reels) in &column.entries {
                most = most.min(self.left[usize::from(width)] / usize::from(reels));
            }
            if column.loss * most.float() > spare.loss {
                most = Lots((spare.loss / column.loss) as i64);
            }
            while let Some(floors) = self.floors
                && most >= self.problem.rules.min_count
            {
                ticks += 10;
                let changes = column.entries.iter().map(|&(row, reels)| {
                    floors.change(
                        row.into(),
                        self.left[usize::from(row)],
                        most * usize::from(reels),
                    )
                });
                if changes.sum::<f64>() + floors.of_loss * column.loss * most.float() <= slack {
                    break;
                }
                most -= Lots::ONE;
            }
            if most < self.problem.rules.min_count {
                continue;
            }
            self.open.push(Open { column: number, most });
            for &(width, reels) in &column.entries {
                let supply = &mut self.supplies[usize::from(width)];
                supply.largest_part = supply.largest_part.max(most * usize::from(reels));
                supply.least_share = if column.share < supply.least_share {
                    column.share
                } else {
                    supply.least_share
                };
                supply.options += most;
            }
        }
        self.budget.spend(ticks);
    }

    /// The open width with the fewest options, unless the open widths need more than `runs`: each
    /// needs so many parts, and a run is shared between its widths.
    fn pivot(&self, runs: usize) -> Option<Option<usize>> {
        let (mut needed, mut pivot, mut fewest) = (0.0, None, Lots::MAX);
        for (width, supply) in self.supplies.iter().enumerate() {
            let wanted = self.left[width] - self.bands[width];
            if wanted <= Reels::ZERO {
                continue;
            }
            if supply.largest_part.0.saturating_mul(runs as i64) < wanted.0 {
                return None;
            }
            let parts = if wanted <= supply.largest_part {
                1
            } else {
                (wanted.0 - 1) / supply.largest_part.0 + 1
            };
            needed += parts as f32 * supply.least_share;
            if supply.options < fewest {
                (pivot, fewest) = (Some(width), supply.options);
            }
        }
        (needed <= runs as f32 + ROUNDING).then_some(pivot)
    }

    /// Whether the open columns from `first` on cannot make what is left, even in parts of jumbos.
    fn is_refuted(&mut self, first: usize, spare: Spare) -> bool {
        let Some(farkas) = &mut self.farkas else { return false };
        if spare.runs < FEWEST_RUNS_TO_REFUTE {
            return false;
        }
        let mut most = vec![Lots::ZERO; self.columns.len()];
        self.open[first..].iter().for_each(|open| most[open.column as usize] = open.most);
        let row = |(&max, &band): (&Reels, &Reels)| Demand { min: max - band, target: max, max };
        let rows: Vec<Demand> = self.left.iter().zip(&self.bands).map(row).collect();
        farkas.refutes(&rows, spare.paper, &most, self.budget)
    }

    /// Tries each run that could make the largest part of `pivot`, largest first. A run that has
    /// been tried is closed to the later branches, so no plan is met twice.
    fn cover(&mut self, pivot: Option<usize>, first: usize, spare: Spare) -> Option<Verdict> {
        let reels_in = |open: &Open| match pivot {
            Some(pivot) => self.columns[open.column as usize]
                .entries
                .iter()
                .find(|entry| usize::from(entry.0) == pivot)
                .map(|entry| usize::from(entry.1)),
            None => Some(1),
        };
        let makers: SmallVec<[(usize, usize); 32]> = (first..self.open.len())
            .filter_map(|place| Some((place, reels_in(&self.open[place])?)))
            .collect();
        let wanted = pivot.map_or(Reels::ZERO, |pivot| self.left[pivot] - self.bands[pivot]);
        loop {
            let possible = makers
                .iter()
                .filter(|&&(place, _)| self.open[place].most >= self.problem.rules.min_count);
            let &(place, reels) =
                possible.max_by_key(|&&(place, reels)| self.open[place].most * reels)?;
            let count = self.open[place].most;
            if (count * reels).0.saturating_mul(spare.runs as i64) < wanted.0 {
                return None;
            }
            self.budget.spend(2 * makers.len() as Ticks);
            if let Some(verdict) = self.take(first, place, count, spare) {
                return Some(verdict);
            }
            self.open[place].most -= Lots::ONE;
        }
    }

    fn take(&mut self, first: usize, place: usize, count: Lots, spare: Spare) -> Option<Verdict> {
        if !self.budget.spend(20 + self.left.len() as Ticks) {
            return Some(Verdict::Undecided);
        }
        let open = self.open[place];
        self.open[place].most = Lots::ZERO;
        self.make(open.column, count);
        self.taken.push((open.column, count));
        let column = &self.columns[open.column as usize];
        let loss = spare.loss - column.loss * count.float();
        let paper = spare.paper - self.problem.rules.jumbo(column.jumbo).price * count;
        let verdict = self.branch(first, Spare { runs: spare.runs - 1, paper, loss });
        self.taken.pop();
        self.make(open.column, -count);
        self.open[place] = open;
        verdict
    }

    fn make(&mut self, column: u32, count: Lots) {
        for &(width, reels) in &self.columns[column as usize].entries {
            self.left[usize::from(width)] -= count * usize::from(reels);
        }
    }
}
