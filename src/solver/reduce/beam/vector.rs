//! Arithmetic on [`Lanes`] in the widest registers that the processor has.
//!
//! Nothing here fuses or reorders operations, so every x86-64 processor gets the same bits.

use std::f32::consts::{LN_2, LOG2_E};

pub use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8};

use crate::solver::reduce::lanes::Lanes;

pub type Vector<S> = f32x8<S>;

/// Weights are held below this, so that a few can still be added up.
pub const HUGE: f32 = 1e30;

/// Runs `$work`, which must be `#[inline(always)]` throughout, with `$simd` for this processor.
macro_rules! vectorised {
    ($simd:ident => $work:expr) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), $simd => $work)
    };
}
pub(super) use vectorised;

impl Lanes {
    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S) -> Vector<S> {
        Vector::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub(super) fn store<S: Simd>(&mut self, vector: Vector<S>) {
        vector.store_array(&mut self.0);
    }

    #[inline(always)]
    pub(super) fn increase<S: Simd>(&mut self, vector: Vector<S>) {
        self.store(self.load(vector.simd) + vector);
    }

    #[inline(always)]
    pub(super) fn of<S: Simd>(vector: Vector<S>) -> Self {
        Self(vector.to_array())
    }
}

/// The natural logarithm of positive numbers, to about 0.001; exact at 1.
#[inline(always)]
pub fn ln<S: Simd>(value: Vector<S>) -> Vector<S> {
    const FIT: [f32; 3] = [0.9865, -0.4086, 0.1152];
    let bits: i32x8<S> = value.bitcast();
    let rest = (bits & 0x7f_ffff).to_float::<Vector<S>>() * (1.0 / (1 << 23) as f32);
    ((bits >> 23) - 127).to_float::<Vector<S>>() * LN_2
        + rest * (rest * (rest * FIT[2] + FIT[1]) + FIT[0])
}

/// The exponential, to about 0.3%, held between e^-80 and e^80.
#[inline(always)]
pub fn exp<S: Simd>(power: Vector<S>) -> Vector<S> {
    // Adding this leaves the rounded whole part in the low bits.
    const SHIFTER: f32 = (3 << 22) as f32;
    const FIT: [f32; 2] = [0.7029, 0.2426];
    const MOST: f32 = 80.0;
    let power = power.max(-MOST).min(MOST) * LOG2_E;
    let shifted = power + SHIFTER;
    let rest = power - (shifted - SHIFTER);
    let whole: Vector<S> = ((shifted.bitcast::<i32x8<S>>() + 127) << 23).bitcast();
    whole * (rest * (rest * FIT[1] + FIT[0]) + 1.0)
}

/// Goes `damping` sixteenths of the way, geometrically: a positive float's bits are close to its logarithm.
/// It goes all the way from zero, or to zero; and to zero where `to` is not a number.
#[inline(always)]
pub fn towards<S: Simd>(from: Vector<S>, to: Vector<S>, damping: i32) -> Vector<S> {
    let (start, end): (i32x8<S>, i32x8<S>) = (from.bitcast(), to.min(HUGE).bitcast());
    let start = from.simd_gt(0.0).select(start, end);
    to.simd_gt(0.0)
        .select((start + ((end - start) >> 4) * damping).bitcast(), Vector::splat(to.simd, 0.0))
}

/// The upper half of a float, which is precise enough for a stored message.
pub fn halved(message: f32) -> u16 {
    ((message.to_bits() + 0x8000) >> 16) as u16
}

pub fn restored(half: u16) -> f32 {
    f32::from_bits(u32::from(half) << 16)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_functions_are_as_close_as_they_claim() {
        for step in -700..700 {
            let (power, value) = (step as f32 / 10.0, (step as f32 / 10.0).exp());
            let quick = vectorised!(simd => [exp(Vector::splat(simd, power))[0], ln(Vector::splat(simd, value))[0]]);
            assert!((quick[0] / value - 1.0).abs() < 0.004, "exp({power})");
            assert!((quick[1] - power).abs() < 0.002, "ln({value})");
        }
    }
}
