//! The solver's measures. Its units make kerf, edge trim and the run multiple disappear.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Rem, Sub, SubAssign};

macro_rules! measures {
    ($($(#[$doc:meta])* $name:ident($whole:ty);)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub $whole);

        impl $name {
            pub const ZERO: Self = Self(0);

            pub fn float(self) -> f64 {
                self.0 as f64
            }
        }

        measures!(@operator $name Add add AddAssign add_assign);
        measures!(@operator $name Sub sub SubAssign sub_assign);

        impl Neg for $name {
            type Output = Self;
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold(Self::ZERO, Add::add)
            }
        }
    )*};
    (@operator $name:ident $plain:ident $method:ident $assigning:ident $assign:ident) => {
        impl $plain for $name {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl $assigning for $name {
            fn $assign(&mut self, other: Self) {
                self.0.$assign(other.0);
            }
        }
    };
}

measures! {
    /// A width with one kerf, in multiples of the gcd of all of them.
    Size(i64);
    /// Jumbos, in multiples of `run_multiple`.
    Lots(i64);
    /// Reels of one width, in multiples of `run_multiple`.
    Reels(i64);
    /// Paper cost, in multiples of the gcd of what a lot of each jumbo costs. With one jumbo
    /// width it is the number of lots.
    Paper(i128);
}

impl Lots {
    pub const ONE: Self = Self(1);
    pub const MAX: Self = Self(i64::MAX);
}

/// The products and quotients that make sense. A `usize` is a number of reels in one pattern, and
/// a quotient is rounded down.
macro_rules! relations {
    ($($left:ty, $operator:ident $method:ident, $right:ty => $result:ty: $work:expr;)*) => {$(
        impl $operator<$right> for $left {
            type Output = $result;
            #[inline]
            fn $method(self, other: $right) -> $result {
                let work: fn($left, $right) -> $result = $work;
                work(self, other)
            }
        }
    )*};
}

relations! {
    Size, Mul mul, usize => Size: |size, reels| Size(size.0 * reels as i64);
    Size, Div div, Size => usize: |room, size| (room.0.max(0) / size.0) as usize;
    Size, Mul mul, Reels => i128: |size, reels| i128::from(size.0) * i128::from(reels.0);
    Size, Mul mul, Lots => i128: |size, count| i128::from(size.0) * i128::from(count.0);
    Lots, Mul mul, usize => Reels: |count, reels| Reels(count.0 * reels as i64);
    Reels, Div div, usize => Lots: |made, reels| Lots(if reels == 1 { made.0 } else { made.0 / reels as i64 });
    Reels, Div div, Lots => usize: |made, count| (made.0.max(0) / count.0) as usize;
    Paper, Mul mul, Lots => Paper: |price, count| Paper(price.0 * i128::from(count.0));
    Paper, Div div, Paper => Lots: |paper, price| {
        Lots(paper.0.checked_div(price.0).map_or(i64::MAX, |lots| lots.min(i64::MAX.into()) as i64))
    };
}

pub fn gcd<T: Copy + Default + PartialEq + Rem<Output = T>>(a: T, b: T) -> T {
    if b == T::default() { a } else { gcd(b, a % b) }
}
