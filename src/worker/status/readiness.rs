//! Whether a job published now would be taken and answered.

use crate::amqp::Queue;
use crate::worker::health::BrokerState;
use crate::worker::state::Worker;

pub fn why_not_ready(
    Worker { health, shutdown, slots, session, .. }: &Worker,
) -> Option<&'static str> {
    let is_full = || session.borrow().is_some() && slots.usage().free_for(Queue::Jobs) == 0;
    if shutdown.has_begun() {
        Some("stopping")
    } else if health.broker() == BrokerState::Down {
        Some("the broker is not connected")
    } else if health.broker() == BrokerState::Blocked {
        Some("the broker has blocked publishing")
    } else if health.consumers.get() == 0 && !is_full() {
        Some("not consuming")
    } else if health.delayed.get() > 0 {
        Some("the result queue or the dead queue is refusing messages")
    } else if health.without_solver.get() > 0 {
        Some("no solver process can be started")
    } else {
        None
    }
}
