//! Every setting, with its default. `config/slitwise.toml` explains each.

use std::net::SocketAddr;
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;

use lapin::types::is_sendable_short_string;
use serde::{Deserialize, Serialize};

use super::Span;

/// How often the broker redelivers a job before it moves it to the dead queue.
pub const DELIVERY_LIMIT: u32 = 10;

// None of these is `Debug`, because the URL holds a password.
#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub amqp: Amqp,
    pub queues: Queues,
    pub worker: Worker,
    pub health: Health,
    pub log: Log,
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Amqp {
    pub url: Option<Urls>,
    pub url_file: Option<PathBuf>,
    pub ca_file: Option<PathBuf>,
    pub cert_file: Option<PathBuf>,
    pub key_file: Option<PathBuf>,
    pub heartbeat: Span,
    pub timeout: Span,
    pub reconnect_min: Span,
    pub reconnect_max: Span,
}

/// The nodes of one cluster.
#[derive(Clone, Deserialize, Serialize)]
#[serde(untagged, expecting = "expected a URL, or a list of URLs")]
pub enum Urls {
    Text(String),
    List(Vec<String>),
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Queues {
    pub jobs: String,
    pub bulk: String,
    pub results: String,
    pub dead: String,
    control: String,
    pub reply_prefix: String,
    pub passive: bool,
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Worker {
    slots: Option<NonZeroUsize>,
    pub threads: NonZeroUsize,
    pub max_attempts: NonZeroU32,
    pub max_time_limit: Span,
    pub answer_within: Span,
    pub shutdown_grace: Span,
    pub reply_to: bool,
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Health {
    pub interval: Span,
    pub listen: Option<SocketAddr>,
}

#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Log {
    pub level: LogLevel,
}

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum LogLevel {
    Error,
    Warn,
    #[default]
    Info,
    Debug,
}

pub fn is_queue_name(name: &str) -> bool {
    !name.is_empty() && is_sendable_short_string(name)
}

impl Urls {
    pub fn joined(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::List(urls) => urls.join("\n"),
        }
    }
}

impl Queues {
    /// None where it is turned off, or where a site has given its name to one of the four queues.
    pub fn control(&self) -> Option<&str> {
        let taken = [&self.jobs, &self.bulk, &self.results, &self.dead];
        (!self.control.is_empty() && !taken.contains(&&self.control)).then_some(&self.control)
    }

    /// Whether `submit` may have declared this queue, and so may empty and delete it.
    pub fn is_for_replies(&self, name: &str) -> bool {
        name.starts_with(&self.reply_prefix) && is_queue_name(name) && name != self.control
    }
}

impl Worker {
    /// As set, or else as many as the cores can run at once.
    pub fn slots(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        self.slots.map_or_else(|| (cores() / self.threads).max(1), NonZeroUsize::get)
    }
}

impl Default for Amqp {
    fn default() -> Self {
        Self {
            url: None,
            url_file: None,
            ca_file: None,
            cert_file: None,
            key_file: None,
            heartbeat: Span::seconds(10),
            timeout: Span::seconds(30),
            reconnect_min: Span::millis(200),
            reconnect_max: Span::seconds(15),
        }
    }
}

impl Default for Queues {
    fn default() -> Self {
        Self {
            jobs: "slitwise.jobs".into(),
            bulk: "slitwise.jobs.bulk".into(),
            results: "slitwise.results".into(),
            dead: "slitwise.dead".into(),
            control: "slitwise.control".into(),
            reply_prefix: "slitwise.reply.".into(),
            passive: false,
        }
    }
}

impl Default for Worker {
    fn default() -> Self {
        Self {
            slots: None,
            threads: NonZeroUsize::MIN,
            max_attempts: const { NonZeroU32::new(3).unwrap() },
            max_time_limit: Span::seconds(20 * 60),
            answer_within: Span::seconds(25 * 60),
            shutdown_grace: Span::seconds(30),
            reply_to: true,
        }
    }
}

impl Default for Health {
    fn default() -> Self {
        Self { interval: Span::seconds(60), listen: None }
    }
}
