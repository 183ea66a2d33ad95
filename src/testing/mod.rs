//! Jobs for the unit tests: short ways to write one, the paper's examples, and random ones.

pub mod brute_force;
pub mod fixtures;
mod jobs;

use proptest::test_runner::{Config, RngSeed};

pub use jobs::{medium_job, mill_job, tiny_job};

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

/// So many random patterns of four reels, each of which ends with the widest reel that fits.
pub fn random_plan(patterns: usize, widths: usize, most_count: u64) -> Job {
    let mut random = fastrand::Rng::with_seed(1996);
    let mut choices = random.choose_multiple(2_000..8_000, widths);
    choices.sort_unstable();
    let mut job = job(20_000, &[]);
    while job.plan.runs.len() < patterns {
        let mut reels: Vec<i64> = (0..3).map(|_| choices[random.usize(..widths)]).collect();
        let fitting = choices.partition_point(|&last| last + reels.iter().sum::<i64>() <= 20_000);
        if (1..widths).contains(&fitting) {
            reels.push(choices[fitting - 1]);
            job.plan.runs.extend(plan(&[(random.u64(1..=most_count), &reels)]).runs);
        }
    }
    job
}

/// The job with about `factor` times as much of everything, and no common factor to divide out.
pub fn scaled(mut job: Job, factor: u64) -> Job {
    let lot = job.machine.run_multiple.map_or(1, |lot| lot.0);
    for (place, run) in job.plan.runs.iter_mut().enumerate() {
        run.count.0 = run.count.0 * factor + place as u64 % factor * lot;
    }
    for band in job.orders.iter_mut().map(|order| &mut order.band) {
        [&mut band.min, &mut band.quantity, &mut band.max]
            .into_iter()
            .for_each(|own| own.0 *= factor);
    }
    let more = job.plan.runs.len() as u64 * lot * (factor - 1);
    job.jumbos
        .iter_mut()
        .flat_map(|own| &mut own.available)
        .for_each(|own| own.0 = own.0 * factor + more);
    job
}

/// An order given as width and `[min, quantity, max]`.
pub fn order(width: i64, band: [u64; 3]) -> Order {
    let [min, quantity, max] = band.map(Quantity);
    Order::new(Width::from_units(width), Band { min, quantity, max })
}
