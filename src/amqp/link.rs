//! One connection to the broker, on which no wait is unbounded.

use std::time::Duration;

use futures_lite::Stream;
use lapin::options::{BasicAckOptions, BasicConsumeOptions, BasicQosOptions};
use lapin::types::FieldTable;
use lapin::{Acker, Channel, Connection, ConnectionProperties, Consumer, Event};

use super::{BrokerError, Endpoint, screen};
use crate::settings::Span;

/// A polite close is not worth delaying an exit for.
const CLOSE_WITHIN: Duration = Duration::from_secs(2);

pub struct Link {
    connection: Connection,
    timeout: Duration,
    /// RabbitMQ answers a second declaration while the first is still starting the queue, and then
    /// drops the connection that consumes from it.
    pub(super) declaring: tokio::sync::Mutex<()>,
}

impl Link {
    /// `purpose` names the connection in the broker's listings.
    pub async fn open(endpoint: &Endpoint, purpose: &str) -> Result<Self, BrokerError> {
        let name = format!("slitwise {purpose} (pid {})", std::process::id());
        let properties = ConnectionProperties::default().with_connection_name(name.into());
        let timeout = endpoint.timeout;
        let connecting = tokio::time::timeout(timeout, screen::connect(endpoint, properties));
        let connection = connecting.await.map_err(|_| BrokerError::Timeout(Span(timeout)))??;
        Ok(Self { connection, timeout, declaring: Default::default() })
    }

    /// Waits for an answer of the broker. Under an alarm there is none, so the clock stands still;
    /// heartbeats still tell whether the broker is there.
    pub async fn answer<T>(
        &self,
        request: impl Future<Output = lapin::Result<T>>,
    ) -> Result<T, BrokerError> {
        let mut request = std::pin::pin!(request);
        let mut was_blocked = false;
        loop {
            if let Ok(answer) = tokio::time::timeout(self.timeout, &mut request).await {
                return Ok(answer?);
            }
            let is_blocked = self.connection.status().blocked();
            if !is_blocked && !was_blocked {
                return Err(BrokerError::Timeout(Span(self.timeout)));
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

    pub async fn consume(&self, channel: &Channel, queue: &str) -> Result<Consumer, BrokerError> {
        let (options, arguments) = (BasicConsumeOptions::default(), FieldTable::default());
        self.answer(channel.basic_consume(queue.into(), "".into(), options, arguments)).await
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
    }
}
