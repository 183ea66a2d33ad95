//! Mixed jobs on two workers, with kills of workers and of the broker. Fails if a job is lost.

use std::collections::{BTreeMap, HashSet};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::broker::Broker;
use crate::support::client::json;
use crate::support::site::Site;
use crate::support::{jobs, until};
use crate::{Options, median, resident_megabytes};

/// Of every fifty jobs, one is searched for 20 ms, two are invalid and the rest are tiny.
fn job(number: usize) -> Value {
    let id = number.to_string();
    match number % 50 {
        0 => jobs::hard(&id, 20),
        1 | 2 => {
            json!({"job_id": id, "jumbo_width": 10, "patterns": [{"count": 1, "reels": [11]}]})
        }
        _ => jobs::tiny(&id),
    }
}

fn drain(site: &Site, queue: &str) -> Vec<Value> {
    let depth = site.client.depth(queue) as usize;
    site.client.stream(queue).take(depth).map(|message| json(&message)).collect()
}

pub fn run(options: &Options, broker: &mut Broker) {
    let (site, count) = (options.site(broker), options.soak_jobs);
    for (queue, remainders) in [(&site.jobs, 0..1), (&site.bulk, 1..3)] {
        let numbers: Vec<usize> =
            (0..count).filter(|number| remainders.contains(&(number % 3))).collect();
        for numbers in numbers.chunks(1_000) {
            site.client.publish_jobs(queue, numbers.iter().copied().map(job));
        }
    }

    broker.let_new_queues_reach_the_disk();

    let start = || options.starting_worker(&site, &[]);
    let mut workers = [start(), start()];
    let (mut worker_kills, mut broker_kills, mut memory) =
        (0, 0, [Vec::new(), Vec::new(), Vec::new()]);
    let mut answered = 0;
    let queued = |site: &Site| site.client.depth(&site.jobs) + site.client.depth(&site.bulk);
    while queued(&site) > 0 {
        std::thread::sleep(Duration::from_millis(100));
        until("progress", || {
            site.client.depth(&site.results) as usize > answered || queued(&site) == 0
        });
        answered = site.client.depth(&site.results) as usize;
        let is_due =
            |done: usize, all: usize| done < all && answered * (all + 1) > count * (done + 1);
        if is_due(worker_kills, options.worker_kills) {
            // The second worker is spared after the first quarter, so that its memory can be followed.
            let victim = if answered < count / 4 { worker_kills % 2 } else { 0 };
            workers[victim] = start();
            worker_kills += 1;
        }
        if is_due(broker_kills, options.broker_kills) {
            broker.kill();
            broker.revive();
            broker_kills += 1;
        }
        if let Some(quarter) = (4 * answered / count).checked_sub(1) {
            memory[quarter.min(2)].push(resident_megabytes(workers[1].pid()));
        }
    }
    // A job can go back to its queue up to the last, so one more worker finishes whatever did.
    drop(workers);
    while {
        until("the consumers to go", || {
            site.client.consumers(&site.jobs) + site.client.consumers(&site.bulk) == 0
        });
        queued(&site) > 0
    } {
        let mut last = start();
        until("the last jobs", || queued(&site) == 0);
        last.stop();
    }

    let (results, dead) = (drain(&site, &site.results), drain(&site, &site.dead));
    let ids = |messages: &[Value]| -> HashSet<usize> {
        messages
            .iter()
            .map(|message| message["job_id"].as_str().unwrap().parse().unwrap())
            .collect()
    };
    let (answered, parked) = (ids(&results), ids(&dead));
    let lost = (0..count).filter(|id| !answered.contains(id) && !parked.contains(id)).count();
    let (mut statuses, mut unparked) = (BTreeMap::new(), 0);
    for result in &results {
        *statuses.entry(result["status"].as_str().unwrap()).or_insert(0) += 1;
        let id = result["job_id"].as_str().unwrap().parse().unwrap();
        unparked += usize::from(result["status"] != "ok" && !parked.contains(&id));
    }
    let memory: Vec<f64> =
        memory.into_iter().filter(|samples| !samples.is_empty()).map(median).collect();
    println!(
        "soak: {count} jobs, 2 workers, {worker_kills} kills of a worker, {broker_kills} of the broker"
    );
    println!(
        "  {lost} lost, {} repeated results, by status {statuses:?}",
        results.len() - answered.len()
    );
    println!(
        "  {} jobs in the dead queue, {} with no result",
        parked.len(),
        count - answered.len()
    );
    println!("  one worker's median resident MB over the last three quarters: {memory:.1?}");
    assert_eq!((lost, unparked), (0, 0), "jobs were lost, or failed and were not kept");
    assert!(memory.iter().all(|later| *later < memory[0] + 1.0), "the worker's memory grew");
}
