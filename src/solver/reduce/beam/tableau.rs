//! Says whether a state's own patterns could make what it has left, if counts could be fractions.
//!
//! Late in a pass the programme is so small that a dense dual simplex, begun afresh in short floats,
//! costs less than an expansion. It only steers the beam, so a wrong answer does no harm.

use super::list::Patterns;
use super::listed::ROUNDING;
use super::model::Model;
use super::state::State;
use super::vector::*;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::beam::TICKS_A_TABLEAU;
use crate::solver::reduce::lanes::{LANES, Lanes};

/// Above the rounding of a short float, and below what one misplaced reel comes to.
const TOLERANCE: f32 = 5e-3;
const SMALLEST_PIVOT: f32 = 1e-3;
/// Larger quantities are scaled down to this, which keeps rounding below the tolerance.
const LARGEST_VALUE: f32 = 200.0;
const CELLS_A_TICK: usize = 10;
/// A solve takes about as many pivots as it has rows, and gives up at so many times more.
const PIVOTS_A_ROW: usize = 5;
/// The cost of a column that may not enter.
const BARRED: f32 = 1e20;
/// The row of an allowance is scaled to hold about what another row does.
const OF_AN_ALLOWANCE: f32 = 10.0;
/// Costs step by this round the unit interval, so that no two tie.
const GOLDEN: f32 = 0.618_034;

/// Each basic variable is its value less its row times the others, and lies from 0 to its range.
#[derive(Default)]
pub struct Tableau {
    /// Row by row, and last the reduced costs.
    cells: Vec<Lanes>,
    values: Vec<f32>,
    of_rows: Vec<f32>,
    of_columns: Vec<f32>,
    pivot_row: Vec<Lanes>,
    items: Vec<u32>,
    places: Vec<usize>,
}

impl Tableau {
    /// It refuses no state whose programme would cost much more than `an_expansion`.
    pub fn refuses(
        &mut self,
        model: &Model,
        state: &State,
        an_expansion: Ticks,
        budget: &mut Budget,
    ) -> bool {
        let most = TICKS_A_TABLEAU.0.max((TICKS_A_TABLEAU.1 * an_expansion as f64) as Ticks);
        if self.lay_out(model, state, most as usize, budget).is_none() {
            return false;
        }
        let mut ticks = 0;
        let is_feasible = vectorised!(simd => self.solve(simd, &mut ticks));
        budget.spend(ticks);
        is_feasible == Some(false)
    }

    fn lay_out(
        &mut self,
        model: &Model,
        state: &State,
        most_ticks: usize,
        budget: &mut Budget,
    ) -> Option<()> {
        let Patterns::Listed(list, usable) = &state.patterns else { return None };
        let rules = &model.problem.rules;
        let rows = state.left.iter().filter(|left| left.0 > 0).count() + 1;
        (rows * rows * usable.len() / CELLS_A_TICK <= most_ticks).then_some(())?;
        let unit = (state.left.iter().max()?.float() as f32 / LARGEST_VALUE).max(1.0);
        [&mut self.values, &mut self.of_rows, &mut self.of_columns]
            .into_iter()
            .for_each(Vec::clear);
        self.places.clear();
        for (left, band) in state.left.iter().zip(&model.bands) {
            self.places.push(self.values.len());
            if left.0 > 0 {
                self.values.push(left.float() as f32 / unit);
                self.of_rows.push(band.float() as f32 / unit);
            }
        }
        let (tighter, spare) = (model.tighter(), state.used.spare[model.tighter()] as f32);
        self.values.push(OF_AN_ALLOWANCE + TOLERANCE);
        self.of_rows.push(BARRED);
        self.items.clear();
        for &place in usable.iter() {
            let item = &list.items[place as usize];
            let counts =
                list.rows(item).map(|(row, reels)| state.left[row].0 as f32 / reels as f32);
            let mut most = counts.fold(spare * ROUNDING / item.costs[tighter], f32::min) as u32;
            if rules.min_count.0 > 1 && most < 63 {
                let tidy = list
                    .rows(item)
                    .map(|(row, reels)| model.tidy_counts(row, state.left[row], reels));
                most = tidy
                    .fold(u64::MAX >> (63 - most), |all, own| all & own)
                    .checked_ilog2()
                    .unwrap_or(0);
            }
            if i64::from(most) >= rules.min_count.0 {
                self.items.push(place);
                self.of_columns.push(most as f32 / unit);
            }
        }
        let blocks = self.items.len().div_ceil(LANES).max(1);
        self.cells.clear();
        self.cells.resize((rows + 1) * blocks, Lanes::ZERO);
        for (column, &place) in self.items.iter().enumerate() {
            let item = &list.items[place as usize];
            let mut set = |row: usize, value| {
                self.cells[row * blocks + column / LANES].0[column % LANES] = value
            };
            list.rows(item).for_each(|(row, reels)| set(self.places[row], reels as f32));
            set(rows - 1, OF_AN_ALLOWANCE * unit * item.costs[tighter] / spare.max(1e-5));
            set(rows, 1.0 + (column as f32 * GOLDEN).fract());
        }
        budget.spend((300 + 12 * usable.len() + self.cells.len() / 2) as Ticks);
        Some(())
    }

