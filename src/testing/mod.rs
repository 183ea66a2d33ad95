//! Jobs for the unit tests: short ways to write one, the paper's examples, and random ones.

pub mod brute_force;
pub mod fixtures;
mod jobs;

use proptest::test_runner::{Config, RngSeed};

pub use jobs::{medium_job, tiny_job};

use crate::model::{Band, Count, Job, Order, Plan, Quantity, Run, Width};

/// The same `cases` on every run, unless `PROPTEST_CASES` or `PROPTEST_RNG_SEED` asks for others.
pub fn config(cases: u32) -> Config {
    let asked = Config::default();
    Config {
        cases: if std::env::var_os("PROPTEST_CASES").is_some() { asked.cases } else { cases },
        rng_seed: if asked.rng_seed == RngSeed::Random {
            RngSeed::Fixed(1996)
        } else {
            asked.rng_seed
        },
        failure_persistence: None,
        ..asked
    }
}

pub fn widths(units: &[i64]) -> Vec<Width> {
    units.iter().map(|&units| Width::from_units(units)).collect()
}

/// Runs given as count and reels.
pub fn plan(runs: &[(u64, &[i64])]) -> Plan {
    let runs = runs.iter().map(|&(count, reels)| Run::new(Count(count), widths(reels)));
    Plan { runs: runs.collect() }
}

pub fn job(jumbo_width: i64, runs: &[(u64, &[i64])]) -> Job {
    Job { plan: plan(runs), ..Job::new(Width::from_units(jumbo_width)) }
}

/// An order given as width and `[min, quantity, max]`.
pub fn order(width: i64, band: [u64; 3]) -> Order {
    let [min, quantity, max] = band.map(Quantity);
    Order::new(Width::from_units(width), Band { min, quantity, max })
}
