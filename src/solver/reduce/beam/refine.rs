//! What a coarse grid cannot see: the exact counts that are worth trying, and quantities that agree.
//!
//! Among large quantities a run saves a pattern only by a coincidence. Either it finishes two widths
//! at once, or it leaves two equal, for a later run to finish together.

use smallvec::SmallVec;

use super::grid::Grid;
use super::messages::Messages;
use super::model::Model;
use super::state::State;
use crate::solver::problem::{Lots, Reels};

/// How much likelier a completion is for two equal quantities, for each reel of them and each
/// chance that a pattern of one holds the other; and the share of that for a quantity and its double.
const EQUAL: f32 = 0.15;
const DOUBLE: f32 = 0.2;
/// What a row of [`Model::cells_a_row`] takes from `ln_z`; it grows with the square. The estimate counts on
/// lucky counts that no search finds, the more so the larger the quantity. Without this the beam
/// puts the heavy widths off, and never reaches an exact grid.
const HEAVINESS: f32 = 1.0;
const FILTER_BITS: usize = 1 << 16;

/// The quantities that a state must still make, for looking up.
#[derive(Default)]
pub struct Quantities {
    sorted: Vec<Reels>,
    /// Says no at once for most quantities that agree with none.
    filter: Vec<u64>,
    a_reel: f32,
}

/// Works out exact runs for one state, from the messages of its survey.
pub struct Refiner<'a> {
    pub model: &'a Model<'a>,
    pub grid: &'a Grid,
    pub state: &'a State,
    pub messages: &'a Messages,
    pub quantities: &'a Quantities,
    pub lambda: f32,
    /// For each row, one over its present part in the estimate.
    present: Vec<f32>,
}

#[inline]
fn heaviness(model: &Model, grid: &Grid, row: usize, left: Reels) -> f32 {
    let wanted = (left - model.bands[row]).float().max(0.0) * grid.cells_a_reel / model.cells_a_row;
    HEAVINESS * (wanted * wanted) as f32
}

impl Quantities {
    fn set(&mut self, model: &Model, grid: &Grid, left: &[Reels]) {
        self.sorted.clear();
        self.sorted
            .extend(model.open_rows(left).filter(|&row| grid.bands[row] == 0).map(|row| left[row]));
        self.sorted.sort_unstable();
        let sharing = model.degree / (self.sorted.len() as f32).max(2.0 * model.degree);
        self.a_reel = EQUAL * sharing * (1.0 - (grid.grain as f32).recip());
    }

    /// The logarithm of what the grid misses of the weight of a state's completions.
    pub fn ln_correction(&mut self, model: &Model, grid: &Grid, left: &[Reels]) -> f32 {
        if grid.is_exact() {
            return 0.0;
        }
        self.set(model, grid, left);
        let hits: f32 = model.open_rows(left).map(|row| grid.hit(row, left[row]).ln()).sum();
        let heaviness: f32 =
            model.open_rows(left).map(|row| heaviness(model, grid, row, left[row])).sum();
        let agreements = self.sorted.chunk_by(|a, b| a == b).map(|equal| {
            let (gain, others) = (self.a_reel * equal[0].float() as f32, (equal.len() - 1) as f32);
            let has_double = self.sorted.binary_search(&(equal[0] + equal[0])).is_ok();
            let of_equals = if others > 0.0 { others * gain.ln_1p() } else { 0.0 };
            of_equals + if has_double { (DOUBLE * gain).ln_1p() } else { 0.0 }
        });
        hits - heaviness + agreements.sum::<f32>()
    }

    fn index(&mut self, model: &Model, grid: &Grid, left: &[Reels]) {
        self.set(model, grid, left);
        self.filter.clear();
        self.filter.resize(FILTER_BITS / 64, 0);
        for Reels(quantity) in &self.sorted {
            for bit in [*quantity, 2 * quantity, quantity / 2].map(|own| own as usize % FILTER_BITS)
            {
                self.filter[bit / 64] |= 1 << (bit % 64);
            }
        }
    }

