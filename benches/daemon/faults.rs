//! One fault at a time on three nodes, at the default settings. Each strikes the node that leads the
//! queues and has all the workers. Fails if service stops, or a job is lost or given up.

use std::collections::HashSet;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use lapin::options::BasicGetOptions;
use serde_json::{Value, json};

use crate::options::{Fault, Options, USUAL_WAITS, urls};
use crate::support::broker::Broker;
use crate::support::client::{Client, block_on};
use crate::support::site::Site;
use crate::support::worker::Worker;
use crate::support::{all_output, jobs, succeed, until};

const WORKERS: usize = 3;
const LONG_JOBS: usize = 2;
/// More than the idle consumers on a frozen node can swallow.
const NEW_JOBS: usize = 20;
const SERVICE_WITHIN: Duration = Duration::from_secs(180);
const DEAD_JOBS: usize = 3;

struct Trial<'a> {
    site: Site,
    urls: String,
    folder: &'a Path,
}

impl Trial<'_> {
    fn command(&self, arguments: &[&str]) -> Command {
        let settings = [&USUAL_WAITS[..], &[("AMQP__URL", &self.urls)]].concat();
        let mut command = self.site.command(arguments, &settings);
        command.current_dir(self.folder).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn submit_and_wait(&self, file: &str) -> Child {
        self.command(&["submit", "--wait", "--timeout", "10m", file]).spawn().unwrap()
    }

    /// Shows that every command serves, and says how soon after `struck`.
    fn assert_service(&self, witness: &Broker, struck: Instant) -> String {
        let now = || struck.elapsed().as_secs_f64();
        succeed(&mut self.command(&[&["submit"][..], &["tiny.json"; NEW_JOBS]].concat()));
        let (client, mut answered, mut first) = (Client::new(&witness.url), HashSet::new(), None);
        while answered.len() < NEW_JOBS {
            assert!(
                struck.elapsed() < SERVICE_WITHIN,
                "only {} jobs were answered",
                answered.len()
            );
            let fetching = BasicGetOptions { no_ack: true };
            let channel = client.channel();
            let fetch = channel.basic_get(self.site.results.as_str().into(), fetching);
            match block_on(fetch).ok().flatten() {
                Some(result) => {
                    answered.insert(result.properties.message_id().clone());
                    first.get_or_insert_with(now);
                }
                None => sleep(Duration::from_millis(100)),
            }
        }
        let (first, last) = (first.unwrap(), now());
        assert_eq!(succeed(&mut self.command(&["dead", "list"])).lines().count(), DEAD_JOBS);
        assert_ok(self.submit_and_wait("tiny.json"), 1);
        format!(
            "new jobs answered from {first:.0} s to {last:.0} s, and then a `submit --wait` by {:.0} s",
            now()
        )
    }
}

#[track_caller]
fn assert_ok(submit: Child, jobs: usize) {
    let output = submit.wait_with_output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout).lines().count();
    assert!(output.status.success() && printed == jobs, "{}", all_output(&output));
}

/// Runs until it is told to finish. Only a debug build can hold a job.
fn long(number: usize) -> String {
    let job = if cfg!(debug_assertions) { jobs::held_for } else { jobs::hard };
    job(&format!("long-{number}"), 900_000).to_string()
}

pub fn run(options: &Options) {
    let (mut nodes, folder) = (Broker::start_cluster(), tempfile::tempdir().unwrap());
    println!(
        "faults: 3 nodes of RabbitMQ {}, {WORKERS} workers",
        nodes[0].ctl(&["version"]).trim()
    );
    let write = |name: &str, text: String| std::fs::write(folder.path().join(name), text).unwrap();
    write("tiny.json", jobs::tiny("tiny").to_string());
    write("long.jsonl", (0..LONG_JOBS).map(long).collect::<Vec<_>>().join("\n"));
    for &fault in Fault::value_variants() {
        if options.faults.is_empty() || options.faults.contains(&fault) {
            // A queue's first leader is the node that it is declared on.
            let trial =
                Trial { site: options.site(&nodes[0]), urls: urls(&nodes), folder: folder.path() };
            inflict(options, fault, trial, &mut nodes);
        }
    }
}

fn inflict(options: &Options, fault: Fault, mut trial: Trial, nodes: &mut [Broker; 3]) {
    let url_file = trial.folder.join("urls");
    // Twice, so that the workers know of a cluster.
    std::fs::write(&url_file, format!("{0}\n{0}", nodes[0].url)).unwrap();
    let from_file = [("AMQP__URL", ""), ("AMQP__URL_FILE", url_file.to_str().unwrap())];
    let settings = [&USUAL_WAITS[..], &from_file].concat();
    let mut workers = Vec::from([(); WORKERS].map(|()| {
        let worker = options.starting_worker(&trial.site, &settings);
        worker.event("ready");
        worker
    }));
    std::fs::write(&url_file, &trial.urls).unwrap();
    trial.site.client.publish_jobs(&trial.site.dead, vec![json!({}); DEAD_JOBS]);
    let long_wait = trial.submit_and_wait("long.jsonl");
    let all = |workers: &[Worker], event| -> Vec<Value> {
        workers.iter().flat_map(|worker| worker.events(event)).collect()
    };
    until("the long jobs", || all(&workers, "job_started").len() == LONG_JOBS);
    let long_ids = all(&workers, "job_started").into_iter().map(|job| job["message_id"].clone());
    let long_ids: Vec<String> = long_ids.map(|id| id.as_str().unwrap().into()).collect();
    nodes[0].let_new_queues_reach_the_disk();

    let [victim, witness, third] = nodes;
    let mut struck = Instant::now();
    match fault {
        Fault::Stopped => victim.stop(),
        Fault::Killed => victim.kill(),
        Fault::Frozen => victim.signal("STOP"),
        Fault::CutOff => victim.cut_off(),
        Fault::RollingRestart => {
            third.restart();
            witness.restart();
            struck = Instant::now();
            victim.restart();
        }
        Fault::NoQuorum => {
            [&mut *witness, third].into_iter().for_each(Broker::kill);
            // These ask for jobs from a leader that can commit nothing.
            workers.extend([(); WORKERS].map(|()| options.starting_worker(&trial.site, &settings)));
            sleep(Duration::from_secs(options.no_quorum_seconds));
            struck = Instant::now();
            witness.revive();
            third.revive();
        }
    }
    let service = trial.assert_service(witness, struck);
    if !matches!(fault, Fault::RollingRestart | Fault::NoQuorum) {
        victim.kill();
        victim.revive();
    }

    succeed(trial.command(&["finish"]).args(long_ids));
    assert_ok(long_wait, LONG_JOBS);
    trial.site.client = Client::new(&witness.url);
    let (site, depth) = (&trial.site, |queue| trial.site.client.depth(queue) as usize);
    until("the queues to be clear", || depth(&site.jobs) == 0 && depth(&site.dead) == DEAD_JOBS);
    workers.iter_mut().for_each(Worker::stop);
    assert!(all(&workers, "job_finished").iter().all(|job| job["outcome"] == "ok"));
    let rescued = all(&workers, "job_rescued").len();
    println!(
        "  {fault:?}: {service}; none lost, none dead, {rescued} taken back from the dead queue"
    );
}
