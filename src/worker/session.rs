//! The worker's time on one pair of connections. Any fault of either ends it, and with it every
//! job in hand, because the broker has then taken those back.

use std::sync::Arc;

use futures_lite::{Stream, StreamExt};
use lapin::{BasicProperties, Event};
use tokio::sync::Mutex;
use tokio::task::JoinSet;
use tracing::{info, warn};

use super::health::BrokerState;
use super::lane::Lane;
use super::shutdown::Phase;
use super::slots::BulkLane;
use super::{Worker, systemd};
use crate::amqp::{BrokerError, Depths, Endpoint, Letter, Link, Outbox, Queue};

pub struct Session {
    pub worker: Arc<Worker>,
    /// An alarm blocks a connection that publishes, acks and all, so we keep two.
    pub consuming: Link,
    pub publishing: Arc<Link>,
    /// Opened for the first direct reply.
    enquiring: Mutex<Option<Link>>,
    endpoint: Endpoint,
}

impl Session {
    pub async fn connect(worker: &Arc<Worker>) -> Result<Arc<Self>, BrokerError> {
        let endpoint = Endpoint::read(&worker.settings.amqp)?;
        let consuming = Link::open(&endpoint, "worker, consuming").await?;
        let publishing = Arc::new(Link::open(&endpoint, "worker, publishing").await?);
        let (worker, enquiring) = (worker.clone(), Mutex::default());
        Ok(Arc::new(Self { worker, consuming, publishing, enquiring, endpoint }))
    }

    /// Whether the client behind a direct reply's name is still there; no confirm tells that.
    ///
    /// A malformed name makes RabbitMQ drop the connection that asks, so one is kept for asking.
    pub async fn has_direct_consumer(&self, name: &str) -> bool {
        let mut kept = self.enquiring.lock().await;
        let enquiry = async {
            let link = match kept.take().filter(Link::is_connected) {
                Some(link) => link,
                None => Link::open(&self.endpoint, "worker, direct replies").await?,
            };
            let found = link.look_for(name).await?;
            *kept = Some(link);
            Ok::<_, BrokerError>(found.is_some_and(|queue| queue.consumer_count() > 0))
        };
        enquiry.await.unwrap_or(false)
    }

    /// Ends well only when the worker has drained. Calls `on_ready` once it consumes.
    pub async fn run(self: &Arc<Self>, on_ready: impl FnOnce()) -> Result<(), BrokerError> {
        self.worker.health.set_broker(BrokerState::Connected);
        let events = self.consuming.events().or(self.publishing.events());
        let outcome = tokio::select! {
            biased;
            outcome = self.work(on_ready) => outcome,
            error = self.follow(events) => Err(error),
        };
        self.worker.health.set_broker(BrokerState::Down);
        self.worker.health.set_depths(None);
        tokio::join!(self.consuming.close(), self.publishing.close());
        outcome
    }

    async fn work(self: &Arc<Self>, on_ready: impl FnOnce()) -> Result<(), BrokerError> {
        let Worker { settings, slots, health, shutdown, .. } = &*self.worker;
        let depths = tokio::select! {
            depths = self.try_the_broker() => depths?,
            () = shutdown.until(Phase::Draining) => return Ok(()),
        };
        health.set_depths(Some(depths));

        // Dropping the set stops the lanes, and each lane its solver.
        let mut lanes = JoinSet::new();
        // The broker closes a lost connection's channels one by one. With a channel for each lane,
        // it would hand a job from one to the next, and count an attempt each time.
        let channel = self.consuming.consuming_channel(1).await?;
        let slots = slots.usage().slots;
        let bulk_lanes = (0..slots).map(|lane| Some(BulkLane(lane)));
        for bulk in std::iter::repeat_n(None, slots).chain(bulk_lanes) {
            let mut lane = Lane::new(self, &channel, bulk);
            // Behind a backlog of waiting jobs, a bulk lane is left to find a free slot by itself.
            if bulk.is_none() || depths[Queue::Jobs as usize] == 0 {
                lane.subscribe().await?;
            }
            lanes.spawn(lane.run());
        }
        let (jobs, bulk) = (&settings.queues.jobs, &settings.queues.bulk);
        info!(event = "ready", url = %self.endpoint, slots, jobs, bulk);
        systemd::status("consuming");
        on_ready();

        let drain = async {
            while let Some(ending) = lanes.join_next().await {
                // The panic is logged already. Starting afresh returns the lane's job to its queue.
                ending.unwrap_or(Err(BrokerError::DeliveryLost))?;
            }
            Ok(())
        };
        futures_lite::future::or(drain, self.read_depths()).await
    }

    /// A worker that could take jobs but not answer them would use up all their attempts. So it
    /// first publishes an empty message that no queue receives.
    async fn try_the_broker(&self) -> Result<Depths, BrokerError> {
        let depths = self.consuming.declare_all(&self.worker.settings.queues).await?;
        let probe = [Letter { properties: BasicProperties::default(), body: &[] }];
        let _returned = Outbox::new(self.publishing.clone()).publish("", &probe).await?;
        Ok(depths)
    }

    /// This also declares any queue again that was deleted unnoticed.
    async fn read_depths<T>(&self) -> T {
        let Worker { settings, health, .. } = &*self.worker;
        loop {
            self.worker.depths_wanted.notified().await;
            let depths = self.consuming.declare_all(&settings.queues).await;
            let log =
                |error: &BrokerError| warn!(event = "queues_unread", cause = error.cause(), %error);
            health.set_depths(depths.inspect_err(log).ok());
            self.worker.depths_read.notify_waiters();
        }
    }

    /// Follows alarms until a connection fails.
    async fn follow(&self, events: impl Stream<Item = Event>) -> BrokerError {
        let mut events = std::pin::pin!(events);
        while let Some(event) = events.next().await {
            match event {
                Event::ConnectionBlocked(reason) => {
                    warn!(event = "broker_blocked", reason);
                    systemd::status("blocked by an alarm of the broker");
                    self.worker.health.set_broker(BrokerState::Blocked);
                }
                Event::ConnectionUnblocked => {
                    info!(event = "broker_unblocked");
                    systemd::status("consuming");
                    self.worker.health.set_broker(BrokerState::Connected);
                }
                // A soft error closes one channel, and is for that channel's owner to judge.
                Event::Error(error) if !error.is_amqp_soft_error() => return error.into(),
                _ => {}
            }
        }
        BrokerError::DeliveryLost
    }
}
