//! How long each method takes over a fixed number of steps.
//!
//! `cargo bench --no-default-features --features internals --bench methods`. The job is the paper's
//! third problem, or the file that `SLITWISE_BENCH_JOB` names.

use std::time::Duration;
use std::{env, fs};

use criterion::{Criterion, criterion_group, criterion_main};
use slitwise::{JobMessage, internals};

const STEPS: u64 = 200_000;

fn methods(criterion: &mut Criterion) {
    let path = env::var("SLITWISE_BENCH_JOB").unwrap_or("examples/problem-3.json".into());
    let bytes = fs::read(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let job = JobMessage::from_json(&bytes, None).unwrap_or_else(|error| panic!("{error}"));
    let mut group = criterion.benchmark_group("methods");
    group
        .sample_size(20)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    for (name, inner_loop) in internals::inner_loops(&job) {
        group.bench_function(name, |bencher| bencher.iter(|| inner_loop(STEPS)));
    }
    group.finish();
}

criterion_group!(benches, methods);
criterion_main!(benches);
