//! What is known of a job in hand, shared between its lane, its work and the health report.

use std::time::Instant;

use lapin::BasicProperties;
use tokio::sync::watch;

use super::attempts::Attempts;
use crate::amqp::{Queue, envelope};

pub struct Job {
    pub queue: Queue,
    /// These two name the job in the log before its body has been read.
    pub message_id: Option<String>,
    pub correlation_id: Option<String>,
    pub delivered: Instant,
    pub is_alone: bool,
    state: watch::Sender<State>,
}

#[derive(Clone)]
pub struct State {
    pub attempts: Attempts,
    pub job_id: Option<String>,
    /// Its `answer_by`.
    pub due: Option<Instant>,
    pub best_patterns: Option<usize>,
    pub order: Option<Order>,
    pub fate: Option<Fate>,
}

/// Each overrides those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Order {
    /// For a job that must run alone.
    MakeWay,
    Finish,
    Cancel,
}

#[derive(Clone, Copy)]
pub enum Fate {
    Answered(Settlement),
    /// With the cause, for the log.
    GivenBack(&'static str),
}

/// What to tell the broker of a delivery.
#[derive(Clone, Copy)]
pub enum Settlement {
    /// All that stands in for the job has been confirmed.
    Ack,
    /// No copy could be published, so the broker is to move the job to the dead queue itself.
    DeadLetter,
    /// No copy could be published, so the broker is to put the job back itself.
    Requeue,
}

impl Job {
    pub fn new(queue: Queue, properties: &BasicProperties, attempts: Attempts) -> Self {
        let (job_id, due, best_patterns, order, fate) = Default::default();
        Self {
            queue,
            message_id: envelope::text(properties.message_id()).map(String::from),
            correlation_id: envelope::text(properties.correlation_id()).map(String::from),
            delivered: Instant::now(),
            is_alone: attempts.must_run_alone(),
            state: watch::Sender::new(State { attempts, job_id, due, best_patterns, order, fate }),
        }
    }

    pub fn state(&self) -> State {
        self.state.borrow().clone()
    }

    pub fn update(&self, change: impl FnOnce(&mut State)) {
        self.state.send_modify(change);
    }

    pub fn order(&self, order: Order) {
        self.update(|state| state.order = state.order.max(Some(order)));
    }

    /// Waits until `look` sees something.
    pub async fn until<T>(&self, look: impl Fn(&State) -> Option<T>) -> T {
        let mut states = self.state.subscribe();
        loop {
            if let Some(seen) = look(&states.borrow_and_update()) {
                return seen;
            }
            // This fails only when the sender has gone, and `self` has the sender.
            let _ = states.changed().await;
        }
    }
}
