//! The scale on which messages count reels: exact where that is affordable, and else coarse.

use super::model::Model;
use crate::solver::budget::Ticks;
use crate::solver::effort::beam::{MANY_REELS, MOST_CELLS};
use crate::solver::problem::{Lots, Reels};

/// A message has a cell for each quantity of its row, in steps of `grain`.
#[derive(Clone)]
pub struct Grid {
    pub grain: i64,
    /// Each row's band in cells, rounded down.
    pub bands: Vec<u16>,
    exact_bands: Vec<Reels>,
    /// How many times wider each band is than its cells stand for, if a cell were one reel.
    windows: Vec<f32>,
    pub cells_a_reel: f64,
}

/// What it costs to work out the message of a row with so many cells.
pub fn ticks_of(cells: i64) -> Ticks {
    (cells as Ticks).saturating_mul(cells as Ticks + 36) / 5
}

impl Grid {
    pub fn new(model: &Model, grain: i64) -> Self {
        let bands: Vec<u16> =
            model.bands.iter().map(|band| (band.0 / grain).min(MOST_CELLS) as u16).collect();
        let windows = model.bands.iter().zip(&bands);
        let windows =
            windows.map(|(band, &cells)| (band.0 + 1) as f32 / (1.0 + f32::from(cells))).collect();
        Self {
            grain,
            bands,
            exact_bands: model.bands.clone(),
            windows,
            cells_a_reel: (grain as f64).recip(),
        }
    }

    /// The grain for states that leave about `left`: 1 if a sweep would then take no more than
    /// `affordable`, or if a coarse grid would hardly be coarser.
    pub fn grain_for(model: &Model, left: &[Reels], affordable: Ticks) -> i64 {
        // With many reels a pattern and no bands, everything rests on exact sums.
        let needs_sums = model.degree >= MANY_REELS.0 && !model.problem.has_bands();
        let affordable =
            if needs_sums { affordable.saturating_mul(MANY_REELS.1) } else { affordable };
        let open = left.iter().filter(|left| left.0 > 0).map(|left| left.0);
        let (rows, cells) = (open.clone().count().max(1) as i64, open.clone().sum::<i64>());
        let ticks = open.clone().map(ticks_of).fold(0, Ticks::saturating_add);
        let typical = (open.map(|left| (left as f64).powi(2)).sum::<f64>() / rows as f64).sqrt();
        let least = cells / (MOST_CELLS - 2 * left.len() as i64) + 1;
        least.max(if ticks <= affordable { 1 } else { (typical / model.cells_a_row) as i64 })
    }

    /// What a sweep would cost for `left`; `None` if that has too many cells.
    pub fn ticks_for(&self, left: &[Reels]) -> Option<Ticks> {
        let cells = || left.iter().map(|left| left.0 / self.grain + 2);
        (cells().sum::<i64>() <= MOST_CELLS + 2 * left.len() as i64)
            .then(|| cells().map(ticks_of).sum())
    }

    pub fn is_exact(&self) -> bool {
        self.grain == 1
    }

    /// The last cell of a row of which `left` may be made. An open row stays open.
    #[inline]
    pub fn cells(&self, row: usize, left: Reels) -> u16 {
        match left - self.exact_bands[row] {
            _ if self.is_exact() => left.0 as u16,
            Reels(..=0) => ((left.float() * self.cells_a_reel) as u16).min(self.bands[row]),
            wanted => self.bands[row] + self.nearest(wanted.float()),
        }
    }

    /// The cell of a count, or of a quantity, which is at least the first.
    #[inline]
    pub fn nearest(&self, amount: f64) -> u16 {
        ((amount * self.cells_a_reel + 0.5) as u16).max(1)
    }

    pub fn lots(&self, count: u16) -> Lots {
        Lots(i64::from(count) * self.grain)
    }

    /// The chance that parts which add up in cells also do so in reels.
    #[inline]
    pub fn hit(&self, row: usize, left: Reels) -> f32 {
        match (left - self.exact_bands[row]).0.min(self.grain) {
            ..=1 => 1.0,
            outcomes => (self.windows[row] / outcomes as f32).min(1.0),
        }
    }
}
