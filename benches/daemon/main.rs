//! The daemon's benchmarks, on a private RabbitMQ: `cargo bench --bench daemon -- --help`.

mod day_and_night;
mod faults;
mod idle;
mod measure;
mod options;
mod soak;
#[path = "../../tests/broker/support/mod.rs"]
mod support;
mod throughput;

use std::cell::LazyCell;
use std::time::Instant;

use clap::{Parser, ValueEnum};

use options::{Benchmark, Options};
use support::broker::Broker;

fn main() {
    let options = Options::parse();
    // `cargo test --all-targets` runs this too, and has no use for minutes of measuring.
    if !options.bench && options.benchmarks.is_empty() {
        return;
    }
    let broker = LazyCell::new(Broker::start);
    for benchmark in Benchmark::value_variants() {
        if !options.benchmarks.is_empty() && !options.benchmarks.contains(benchmark) {
            continue;
        }
        let began = Instant::now();
        match benchmark {
            Benchmark::Tiny => throughput::tiny(&options, &broker),
            Benchmark::Solving => throughput::solving(&options, &broker),
            Benchmark::Idle => idle::run(&options, &broker),
            Benchmark::DayAndNight => day_and_night::run(&options, &broker),
            Benchmark::Faults => faults::run(&options),
            Benchmark::Soak => soak::run(&options),
        }
        println!("  ({} s)", began.elapsed().as_secs());
    }
}
