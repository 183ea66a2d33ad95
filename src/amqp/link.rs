//! One connection to the broker, on which no wait is unbounded.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use futures_lite::Stream;
use lapin::options::{BasicAckOptions, BasicConsumeOptions, BasicQosOptions};
use lapin::types::FieldTable;
use lapin::{Acker, Channel, Connection, ConnectionProperties, Consumer, Event};

use super::BrokerError;
use super::cluster::Node;
use super::socket::{self, Socket};
use crate::settings::Span;

/// A polite close is not worth delaying an exit for.
const CLOSE_WITHIN: Duration = Duration::from_secs(2);

pub struct Link {
    connection: Connection,
    socket: Socket,
    pub node: Node,
    /// Whether there are other nodes to turn to.
    pub is_clustered: bool,
    /// How long an answer may take until the node has shown that it reaches a quorum.
    pub(super) trial: Duration,
    has_served: AtomicBool,
    /// RabbitMQ answers a second declaration while the first is still starting the queue, and then
    /// drops the connection that consumes from it.
    pub(super) declaring: tokio::sync::Mutex<()>,
}

impl Link {
    /// `purpose` names the connection in the broker's listings.
    pub(super) async fn open(node: Node, purpose: &str) -> Result<Self, BrokerError> {
        let name = format!("slitwise {purpose} (pid {})", std::process::id());
        let properties = ConnectionProperties::default().with_connection_name(name.into());
        let limit = node.uri.query.connection_timeout().unwrap_or(node.timeout);
        let connecting = tokio::time::timeout(limit, socket::connect(&node, properties));
        let (connection, socket) =
            connecting.await.map_err(|_| BrokerError::Timeout(Span(limit)))??;
        let (trial, (has_served, declaring)) = (node.timeout, Default::default());
        Ok(Self { connection, socket, node, is_clustered: false, trial, has_served, declaring })
    }

    /// Another connection to the same node.
    pub async fn sibling(&self, purpose: &str) -> Result<Self, BrokerError> {
        Self::open(self.node.clone(), purpose).await
    }

    /// To be called on any answer that took a quorum.
    pub(super) fn has_served(&self) {
        self.has_served.store(true, Relaxed);
    }

    fn patience(&self) -> Duration {
        if self.has_served.load(Relaxed) { self.node.timeout } else { self.trial }
    }

    pub async fn answer<T>(
        &self,
        request: impl Future<Output = lapin::Result<T>>,
    ) -> Result<T, BrokerError> {
        self.answer_within(self.patience().min(self.node.timeout), request).await
    }

    /// Waits for an answer of the broker. Under an alarm there is none, so the clock stands still;
    /// heartbeats still tell whether the broker is there.
    async fn answer_within<T>(
        &self,
        limit: Duration,
        request: impl Future<Output = lapin::Result<T>>,
    ) -> Result<T, BrokerError> {
        let mut request = std::pin::pin!(request);
        let mut was_blocked = false;
        loop {
            if let Ok(answer) = tokio::time::timeout(limit, &mut request).await {
                return Ok(answer?);
            }
            let is_blocked = self.connection.status().blocked();
            if !is_blocked && !was_blocked {
                return Err(BrokerError::Timeout(Span(limit)));
            }
            was_blocked = is_blocked;
        }
    }

    pub async fn channel(&self) -> Result<Channel, BrokerError> {
        self.answer(self.connection.create_channel()).await
    }

    /// A channel whose consumers each hold at most `prefetch` messages.
    pub async fn consuming_channel(&self, prefetch: u16) -> Result<Channel, BrokerError> {
        let channel = self.channel().await?;
        self.answer(channel.basic_qos(prefetch, BasicQosOptions::default())).await?;
        Ok(channel)
    }

    /// This may wait beyond `amqp.timeout`. A queue with no quorum keeps each request that we give
    /// up on, and later lets it take a job and return it, which counts as a delivery.
    pub async fn consume(
        &self,
        channel: &Channel,
        queue: &str,
        arguments: FieldTable,
    ) -> Result<Consumer, BrokerError> {
        let options = BasicConsumeOptions::default();
        let request = channel.basic_consume(queue.into(), "".into(), options, arguments);
        self.answer_within(self.patience(), request).await.inspect(|_| self.has_served())
    }

    pub async fn ack(&self, acker: &Acker) -> Result<(), BrokerError> {
        self.settle(acker.ack(BasicAckOptions::default())).await
    }

    /// Sends an ack, nack or reject, which lapin answers with false when its channel has died.
    pub async fn settle(
        &self,
        sending: impl Future<Output = lapin::Result<bool>>,
    ) -> Result<(), BrokerError> {
        if self.answer(sending).await? { Ok(()) } else { Err(BrokerError::DeliveryLost) }
    }

    pub fn is_connected(&self) -> bool {
        self.connection.status().connected()
    }

    pub fn events(&self) -> impl Stream<Item = Event> {
        self.connection.events_listener()
    }

    pub(super) fn frame_max(&self) -> u64 {
        self.connection.configuration().frame_max().into()
    }

    /// Closes in good order, so that the broker has read every ack.
    pub async fn close(&self) {
        let closing = self.connection.close(lapin::protocol::constants::REPLY_SUCCESS, "".into());
        // A connection that cannot be closed is lost already.
        let _ = tokio::time::timeout(CLOSE_WITHIN, closing).await;
        self.socket.cut();
    }
}
