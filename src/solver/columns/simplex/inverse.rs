//! The inverse of a basis, held dense and column by column.

use crate::solver::budget::Ticks;

#[derive(Clone)]
pub struct Inverse {
    size: usize,
    cells: Vec<f64>,
}

impl Inverse {
    pub fn of_negated_identity(size: usize) -> Self {
        let mut cells = vec![0.0; size * size];
        cells.iter_mut().step_by(size + 1).for_each(|cell| *cell = -1.0);
        Self { size, cells }
    }

    /// Multiplies a sparse column by the inverse.
    pub fn apply(&self, column: impl IntoIterator<Item = (u32, f64)>, product: &mut [f64]) {
        product.fill(0.0);
        for (row, value) in column {
            let cells = &self.cells[row as usize * self.size..][..self.size];
            product.iter_mut().zip(cells).for_each(|(sum, cell)| *sum += value * cell);
        }
    }

    /// Adds `factor` times one row of the inverse to `sums`.
    pub fn add_row(&self, row: usize, factor: f64, sums: &mut [f64]) {
        let cells = self.cells[row..].iter().step_by(self.size);
        sums.iter_mut().zip(cells).for_each(|(sum, cell)| *sum += factor * cell);
    }

    /// Puts the column whose [`Self::apply`] is `direction` into the basis at `place`.
    pub fn replace(&mut self, place: usize, direction: &[f64]) -> Ticks {
        let mut touched = 0;
        for cells in self.cells.chunks_exact_mut(self.size) {
            let factor = cells[place] / direction[place];
            if factor.abs() > 1e-14 {
                cells.iter_mut().zip(direction).for_each(|(cell, step)| *cell -= factor * step);
                touched += 1;
            }
            cells[place] = factor;
        }
        (self.size * (4 + touched / 3)) as Ticks
    }
}
