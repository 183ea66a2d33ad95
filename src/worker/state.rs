//! What outlives a session.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use tokio::sync::{Notify, watch};

use super::health::Health;
use super::lost::Lost;
use super::orders::Orders;
use super::session::Session;
use super::shutdown::Shutdown;
use super::slots::Slots;
use super::solver::Solvers;
use crate::settings::Settings;

pub struct Worker {
    pub settings: Settings,
    pub slots: Slots,
    pub solvers: Solvers,
    pub lost: Lost,
    pub orders: Orders,
    pub health: Health,
    pub shutdown: Shutdown,
    /// The one that is consuming.
    pub session: watch::Sender<Option<Arc<Session>>>,
    /// Changes each time that the broker is found to be away. Holds the latest such time, if this
    /// worker has ever been connected.
    pub outage: watch::Sender<Option<Instant>>,
    /// Once the broker has said that it has such a limit.
    pub consumers_a_channel: OnceLock<usize>,
    pub depths_wanted: Notify,
    pub depths_read: Notify,
}

impl Worker {
    pub fn new(settings: Settings) -> Self {
        Self {
            slots: Slots::new(settings.worker.slots()),
            solvers: Solvers::default(),
            lost: Lost::default(),
            orders: Orders::default(),
            health: Health::new(),
            shutdown: Shutdown::default(),
            session: watch::Sender::default(),
            outage: watch::Sender::default(),
            consumers_a_channel: OnceLock::new(),
            depths_wanted: Notify::new(),
            depths_read: Notify::new(),
            settings,
        }
    }

    /// Waits for a session that has not failed.
    pub async fn sound_session(&self) -> Arc<Session> {
        let mut sessions = self.session.subscribe();
        loop {
            let current = sessions.borrow_and_update().clone();
            if let Some(session) = current.filter(|session| !session.has_failed()) {
                return session;
            }
            // This fails only when the sender has gone, and `self` has the sender.
            let _ = sessions.changed().await;
        }
    }
}