    /// Whether the programme is feasible, unless it takes too many pivots.
    #[inline(always)]
    fn solve<S: Simd>(&mut self, simd: S, ticks: &mut Ticks) -> Option<bool> {
        let rows = self.values.len();
        let blocks = self.cells.len() / (rows + 1);
        for _ in 0..PIVOTS_A_ROW * rows {
            let (mut leaving, mut worst) = (None, TOLERANCE);
            for (row, (&value, range)) in self.values.iter().zip(&self.of_rows).enumerate() {
                let excess = if value < 0.0 { -value } else { value - range };
                if excess > worst {
                    (leaving, worst) = (Some(row), excess);
                }
            }
            let Some(row) = leaving else { return Some(true) };
            // A variable above its range is replaced by what it lacks of it, which is below 0.
            let sign = -self.values[row].signum();
            let (own, costs) =
                (&self.cells[row * blocks..][..blocks], &self.cells[rows * blocks..]);
            let (mut most, mut at) = (Vector::splat(simd, 0.0), Vector::splat(simd, 0.0));
            for (block, (cell, cost)) in own.iter().zip(costs).enumerate() {
                let cell = cell.load(simd) * -sign;
                let gain = cell / (cost.load(simd).max(0.0) + SMALLEST_PIVOT);
                let is_better = cell.simd_gt(SMALLEST_PIVOT) & gain.simd_gt(most);
                most = is_better.select(gain, most);
                at = is_better.select(Vector::splat(simd, block as f32), at);
            }
            let most = most.to_array();
            let lane =
                (0..LANES).fold(0, |best, lane| if most[lane] > most[best] { lane } else { best });
            if most[lane] == 0.0 {
                return Some(false);
            }
            let block = at.to_array()[lane] as usize;
            let pivot = sign * own[block].0[lane];
            let value = -worst / pivot;
            // A variable with no range stays where it leaves, so its column is emptied.
            let stays = f32::from(self.of_rows[row] > 0.0);
            self.pivot_row.clear();
            self.pivot_row.extend_from_slice(own);
            for cell in &mut self.pivot_row {
                cell.store(cell.load(simd) * (sign / pivot));
            }
            self.pivot_row[block].0[lane] = stays / pivot;
            self.values.push(0.0);
            for (cells, other) in self.cells.chunks_exact_mut(blocks).zip(&mut self.values) {
                let factor = std::mem::take(&mut cells[block].0[lane]);
                if factor.abs() > 1e-6 {
                    for (cell, own) in cells.iter_mut().zip(&self.pivot_row) {
                        cell.store(cell.load(simd) - own.load(simd) * factor);
                    }
                    *other -= factor * value;
                    *ticks += 3 + blocks as Ticks / 2;
                }
            }
            self.values.pop();
            self.cells[row * blocks..][..blocks].copy_from_slice(&self.pivot_row);
            self.values[row] = value;
            std::mem::swap(&mut self.of_rows[row], &mut self.of_columns[block * LANES + lane]);
            *ticks += (30 + 2 * rows + 3 * blocks) as Ticks;
        }
        None
    }
}
