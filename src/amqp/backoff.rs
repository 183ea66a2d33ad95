//! Waits that double up to a cap, with jitter so that workers do not all return at once.

use std::time::Duration;

use crate::settings::Amqp;

pub struct Backoff {
    next: Duration,
    cap: Duration,
}

impl Backoff {
    pub fn new(settings: &Amqp) -> Self {
        Self { next: settings.reconnect_min.0, cap: settings.reconnect_max.0 }
    }

    pub fn next_wait(&mut self) -> Duration {
        let wait = self.next.mul_f64(0.5 + fastrand::f64() / 2.0);
        self.next = self.cap.min(self.next * 2);
        wait
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_double_up_to_the_cap_and_differ() {
        fastrand::seed(1);
        let mut backoff = Backoff::new(&Amqp::default());
        let waits: Vec<u128> = (0..100).map(|_| backoff.next_wait().as_millis()).collect();
        for (doublings, wait) in waits.iter().enumerate() {
            let longest = (200 << doublings).min(15_000);
            assert!((longest / 2..=longest).contains(wait), "{waits:?}");
        }
        assert_ne!(waits[98], waits[99]);
    }
}
