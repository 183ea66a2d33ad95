//! The command line, and workers that are set up by it.

use std::path::PathBuf;

use clap::{Parser, ValueEnum};

use crate::support::broker::Broker;
use crate::support::site::Site;
use crate::support::worker::Worker;

/// Measures the worker against a private RabbitMQ on loopback
#[derive(Parser)]
pub struct Options {
    /// [default: all]
    pub benchmarks: Vec<Benchmark>,
    /// The binary to measure [default: the one that cargo built]
    #[arg(long)]
    pub binary: Option<PathBuf>,
    /// Slots of a worker [default: one a core]
    #[arg(long)]
    pub slots: Option<usize>,
    /// Jobs in each round of `tiny`
    #[arg(long, default_value_t = 400)]
    pub tiny_jobs: usize,
    /// Rounds of `tiny`
    #[arg(long, default_value_t = 31)]
    pub rounds: usize,
    /// Jobs of 200 ms for each slot in `solving`
    #[arg(long, default_value_t = 50)]
    pub solving_jobs: usize,
    /// How long `idle` watches
    #[arg(long, default_value_t = 20)]
    pub idle_seconds: u64,
    /// Waiting jobs in `day-and-night`
    #[arg(long, default_value_t = 20)]
    pub probes: usize,
    /// Bulk jobs queued in `day-and-night`
    #[arg(long, default_value_t = 1_000)]
    pub backlog: usize,
    /// Jobs in `soak`
    #[arg(long, default_value_t = 100_000)]
    pub soak_jobs: usize,
    /// Those of `faults` to inflict [default: all]
    #[arg(long, value_delimiter = ',')]
    pub faults: Vec<Fault>,
    /// How long two nodes stay down in the fault `no-quorum`
    #[arg(long, default_value_t = 190)]
    pub no_quorum_seconds: u64,
    /// `cargo bench` passes this.
    #[arg(long, hide = true)]
    pub bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Benchmark {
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

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Fault {
    Stopped,
    Killed,
    Frozen,
    CutOff,
    RollingRestart,
    /// The other two nodes are down for a while, and service is to resume after that
    NoQuorum,
}

impl Options {
    pub fn slots(&self) -> usize {
        self.slots.unwrap_or_else(|| std::thread::available_parallelism().unwrap().get())
    }

    pub fn site(&self, broker: &Broker) -> Site {
        let mut site = Site::new(&broker.url);
        site.binary = self.binary.clone().unwrap_or(site.binary);
        site.declare();
        site
    }

    pub fn starting_worker(&self, site: &Site, more: &[(&str, &str)]) -> Worker {
        let slots = self.slots().to_string();
        site.starting_worker(
            &[&[("WORKER__SLOTS", &*slots), ("LOG__LEVEL", "info")], more].concat(),
        )
    }
}

/// As `amqp.url` takes them.
pub fn urls(nodes: &[Broker]) -> String {
    nodes.iter().map(|node| &*node.url).collect::<Vec<_>>().join(" ")
}

/// The tests reconnect in haste, and these are the worker's own defaults.
pub const USUAL_WAITS: [(&str, &str); 2] =
    [("AMQP__RECONNECT_MIN", ""), ("AMQP__RECONNECT_MAX", "")];
