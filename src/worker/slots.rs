//! Who has the cores. A waiting job always runs; bulk jobs share what is left, oldest first.

use tokio::sync::watch;

/// Which of the bulk queue's consumers, from 0 to one less than the slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BulkLane(pub usize);

#[derive(Clone)]
pub struct Slots(watch::Sender<Usage>);

#[derive(Clone, Debug)]
pub struct Usage {
    pub slots: usize,
    /// Never above `slots`, since that is how many consumers the waiting queue has.
    waiting: usize,
    /// The lanes that hold a bulk job, oldest job first.
    bulk: Vec<BulkLane>,
}

/// A job's claim on a core, given up when dropped.
pub struct Slot {
    slots: Slots,
    lane: Option<BulkLane>,
}

impl Usage {
    pub fn in_use(&self) -> usize {
        self.slots.min(self.waiting + self.bulk.len())
    }

    pub fn paused(&self) -> usize {
        self.waiting + self.bulk.len() - self.in_use()
    }

    /// Whether an idle lane should ask for a job: as many do as there are free slots.
    fn wants(&self, lane: BulkLane) -> bool {
        let busy_before = self.bulk.iter().filter(|other| other.0 < lane.0).count();
        lane.0 - busy_before < self.slots - self.in_use()
    }

    fn runs(&self, lane: BulkLane) -> bool {
        self.bulk.iter().take(self.slots.saturating_sub(self.waiting)).any(|&other| other == lane)
    }
}

impl Slots {
    pub fn new(slots: usize) -> Self {
        Self(watch::Sender::new(Usage { slots, waiting: 0, bulk: Vec::new() }))
    }

    pub fn usage(&self) -> Usage {
        self.0.borrow().clone()
    }

    /// Takes a slot at once, from the youngest bulk job if need be.
    pub fn take_for_waiting(&self) -> Slot {
        self.0.send_modify(|usage| usage.waiting += 1);
        Slot { slots: self.clone(), lane: None }
    }

    /// Takes a slot when one is free.
    pub async fn take_for_bulk(&self, lane: BulkLane) -> Slot {
        self.until(|usage| usage.in_use() < usage.slots).await;
        self.0.send_modify(|usage| usage.bulk.push(lane));
        Slot { slots: self.clone(), lane: Some(lane) }
    }

    pub async fn until_wanted(&self, lane: BulkLane, wanted: bool) {
        self.until(|usage| usage.wants(lane) == wanted).await;
    }

    async fn until(&self, holds: impl FnMut(&Usage) -> bool) {
        // This fails only when the sender has gone, and `self` is the sender.
        let _ = self.0.subscribe().wait_for(holds).await;
    }
}

impl Slot {
    pub async fn until_running(&self, running: bool) {
        match self.lane {
            Some(lane) => self.slots.until(|usage| usage.runs(lane) == running).await,
            None if running => {}
            None => std::future::pending().await,
        }
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.slots.0.send_modify(|usage| match self.lane {
            Some(lane) => usage.bulk.retain(|&other| other != lane),
            None => usage.waiting -= 1,
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn usage(waiting: usize, bulk: &[usize]) -> Usage {
        Usage { slots: 3, waiting, bulk: bulk.iter().copied().map(BulkLane).collect() }
    }

    #[test]
    fn the_youngest_bulk_job_yields_and_only_when_no_slot_is_free() {
        let running = |usage: Usage| [0, 1, 2].map(|lane| usage.runs(BulkLane(lane)));
        assert_eq!(running(usage(1, &[2, 0])), [true, false, true]);
        assert_eq!(running(usage(2, &[2, 0])), [false, false, true]);
        assert_eq!(running(usage(3, &[2, 0])), [false; 3]);
        assert_eq!((usage(2, &[2, 0]).in_use(), usage(2, &[2, 0]).paused()), (3, 1));
    }

    #[test]
    fn as_many_idle_lanes_ask_for_work_as_there_are_free_slots() {
        for bulk in [&[][..], &[0], &[1], &[2, 0], &[1, 2, 0]] {
            for waiting in 0..=3 {
                let usage = usage(waiting, bulk);
                let idle = (0..3).filter(|lane| !bulk.contains(lane));
                let asking = idle.filter(|&lane| usage.wants(BulkLane(lane))).count();
                assert_eq!(asking, 3 - usage.in_use(), "{usage:?}");
            }
        }
    }
}
