//! Follows the control stream, on a connection of its own: no fault of it may stop the jobs.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use futures_lite::StreamExt;
use futures_lite::future::try_zip;
use lapin::Consumer;
use lapin::options::BasicAckOptions;
use lapin::types::is_sendable_short_string;
use tokio::sync::Notify;
use tokio::time::sleep;
use tracing::{info, warn};

use super::log::clipped;
use super::state::Worker;
use crate::amqp::control::{self, Action, Message, Unavailable};
use crate::amqp::{Backoff, BrokerError, Dialer, Link, Outbox, envelope};

const PURPOSE: &str = "worker, control";
const PREFETCH: u16 = 1_000;
/// A stream takes longer than a queue to get over a restart or the loss of a node. It is waited
/// for, by the jobs too, for no more than `amqp.timeout` divided by this.
const PATIENCE_DIVISOR: u32 = 4;
/// What needs an administrator is tried again after so many times `amqp.reconnect_max`.
const LONG_WAITS: u32 = 4;

pub fn patience(worker: &Worker) -> Duration {
    worker.settings.amqp.timeout.0 / PATIENCE_DIVISOR
}

/// Notifies `caught_up` once all earlier messages are read, or once they cannot be.
pub async fn follow(worker: &Worker, beside: &Link, caught_up: &Notify) -> Infallible {
    let amqp = &worker.settings.amqp;
    let (mut dialer, mut backoff, mut is_first) = (Dialer::new(amqp), Backoff::new(amqp), true);
    let mut unread_since = Instant::now();
    loop {
        let mut is_live = false;
        let Err(error) = async {
            worker.settings.queues.control().ok_or(Unavailable::TurnedOff)?;
            // A stream is read only on a node that has a replica of it.
            let link = match std::mem::take(&mut is_first) {
                true => beside.sibling(PURPOSE).await?,
                false => dialer.open(PURPOSE).await?,
            };
            let link = Arc::new(link);
            let ending = read(worker, &link, caught_up, &mut is_live).await;
            link.close().await;
            ending
        }
        .await;
        if is_live {
            (unread_since, backoff) = (Instant::now(), Backoff::new(amqp));
        }
        let is_passing = matches!(&error, Unavailable::Broker(error)
            if error.is_passing() && !error.is_unsupported());
        if !is_passing || unread_since.elapsed() >= patience(worker) {
            caught_up.notify_one();
            if worker.health.set_control(false) != Some(false) {
                warn!(event = "control_unavailable", %error);
            }
        }
        sleep(if is_passing { backoff.next_wait() } else { amqp.reconnect_max.0 * LONG_WAITS })
            .await;
    }
}

async fn read(
    worker: &Worker,
    link: &Arc<Link>,
    caught_up: &Notify,
    is_live: &mut bool,
) -> Result<Infallible, Unavailable> {
    let stream = control::find(link, &worker.settings.queues).await?;
    let channel = link.consuming_channel(PREFETCH).await?;
    let messages = control::replay(link, &channel, stream).await?;
    let mark = Message { message_id: envelope::fresh_id(), action: Action::Mark };
    let tell = async {
        let told = [worker.lost.untold(), vec![mark.clone()]].concat();
        control::send(&Outbox::new(link.clone()), stream, &told).await?;
        worker.lost.note_told(&told);
        Ok(())
    };
    let listen = async { Ok(listen(worker, link, messages, &mark, caught_up, is_live).await?) };
    try_zip(tell, listen).await.map(|((), never)| never)
}

async fn listen(
    worker: &Worker,
    link: &Link,
    mut messages: Consumer,
    mark: &Message,
    caught_up: &Notify,
    is_live: &mut bool,
) -> Result<Infallible, BrokerError> {
    loop {
        let delivery = messages.next().await.ok_or(BrokerError::DeliveryLost)??;
        match serde_json::from_slice::<Message>(&delivery.data) {
            Ok(message) if message == *mark => {
                *is_live = true;
                caught_up.notify_one();
                if worker.health.set_control(true) == Some(false) {
                    info!(event = "control_available");
                }
            }
            Ok(message) => obey(worker, message),
            Err(error) if *is_live => {
                warn!(event = "control_ignored", error = clipped(&error.to_string()))
            }
            Err(_) => {}
        }
        // To a stream an ack is only leave to send more.
        if delivery.delivery_tag % u64::from(PREFETCH / 2) == 0 {
            link.settle(delivery.acker.ack(BasicAckOptions { multiple: true })).await?;
        }
    }
}

fn obey(worker: &Worker, message: Message) {
    if message.action == Action::Mark || !is_sendable_short_string(&message.message_id) {
        return;
    }
    let id = message.message_id.clone();
    worker.orders.note(message);
    if let Some(order) = worker.orders.order_for(&id) {
        let usage = worker.slots.usage();
        usage
            .jobs()
            .filter(|job| job.message_id.as_ref() == Some(&id))
            .for_each(|job| job.order(order));
    }
}
