//! Mixed jobs on three nodes and four workers, with a fault for each batch. Fails if a job is lost,
//! a healthy one is given up, or memory grows.

use std::collections::HashSet;
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::measure::{median, resident_megabytes};
use crate::options::{Options, USUAL_WAITS, urls};
use crate::support::broker::Broker;
use crate::support::client::{Client, json, persistent};
use crate::support::site::Site;
use crate::support::{jobs, until};

/// Longer than the two heartbeats after which either side gives up on the other.
const FROZEN_FOR: Duration = Duration::from_secs(25);
/// What the allocator may keep of a busy moment.
const MOST_GROWTH_MB: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    KillWorker,
    FreezeWorker,
    KillNode,
    FreezeNode,
    RestartNode,
}

/// Each with its victim. The last worker is never killed, so that its memory can be followed.
fn faults() -> Vec<(Fault, usize)> {
    use Fault::*;
    let round = |round: usize| {
        let rare = [(FreezeWorker, 3 - round), (KillNode, round), (FreezeNode, round + 1)];
        let rolling = (0..3).map(|node| (RestartNode, node));
        let kills = |place: usize| [(KillWorker, place % 3), (KillWorker, (place + 1) % 3)];
        rare.into_iter()
            .enumerate()
            .flat_map(move |(place, fault)| [&kills(place)[..], &[fault]].concat())
            .chain(rolling)
    };
    (0..2).flat_map(round).collect()
}

fn is_invalid(number: usize) -> bool {
    number % 500 == 1
}

/// One in 2,500 is searched for a second and one in 100 for 20 ms. Most are tiny.
fn job(number: usize) -> Value {
    let id = number.to_string();
    match number {
        _ if is_invalid(number) => {
            json!({"job_id": id, "jumbo_width": 10, "patterns": [{"count": 1, "reels": [11]}]})
        }
        _ if number.is_multiple_of(2_500) => jobs::hard(&id, 1_000),
        _ if number.is_multiple_of(100) => jobs::hard(&id, 20),
        _ => jobs::tiny(&id),
    }
}

fn publish(site: &Site, numbers: std::ops::Range<usize>) {
    for (queue, is_bulk) in [(&site.jobs, false), (&site.bulk, true)] {
        let numbers: Vec<usize> =
            numbers.clone().filter(|number| (number % 3 > 0) == is_bulk).collect();
        for numbers in numbers.chunks(500) {
            let message = |&number: &usize| {
                (
                    job(number).to_string().into(),
                    persistent().with_message_id(number.to_string().into()),
                )
            };
            site.client.publish_all(queue, numbers.iter().map(message));
        }
    }
}

/// The number and the status of each message.
fn drain(site: &Site, queue: &str) -> Vec<(usize, Value)> {
    let depth = site.client.depth(queue) as usize;
    let messages = site.client.stream(queue).take(depth).map(|message| json(&message));
    messages
        .map(|body| (body["job_id"].as_str().unwrap().parse().unwrap(), body["status"].clone()))
        .collect()
}

fn work_off(site: &Site) {
    let queued = || site.client.depth(&site.jobs) + site.client.depth(&site.bulk);
    while let before @ 1.. = queued() {
        sleep(Duration::from_millis(500));
        until("progress", || queued() < before);
    }
}

pub fn run(options: &Options) {
    let (mut nodes, faults, count) = (Broker::start_cluster(), faults(), options.soak_jobs);
    let (mut site, urls) = (options.site(&nodes[0]), urls(&nodes));
    let settings = [&USUAL_WAITS[..], &[("AMQP__URL", &urls), ("LOG__LEVEL", "warn")]].concat();
    let mut workers = [(); 4].map(|()| options.starting_worker(&site, &settings));
    let (mut memory, began) = (Vec::new(), Instant::now());
    for (batch, &(fault, victim)) in faults.iter().enumerate() {
        publish(&site, count * batch / faults.len()..count * (batch + 1) / faults.len());
        match fault {
            Fault::KillWorker => workers[victim] = options.starting_worker(&site, &settings),
            Fault::FreezeWorker => {
                workers[victim].signal("STOP");
                sleep(FROZEN_FOR);
                workers[victim].signal("CONT");
            }
            Fault::KillNode => {
                nodes[victim].kill();
                nodes[victim].revive();
            }
            Fault::FreezeNode => {
                nodes[victim].signal("STOP");
                sleep(FROZEN_FOR);
                nodes[victim].signal("CONT");
            }
            Fault::RestartNode => nodes[victim].restart(),
        }
        site.client = Client::new(&site.url);
        work_off(&site);
        memory.push(resident_megabytes(workers[3].pid()));
        eprintln!("  {} s: {fault:?} {victim}, {:.1} MB", began.elapsed().as_secs(), memory[batch]);
    }
    // A job can go back to its queue up to the last, so one more worker finishes whatever did.
    workers.iter_mut().for_each(|worker| worker.stop());
    let mut last = options.starting_worker(&site, &[]);
    last.event("ready");
    work_off(&site);
    last.stop();

    let (results, dead) = (drain(&site, &site.results), drain(&site, &site.dead));
    let is_right = |(number, status): &&(usize, Value)| {
        *status == if is_invalid(*number) { "rejected" } else { "ok" }
    };
    let answered: HashSet<usize> =
        results.iter().filter(is_right).map(|&(number, _)| number).collect();
    let wrong = results.len() - results.iter().filter(is_right).count();
    let parked: HashSet<usize> = dead.iter().map(|&(number, _)| number).collect();
    let healthy_dead = parked.iter().filter(|&&number| !is_invalid(number)).count();
    let is_lost = |number: &usize| {
        !answered.contains(number) || (is_invalid(*number) && !parked.contains(number))
    };
    let lost = (0..count).filter(is_lost).count();
    let memory: Vec<f64> =
        memory.chunks(faults.len() / 4).map(|quarter| median(quarter.into())).collect();

    let often = |fault| faults.iter().filter(|(other, _)| *other == fault).count();
    println!("soak: {count} jobs, 3 nodes, 4 workers of {} slots", options.slots());
    println!(
        "  workers killed {} times and frozen {}; nodes killed {} times and frozen {}; {} rolling restarts",
        often(Fault::KillWorker),
        often(Fault::FreezeWorker),
        often(Fault::KillNode),
        often(Fault::FreezeNode),
        often(Fault::RestartNode) / 3,
    );
    println!(
        "  {lost} lost, {healthy_dead} healthy jobs dead, {wrong} with a wrong status, {} results and {} dead jobs repeated",
        results.len() - wrong - answered.len(),
        dead.len() - parked.len(),
    );
    println!("  one worker's median resident MB in each quarter: {memory:.1?}");
    assert_eq!((lost, healthy_dead, wrong), (0, 0, 0));
    assert!(memory[3] < memory[1] + MOST_GROWTH_MB, "the worker's memory grew");
}