    /// What a row gains by having `left`, where `own` of the listed quantities are itself.
    #[inline]
    fn agreement(&self, left: Reels, own: usize) -> f32 {
        let bit = left.0 as usize % FILTER_BITS;
        if self.filter[bit / 64] >> (bit % 64) & 1 == 0 {
            return 1.0;
        }
        let has = |quantity: i64| self.sorted.binary_search(&Reels(quantity)).is_ok();
        let share = match self.sorted.get(self.sorted.partition_point(|&less| less < left) + own) {
            Some(&other) if other == left => 1.0,
            _ if has(2 * left.0) => DOUBLE,
            _ if left.0 % 2 == 0 && has(left.0 / 2) => DOUBLE / 2.0,
            _ => 0.0,
        };
        1.0 + share * self.a_reel * left.float() as f32
    }
}

impl<'a> Refiner<'a> {
    /// It indexes `quantities` for `state`.
    pub fn new(
        (model, grid, state): (&'a Model, &'a Grid, &'a State),
        messages: &'a Messages,
        quantities: &'a mut Quantities,
        ln_lambda: f32,
    ) -> Self {
        quantities.index(model, grid, &state.left);
        let (quantities, lambda) = (&*quantities, ln_lambda.exp());
        let present = state.left.iter().enumerate().map(|(row, &left)| {
            let agreement =
                if left > model.bands[row] { quantities.agreement(left, 1) } else { 1.0 };
            (grid.hit(row, left) * agreement.sqrt()).recip()
        });
        Self { model, grid, state, messages, quantities, lambda, present: present.collect() }
    }

    /// The counts of at most `most` that finish one of the `rows`.
    #[inline]
    pub fn finishing_counts(
        &self,
        rows: impl Iterator<Item = (usize, usize)>,
        most: Lots,
    ) -> SmallVec<[Lots; 4]> {
        let (least, mut counts) = (self.model.problem.rules.min_count, SmallVec::new());
        for (row, reels) in rows {
            let wanted = self.state.left[row] - self.model.bands[row];
            if wanted > Reels::ZERO && wanted <= most * reels {
                let count = ((wanted + Reels(reels as i64 - 1)) / reels).max(least);
                if !counts.contains(&count) {
                    counts.push(count);
                }
            }
        }
        counts
    }

    /// The count within half a cell of `near` that leaves one of the `rows` equal to another, if
    /// there is one. It is from 1 to `most`.
    pub fn equalising_count(
        &self,
        rows: impl Iterator<Item = (usize, usize)>,
        near: Lots,
        most: Lots,
    ) -> Lots {
        let (sorted, least) = (&self.quantities.sorted, self.model.problem.rules.min_count);
        let counts = rows.filter(|&(_, reels)| reels == 1).flat_map(|(row, _)| {
            let left = self.state.left[row];
            let place = sorted.partition_point(|&other| other < left - near * 1);
            sorted[place.saturating_sub(1)..].iter().take(2).map(move |&other| (left - other) / 1)
        });
        let is_near = |count: &Lots| {
            (least..=most).contains(count) && (*count - near).0.abs() <= self.grid.grain / 2
        };
        counts
            .filter(is_near)
            .min_by_key(|&count| (count - near).0.abs())
            .unwrap_or(near.min(most).max(least))
    }

    /// The chance that this very run is in the completion. `costs` are of one lot.
    #[inline]
    pub fn marginal(
        &self,
        rows: impl Iterator<Item = (usize, usize)>,
        costs: [f32; 2],
        count: Lots,
    ) -> f32 {
        let Self { grid, state, messages, .. } = *self;
        let penalty = state.multipliers[0] * costs[0] + state.multipliers[1] * costs[1];
        let weight = if penalty > 0.0 {
            self.lambda * (-penalty * count.float() as f32).exp()
        } else {
            self.lambda
        };
        rows.fold(weight, |marginal, (row, reels)| {
            let left = state.left[row] - count * reels;
            let to_run = match state.cells[row] - grid.cells(row, left) {
                0 => 1.0,
                taken => {
                    messages.to_run[messages.stretches[row].cells.start + usize::from(taken)].0[0]
                }
            };
            let agreement =
                if left > self.model.bands[row] { self.quantities.agreement(left, 0) } else { 1.0 };
            // The start of the exponential's series is near enough, and much quicker.
            let relief = heaviness(self.model, grid, row, state.left[row])
                - heaviness(self.model, grid, row, left);
            let agreement = agreement * (1.0 + relief * (1.0 + relief * (0.5 + relief / 6.0)));
            marginal * to_run * self.present[row] * grid.hit(row, left) * agreement
        })
    }
}
