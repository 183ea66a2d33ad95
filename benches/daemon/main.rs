//! The daemon's benchmarks, on a private RabbitMQ: `cargo bench --bench daemon -- --help`.

mod day_and_night;
mod faults;
mod idle;
mod soak;
#[path = "../../tests/broker/support/mod.rs"]
mod support;
mod throughput;

use std::cell::LazyCell;
use std::path::PathBuf;
use std::time::Instant;

use clap::{Parser, ValueEnum};

use support::broker::Broker;
use support::site::Site;
use support::worker::Worker;

/// Measures the worker against a private RabbitMQ on loopback
#[derive(Parser)]
struct Options {
    /// [default: all]
    benchmarks: Vec<Benchmark>,
    /// The binary to measure [default: the one that cargo built]
    #[arg(long)]
    binary: Option<PathBuf>,
    /// Slots of a worker [default: one a core]
    #[arg(long)]
    slots: Option<usize>,
    /// Jobs in each round of `tiny`
    #[arg(long, default_value_t = 400)]
    tiny_jobs: usize,
    /// Rounds of `tiny`
    #[arg(long, default_value_t = 31)]
    rounds: usize,
    /// Jobs of 200 ms for each slot in `solving`
    #[arg(long, default_value_t = 50)]
    solving_jobs: usize,
    /// How long `idle` watches
    #[arg(long, default_value_t = 20)]
    idle_seconds: u64,
    /// Waiting jobs in `day-and-night`
    #[arg(long, default_value_t = 20)]
    probes: usize,
    /// Bulk jobs queued in `day-and-night`
    #[arg(long, default_value_t = 1_000)]
    backlog: usize,
    /// Jobs in `soak`
    #[arg(long, default_value_t = 100_000)]
    soak_jobs: usize,
    /// Those of `faults` to inflict [default: all]
    #[arg(long, value_delimiter = ',')]
    faults: Vec<faults::Fault>,
    /// How long two nodes stay down in the fault `no-quorum`
    #[arg(long, default_value_t = 190)]
    no_quorum_seconds: u64,
    /// `cargo bench` passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Benchmark {
    /// Tiny jobs a second, against a consumer that does nothing
    Tiny,
    /// Jobs of 200 ms a second, against `reduce`
    Solving,
    /// Memory and processor time with no work
    Idle,
    /// How soon a waiting job starts during a bulk run
    DayAndNight,
    /// Service on three nodes while one is down, frozen or cut off
    Faults,
    /// Mixed jobs on three nodes and four workers, with kills, freezes and rolling restarts
    Soak,
}

impl Options {
    fn slots(&self) -> usize {
        self.slots.unwrap_or_else(|| std::thread::available_parallelism().unwrap().get())
    }

    fn site(&self, broker: &Broker) -> Site {
        let mut site = Site::new(&broker.url);
        site.binary = self.binary.clone().unwrap_or(site.binary);
        site.declare();
        site
    }

    fn starting_worker(&self, site: &Site, more: &[(&str, &str)]) -> Worker {
        let slots = self.slots().to_string();
        site.starting_worker(
            &[&[("WORKER__SLOTS", &*slots), ("LOG__LEVEL", "info")], more].concat(),
        )
    }
}

/// As `amqp.url` takes them.
fn urls(nodes: &[Broker]) -> String {
    nodes.iter().map(|node| &*node.url).collect::<Vec<_>>().join(" ")
}

/// The tests reconnect in haste, and these are the worker's own defaults.
const USUAL_WAITS: [(&str, &str); 2] = [("AMQP__RECONNECT_MIN", ""), ("AMQP__RECONNECT_MAX", "")];

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn resident_megabytes(pid: u32) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim_end_matches("kB").trim().parse::<f64>().unwrap() * 1_024.0 / 1e6
}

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
