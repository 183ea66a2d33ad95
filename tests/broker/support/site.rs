//! Queues of one test's own, and commands that are set up to use them.

use std::path::PathBuf;
use std::process::{Command, Output};
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::{Value, json};
use tempfile::TempDir;

use super::client::{Client, json, persistent};
use super::worker::Worker;
use super::{jobs, until};

pub struct Site {
    pub binary: PathBuf,
    pub url: String,
    pub client: Client,
    pub jobs: String,
    pub bulk: String,
    pub results: String,
    pub dead: String,
    pub control: String,
    releases: TempDir,
}

impl Site {
    pub fn new(url: &str) -> Self {
        static SITES: AtomicUsize = AtomicUsize::new(0);
        let site = SITES.fetch_add(1, Ordering::Relaxed);
        let [jobs, bulk, results, dead, control] =
            ["jobs", "bulk", "results", "dead", "control"].map(|role| format!("site{site}.{role}"));
        let binary = env!("CARGO_BIN_EXE_slitwise").into();
        let (client, releases) = (Client::new(url), tempfile::tempdir().unwrap());
        Self { binary, url: url.into(), client, jobs, bulk, results, dead, control, releases }
    }

    /// Lets the held jobs of this id go on, now and later.
    pub fn release(&self, job_id: &str) {
        std::fs::write(self.releases.path().join(job_id), "").unwrap();
    }

    /// Publishes a job whose `message_id` is its `job_id`.
    pub fn send(&self, queue: &str, job: &Value) {
        let properties = persistent().with_message_id(job["job_id"].as_str().unwrap().into());
        self.client.publish_with(queue, job.to_string().as_bytes(), properties);
    }

    /// Declares the queues as the documents tell a publisher to.
    pub fn declare(&self) {
        let quorum = ("x-queue-type", json!("quorum"));
        for queue in [&self.results, &self.dead] {
            self.client
                .declare(queue, &[quorum.clone(), ("x-delivery-limit", json!(1_000_000_000))]);
        }
        for queue in [&self.jobs, &self.bulk] {
            let arguments = [
                quorum.clone(),
                ("x-delivery-limit", json!(10)),
                ("x-dead-letter-exchange", json!("")),
                ("x-dead-letter-routing-key", json!(self.dead)),
                ("x-dead-letter-strategy", json!("at-least-once")),
                ("x-overflow", json!("reject-publish")),
            ];
            self.client.declare(queue, &arguments);
        }
    }

    /// `settings` are variables without their `SLITWISE_`. None is inherited from the developer.
    pub fn command(&self, arguments: &[&str], settings: &[(&str, &str)]) -> Command {
        let own = [
            ("AMQP__URL", self.url.as_str()),
            ("AMQP__RECONNECT_MIN", "50ms"),
            ("AMQP__RECONNECT_MAX", "500ms"),
            ("QUEUES__JOBS", &self.jobs),
            ("QUEUES__BULK", &self.bulk),
            ("QUEUES__RESULTS", &self.results),
            ("QUEUES__DEAD", &self.dead),
            ("QUEUES__CONTROL", &self.control),
            ("TEST_RELEASES", self.releases.path().to_str().unwrap()),
            ("WORKER__SLOTS", "1"),
            ("LOG__LEVEL", "debug"),
        ];
        let variables =
            own.iter().chain(settings).map(|(name, value)| (format!("SLITWISE_{name}"), value));
        let mut command = Command::new(&self.binary);
        command.args(arguments).env_clear().envs(variables);
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        self.command(arguments, &[]).output().unwrap()
    }

    pub fn starting_worker(&self, settings: &[(&str, &str)]) -> Worker {
        Worker::spawn(self.command(&["worker"], settings))
    }

    /// A worker that is consuming.
    pub fn worker(&self, settings: &[(&str, &str)]) -> Worker {
        let worker = self.starting_worker(settings);
        worker.event("ready");
        worker
    }

    #[track_caller]
    pub fn result(&self) -> Value {
        json(&self.client.take(&self.results))
    }

    /// Shows that a worker takes and answers jobs, and that no other result was waiting.
    #[track_caller]
    pub fn assert_working(&self) {
        self.client.publish(&self.jobs, &jobs::tiny("still working"));
        let result = self.result();
        assert_eq!([&result["job_id"], &result["status"]], ["still working", "ok"]);
    }

    /// Shows, once the workers have gone, that they had settled every job.
    #[track_caller]
    pub fn assert_no_job_left(&self) {
        for queue in [&self.jobs, &self.bulk] {
            until("the consumers to go", || self.client.consumers(queue) == 0);
            assert_eq!(self.client.depth(queue), 0, "{queue}");
        }
    }
}
