//! Finds a node that answers.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use tokio::task::JoinSet;
use tokio::time::sleep;

use super::{Backoff, BrokerError, Cluster, Link};
use crate::settings::{Amqp, Span};

/// A node that has not answered by now is joined in the race by the next.
const HEAD_START: Duration = Duration::from_secs(1);
/// A node that lets us in and then does nothing, as one that is cut off from the others does, is
/// left for another after this long. It is longer than a queue takes to elect a leader.
const FIRST_TRIAL: Duration = Duration::from_secs(8);
/// Each further trial of one node is twice as long, up to so many times.
const MOST_DOUBLINGS: u32 = 5;

pub struct Dialer {
    settings: Amqp,
    /// How often each address has been connected to since one last served.
    turns: HashMap<SocketAddr, u32>,
}

impl Dialer {
    pub fn new(settings: &Amqp) -> Self {
        Self { settings: settings.clone(), turns: HashMap::new() }
    }

    /// Tries the nodes that have had the fewest turns first, and otherwise in random order.
    pub async fn open(&mut self, purpose: &'static str) -> Result<Link, BrokerError> {
        let mut nodes = Cluster::read(&self.settings)?.nodes().await?;
        let is_clustered = nodes.len() > 1;
        fastrand::shuffle(&mut nodes);
        nodes.sort_by_key(|node| self.turns.get(&node.address));

        let (mut nodes, mut race) = (nodes.into_iter(), JoinSet::new());
        let mut failure = BrokerError::Timeout(Span(self.settings.timeout.0));
        let mut link = loop {
            if let Some(node) = nodes.next() {
                race.spawn(Link::open(node, purpose));
            }
            tokio::select! {
                entrant = race.join_next() => match entrant {
                    Some(Ok(Ok(link))) => break link,
                    // A wrong password says more than a node that is down.
                    Some(Ok(Err(error))) if failure.is_passing() => failure = error,
                    Some(_) => {}
                    None => return Err(failure),
                },
                () = sleep(HEAD_START), if nodes.len() > 0 => {}
            }
        };
        let turns = self.turns.entry(link.node.address).or_default();
        let first = if is_clustered { FIRST_TRIAL.min(link.trial) } else { link.trial };
        link.trial = first * (1 << MOST_DOUBLINGS.min(*turns));
        link.is_clustered = is_clustered;
        *turns += 1;
        Ok(link)
    }

    /// Forgets earlier failures. If this link is lost, its node is the last to be tried.
    pub fn has_found(&mut self, link: &Link) {
        self.turns = HashMap::from([(link.node.address, 1)]);
    }

    /// Connects and does `step`. If that meets an election, or a node that is cut off, it is done
    /// again on another connection for as long as `amqp.timeout`.
    pub async fn open_and<T>(
        &mut self,
        purpose: &'static str,
        step: impl AsyncFn(Link) -> Result<T, BrokerError>,
    ) -> Result<T, BrokerError> {
        let (began, mut backoff) = (Instant::now(), Backoff::new(&self.settings));
        loop {
            match step(self.open(purpose).await?).await {
                Err(error) if error.is_passing() && began.elapsed() < self.settings.timeout.0 => {
                    sleep(backoff.next_wait()).await;
                }
                outcome => return outcome,
            }
        }
    }
}
