//! What the control stream has said of jobs, which may not have reached this worker yet.

use std::collections::{BTreeSet, VecDeque};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::job::Order;
use crate::amqp::control::{Action, Message};

/// About twice what the stream itself keeps.
const MOST_KEPT: usize = 100_000;

#[derive(Default)]
pub struct Orders(Mutex<Kept>);

#[derive(Default)]
struct Kept {
    sorted: BTreeSet<Message>,
    oldest_first: VecDeque<Message>,
}

impl Orders {
    /// Hearing a message again, as at each replay, changes nothing.
    pub fn note(&self, message: Message) {
        let Kept { sorted, oldest_first } = &mut *self.kept();
        if sorted.insert(message.clone()) {
            oldest_first.push_back(message);
        }
        if let Some(oldest) = oldest_first.pop_front_if(|_| sorted.len() > MOST_KEPT) {
            sorted.remove(&oldest);
        }
    }

    pub fn order_for(&self, message_id: &str) -> Option<Order> {
        let (kept, mut wanted) = (self.kept(), first_of(message_id));
        [(Action::Cancel, Order::Cancel), (Action::Finish, Order::Finish)].into_iter().find_map(
            |(action, order)| {
                wanted.action = action;
                kept.sorted.contains(&wanted).then_some(order)
            },
        )
    }

    /// How often a worker has lost this job with its connection, and lived.
    pub fn survivals(&self, fingerprint: &str) -> u32 {
        let kept = self.kept();
        let from_here = kept.sorted.range(first_of(fingerprint)..);
        let its_own = from_here.take_while(|message| message.message_id.starts_with(fingerprint));
        its_own.filter(|message| message.action == Action::Survived).count() as u32
    }

    fn kept(&self) -> MutexGuard<'_, Kept> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn first_of(message_id: &str) -> Message {
    Message { message_id: message_id.into(), action: Action::Cancel }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn heard(messages: impl IntoIterator<Item = (impl ToString, Action)>) -> Orders {
        let orders = Orders::default();
        for (id, action) in messages {
            orders.note(Message { message_id: id.to_string(), action });
        }
        orders
    }

    #[test]
    fn a_cancel_beats_a_finish_and_a_replay_counts_nothing_twice() {
        use Action::{Cancel, Finish, Survived};
        let said =
            [("a", Cancel), ("a", Finish), ("b", Finish), ("f1", Survived), ("f2", Survived)];
        let orders = heard([said, said, [("g1", Survived); 5]].concat());
        let found = ["a", "b", "f1", "c"].map(|id| orders.order_for(id));
        assert_eq!(found, [Some(Order::Cancel), Some(Order::Finish), None, None]);
        assert_eq!(["f", "g", "a"].map(|job| orders.survivals(job)), [2, 1, 0]);
    }

    #[test]
    fn only_the_oldest_are_forgotten() {
        let orders = heard((0..=MOST_KEPT).map(|id| (id, Action::Cancel)));
        assert_eq!(["0", "1"].map(|id| orders.order_for(id)), [None, Some(Order::Cancel)]);
    }
}
