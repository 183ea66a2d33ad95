//! Plans, reduces and sequences a valid job. Each floor imports only from those below it here.

mod pipeline;

pub mod reduce;

mod bound;
mod plan;
pub mod sequence;

mod columns;

pub mod budget;
mod effort;
pub mod problem;

pub use pipeline::Solver;

#[macro_export]
#[doc(hidden)]
macro_rules! tune {
    ($name:literal, $default:expr) => {{
        static VALUE: std::sync::OnceLock<Option<f64>> = std::sync::OnceLock::new();
        $crate::solver::tuned(
            *VALUE.get_or_init(|| std::env::var($name).ok().map(|v| v.parse().unwrap())),
            $default,
        )
    }};
}
pub trait Tuned {
    fn of(v: f64) -> Self;
}
impl Tuned for f32 {
    fn of(v: f64) -> Self {
        v as f32
    }
}
impl Tuned for f64 {
    fn of(v: f64) -> Self {
        v
    }
}
pub fn tuned<T: Tuned>(v: Option<f64>, d: T) -> T {
    v.map_or(d, T::of)
}
