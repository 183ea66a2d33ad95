//! Waiting jobs, one after another, while every slot has bulk work and more is queued.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::measure::median;
use crate::options::Options;
use crate::support::broker::Broker;
use crate::support::client::json;
use crate::support::{eventually, jobs, processor_time};

const BULK_MS: u64 = 4_000;
const WAITING_MS: u64 = 300;

fn milliseconds(result: &Value, name: &str) -> f64 {
    result[name].as_f64().unwrap_or(0.0)
}

pub fn run(options: &Options, broker: &Broker) {
    let (site, slots, backlog) = (options.site(broker), options.slots(), options.backlog);
    let night = std::iter::repeat_n(jobs::hard("night", BULK_MS), slots + backlog);
    site.client.publish_jobs(&site.bulk, night);
    let worker = options.starting_worker(&site, &[("LOG__LEVEL", "debug")]);
    worker.solver(slots - 1);

    let mut results = site.client.stream(&site.results).map(|message| json(&message));
    let (mut delays, mut solving_ms, mut solvers) = (Vec::new(), 0.0, HashMap::new());
    for _ in 0..options.probes {
        std::thread::sleep(Duration::from_millis(200));
        let (job, sent) = (jobs::hard("day", WAITING_MS), Instant::now());
        site.client.publish(&site.jobs, &job);
        let result = results.find(|result| result["job_id"] == "day").unwrap();
        // All that is not solving: the way back is counted too, so the start came sooner still.
        delays.push(sent.elapsed().as_secs_f64() * 1e3 - milliseconds(&result, "elapsed_ms"));
        solving_ms += milliseconds(&result, "elapsed_ms");
        // Read now, because a solver that stays idle is ended.
        let started =
            worker.events("job_started").iter().rposition(|job| job["queue"] == site.jobs);
        let solver = worker.solver(started.unwrap());
        solvers.insert(solver, processor_time(solver));
    }
    let used: Duration = solvers.values().sum();

    let paused = eventually("a bulk job that was paused", || {
        let mut finished = worker.events("job_finished");
        finished.retain(|job| milliseconds(job, "paused_ms") > 0.0);
        Some(finished).filter(|paused| !paused.is_empty())
    });
    let least = paused.iter().map(|job| milliseconds(job, "elapsed_ms")).fold(f64::MAX, f64::min);
    let began = worker.events("job_started").iter().filter(|job| job["queue"] == site.bulk).count();
    let ended =
        worker.events("job_finished").iter().filter(|job| job["queue"] == site.bulk).count();
    let redone = began.saturating_sub(ended + slots);
    let worst = delays.iter().copied().fold(0.0, f64::max);
    println!(
        "day-and-night: {} waiting jobs, {slots} busy slots, {backlog} bulk jobs queued",
        options.probes
    );
    println!(
        "  round trip less solving: median {:.1} ms, worst {worst:.1} ms (target 250)",
        median(delays)
    );
    println!("  the waiting jobs had {:.0}% of a core", 1e5 * used.as_secs_f64() / solving_ms);
    println!(
        "  {} bulk jobs were paused and still solved for at least {least:.0} of their {BULK_MS} ms; \
         {redone} were begun and given up",
        paused.len()
    );
}
