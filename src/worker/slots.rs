//! Who has the cores. A waiting job always runs; bulk jobs share what is left, oldest first.

use std::sync::Arc;

use tokio::sync::watch;

use super::job::{Job, Order};
use crate::amqp::Queue;

/// Which lane: each job queue has as many as there are slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub queue: Queue,
    pub number: usize,
}

#[derive(Clone)]
pub struct Slots(watch::Sender<Usage>);

#[derive(Clone)]
pub struct Usage {
    pub slots: usize,
    /// Oldest first. Neither queue has more than `slots`.
    seats: Vec<Seat>,
    /// The lanes that have a delivery, or may be sent one.
    attending: usize,
}

#[derive(Clone)]
struct Seat {
    job: Arc<Job>,
    delivery: Custody,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Custody {
    Lane(usize),
    /// Lost, and a lane is to consume in the hope of it.
    Sought,
    Lost,
}

/// A job's claim on a core, given up when dropped.
pub struct Slot {
    slots: Slots,
    pub job: Arc<Job>,
}

/// Held by a lane that has a delivery, or may be sent one.
pub struct Attendance(Slots);

impl Usage {
    pub fn jobs(&self) -> impl Iterator<Item = &Arc<Job>> {
        self.seats.iter().map(|seat| &seat.job)
    }

    pub fn in_use(&self) -> usize {
        self.slots.min(self.seats.len())
    }

    pub fn paused(&self) -> usize {
        self.seats.len() - self.in_use()
    }

    pub fn runs(&self, job: &Arc<Job>) -> bool {
        let left = self.slots - self.of(Queue::Jobs).count();
        job.queue == Queue::Jobs
            || self.of(Queue::Bulk).take(left).any(|seat| Arc::ptr_eq(&seat.job, job))
    }

    /// How many more jobs of this queue could start now.
    pub fn free_for(&self, queue: Queue) -> usize {
        match queue {
            _ if self.jobs().any(|job| job.is_alone) => 0,
            Queue::Jobs => self.slots - self.of(queue).count(),
            _ => self.slots - self.in_use(),
        }
    }

    /// Whether an idle lane should ask for a job: one does for each free slot, and each job sought.
    pub fn wants(&self, place: Place) -> bool {
        let sought = self.of(place.queue).filter(|seat| seat.delivery == Custody::Sought).count();
        self.idle_before(place) < self.free_for(place.queue) + sought
    }

    pub fn idle_before(&self, Place { queue, number }: Place) -> usize {
        let is_before =
            |seat: &&Seat| matches!(seat.delivery, Custody::Lane(other) if other < number);
        number.saturating_sub(self.of(queue).filter(is_before).count())
    }

    fn of(&self, queue: Queue) -> impl Iterator<Item = &Seat> {
        self.seats.iter().filter(move |seat| seat.job.queue == queue)
    }
}

impl Slots {
    pub fn new(slots: usize) -> Self {
        Self(watch::Sender::new(Usage { slots, seats: Vec::new(), attending: 0 }))
    }

    pub fn usage(&self) -> Usage {
        self.0.borrow().clone()
    }

    /// Takes a slot when one is free. A waiting job takes it from the youngest bulk job if need be.
    pub async fn take(&self, job: &Arc<Job>, lane: usize) -> Slot {
        self.until(|usage| usage.free_for(job.queue) > 0).await;
        self.0.send_modify(|usage| {
            usage.jobs().filter(|_| job.is_alone).for_each(|other| other.order(Order::MakeWay));
            usage.seats.push(Seat { job: job.clone(), delivery: Custody::Lane(lane) });
        });
        Slot { slots: self.clone(), job: job.clone() }
    }

    pub fn set_custody(&self, job: &Arc<Job>, custody: Custody) {
        self.change_custody(|seat| Arc::ptr_eq(&seat.job, job), custody);
    }

    /// At the start of a session, when no lane has any delivery.
    pub fn seek_the_lost(&self) {
        self.change_custody(|_| true, Custody::Sought);
    }

    /// Once another job has come in their place: some other worker has them.
    pub fn stop_seeking(&self, queue: Queue) {
        let is_sought = |seat: &Seat| seat.job.queue == queue && seat.delivery == Custody::Sought;
        self.change_custody(is_sought, Custody::Lost);
    }

