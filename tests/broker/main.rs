//! The real binary against a real RabbitMQ, which the first test starts and all of them share.

mod answers;
mod bad_messages;
mod client_example;
mod control;
mod crashes;
mod day_and_night;
mod dead;
mod deadlines;
mod deploy;
mod health;
mod nodes;
mod outages;
mod queues;
mod released;
mod shutdown;
mod submit;
mod support;
#[path = "../cli/terminal.rs"]
mod terminal;

use std::sync::{LazyLock, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use support::broker::Broker;
use support::site::Site;

static BROKER: LazyLock<RwLock<Broker>> = LazyLock::new(|| {
    if !cfg!(debug_assertions) {
        panic!("only a debug build can hold a job, or inject a fault");
    }
    RwLock::new(Broker::start())
});

const LISTEN: (&str, &str) = ("HEALTH__LISTEN", "127.0.0.1:0");
const NO_GRACE: (&str, &str) = ("WORKER__SHUTDOWN_GRACE", "0s");
const TWO_SLOTS: (&str, &str) = ("WORKER__SLOTS", "2");
/// Makes short work of a held job.
const HASTY: (&str, &str) = ("WORKER__MAX_TIME_LIMIT", "50ms");

fn shared() -> (RwLockReadGuard<'static, Broker>, Site) {
    let broker = BROKER.read().unwrap_or_else(PoisonError::into_inner);
    let site = Site::new(&broker.url);
    (broker, site)
}

/// For a test that does something to the whole broker.
fn alone() -> (RwLockWriteGuard<'static, Broker>, Site) {
    let broker = BROKER.write().unwrap_or_else(PoisonError::into_inner);
    let site = Site::new(&broker.url);
    (broker, site)
}
