//! One pair of connections to one node. Any fault of either ends both.

use std::sync::Arc;

use tokio::sync::{Mutex, watch};

use crate::amqp::{BrokerError, Dialer, Link, Outbox};

pub struct Session {
    /// An alarm blocks a connection that publishes, acks and all, so we keep two.
    pub consuming: Link,
    pub publishing: Arc<Link>,
    pub outbox: Outbox,
    /// Opened for the first direct reply.
    enquiring: Mutex<Option<Link>>,
    failure: watch::Sender<Failure>,
}

#[derive(Default)]
enum Failure {
    #[default]
    None,
    Unread(BrokerError),
    Read,
}

impl Session {
    pub async fn connect(dialer: &mut Dialer) -> Result<Arc<Self>, BrokerError> {
        let consuming = dialer.open("worker, consuming").await?;
        let publishing = Arc::new(consuming.sibling("worker, publishing").await?);
        let (outbox, (enquiring, failure)) = (Outbox::new(publishing.clone()), Default::default());
        Ok(Arc::new(Self { consuming, publishing, outbox, enquiring, failure }))
    }

    /// Has the session end with this error, unless it has failed already.
    pub fn fail(&self, error: BrokerError) {
        if !self.has_failed() {
            self.failure.send_replace(Failure::Unread(error));
        }
    }

    pub fn has_failed(&self) -> bool {
        !matches!(*self.failure.borrow(), Failure::None)
    }

    pub async fn until_failed(&self) {
        // This fails only when the sender has gone, and `self` has the sender.
        let _ = self.failure.subscribe().wait_for(|now| !matches!(now, Failure::None)).await;
    }

    /// Closes the connections, and gives the error that ended them, if one did.
    pub async fn end(&self) -> Result<(), BrokerError> {
        let failure = self.failure.send_replace(Failure::Read);
        tokio::join!(self.consuming.close(), self.publishing.close());
        match failure {
            Failure::Unread(error) => Err(error),
            Failure::None | Failure::Read => Ok(()),
        }
    }

    /// Whether the client behind a direct reply's name is still there; no confirm tells that.
    ///
    /// A malformed name makes RabbitMQ drop the connection that asks, so one is kept for asking.
    pub async fn has_direct_consumer(&self, name: &str) -> bool {
        let mut kept = self.enquiring.lock().await;
        let enquiry = async {
            let link = match kept.take().filter(Link::is_connected) {
                Some(link) => link,
                None => self.consuming.sibling("worker, direct replies").await?,
            };
            let found = link.look_for(name).await?;
            *kept = Some(link);
            Ok::<_, BrokerError>(found.is_some_and(|queue| queue.consumer_count() > 0))
        };
        enquiry.await.unwrap_or(false)
    }
}