    fn change_custody(&self, applies: impl Fn(&Seat) -> bool, custody: Custody) {
        self.0.send_modify(|usage| {
            usage
                .seats
                .iter_mut()
                .filter(|seat| applies(seat))
                .for_each(|seat| seat.delivery = custody);
        });
    }

    pub fn attend(&self) -> Attendance {
        self.0.send_modify(|usage| usage.attending += 1);
        Attendance(self.clone())
    }

    pub async fn until_wanted(&self, place: Place, wanted: bool) {
        self.until(|usage| usage.wants(place) == wanted).await;
    }

    pub async fn until_empty(&self) {
        self.until(|usage| usage.seats.is_empty()).await;
    }

    async fn until(&self, holds: impl FnMut(&Usage) -> bool) {
        // This fails only when the sender has gone, and `self` is the sender.
        let _ = self.0.subscribe().wait_for(holds).await;
    }
}

impl Slot {
    pub async fn until_running(&self, running: bool) {
        self.slots.until(|usage| usage.runs(&self.job) == running).await;
    }

    /// Ready once the worker has no other job, and can be sent none.
    pub async fn until_alone(&self) {
        self.slots.until(|usage| usage.seats.len() == 1 && usage.attending <= 1).await;
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.slots
            .0
            .send_modify(|usage| usage.seats.retain(|seat| !Arc::ptr_eq(&seat.job, &self.job)));
    }
}

impl Drop for Attendance {
    fn drop(&mut self) {
        self.0.0.send_modify(|usage| usage.attending -= 1);
    }
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroU32;

    use super::*;
    use crate::worker::attempts::Attempts;

    fn seat(queue: Queue, delivery: Custody) -> Seat {
        let attempts = Attempts::new(0, 0, NonZeroU32::MIN);
        Seat { job: Arc::new(Job::new(queue, &Default::default(), attempts)), delivery }
    }

    fn usage(waiting: usize, bulk: &[usize]) -> Usage {
        let bulk = bulk.iter().map(|&lane| seat(Queue::Bulk, Custody::Lane(lane)));
        let waiting = (0..waiting).map(|lane| seat(Queue::Jobs, Custody::Lane(lane)));
        Usage { slots: 3, seats: bulk.chain(waiting).collect(), attending: 0 }
    }

    fn asking(usage: &Usage, queue: Queue) -> usize {
        let is_idle =
            |&lane: &usize| usage.of(queue).all(|seat| seat.delivery != Custody::Lane(lane));
        (0..3).filter(is_idle).filter(|&number| usage.wants(Place { queue, number })).count()
    }

    #[test]
    fn the_youngest_bulk_job_yields_and_only_when_no_slot_is_free() {
        let running = |usage: Usage| [0, 1].map(|age| usage.runs(&usage.seats[age].job));
        assert_eq!(running(usage(1, &[2, 0])), [true, true]);
        assert_eq!(running(usage(2, &[2, 0])), [true, false]);
        assert_eq!(running(usage(3, &[2, 0])), [false, false]);
        assert_eq!((usage(2, &[2, 0]).in_use(), usage(2, &[2, 0]).paused()), (3, 1));
    }

    #[test]
    fn as_many_idle_lanes_ask_for_work_as_there_are_free_slots() {
        for bulk in [&[][..], &[0], &[1], &[2, 0], &[1, 2, 0]] {
            for waiting in 0..=3 {
                let usage = usage(waiting, bulk);
                let asking = [Queue::Jobs, Queue::Bulk].map(|queue| asking(&usage, queue));
                assert_eq!(asking, [3 - waiting, 3 - usage.in_use()], "{waiting} {bulk:?}");
            }
        }
    }

    #[test]
    fn a_lost_job_keeps_its_slot_and_has_a_lane_only_while_it_is_sought() {
        for (custody, lanes) in [(Custody::Sought, 2), (Custody::Lost, 1)] {
            let mut usage = usage(1, &[]);
            usage.seats.push(seat(Queue::Jobs, custody));
            assert_eq!((asking(&usage, Queue::Jobs), usage.free_for(Queue::Jobs)), (lanes, 1));
        }
    }
}
