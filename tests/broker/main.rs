//! The real binary against a real RabbitMQ, which the first test starts and all of them share.

mod answers;
mod bad_messages;
mod client_example;
mod crashes;
mod day_and_night;
mod dead;
mod deploy;
mod health;
mod outages;
mod queues;
mod shutdown;
mod submit;
mod support;
#[path = "../cli/terminal.rs"]
mod terminal;

use std::sync::{LazyLock, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use support::broker::Broker;
use support::site::Site;

static BROKER: LazyLock<RwLock<Broker>> = LazyLock::new(|| RwLock::new(Broker::start()));

const LISTEN: (&str, &str) = ("HEALTH__LISTEN", "127.0.0.1:0");
const NO_GRACE: (&str, &str) = ("WORKER__SHUTDOWN_GRACE", "0s");
const TWO_SLOTS: (&str, &str) = ("WORKER__SLOTS", "2");
/// Makes short work of an endless job.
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
