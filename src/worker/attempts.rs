//! When a job is given up: only for what it did itself.
//!
//! A solver that dies is charged to its job. A worker that dies says nothing, and to the broker
//! looks just like one that lost its connection. So a job that comes back is charged one attempt,
//! however many deliveries the broker has counted, and each worker that lived takes one off again.
//! The last attempt runs alone in its worker, so that no job is given up for its neighbour.

use std::num::NonZeroU32;

/// One attempt among others, and one alone.
const LEAST_FOR_A_DEAD_WORKER: u32 = 2;

#[derive(Clone, Copy, Debug)]
pub struct Attempts {
    /// As the job's header has it, or is to have it.
    pub charged: u32,
    survivals: u32,
    most: u32,
    has_killed_its_solver: bool,
}

impl Attempts {
    pub fn new(charged: u32, survivals: u32, most: NonZeroU32) -> Self {
        Self { charged, survivals, most: most.get(), has_killed_its_solver: false }
    }

    pub fn used(self) -> u32 {
        self.charged.saturating_sub(self.survivals)
    }

    /// Of the attempt that is under way, or else of the last; from 1.
    pub fn number(self) -> u32 {
        self.most.min(self.used().saturating_add(1))
    }

    pub fn are_exhausted(self) -> bool {
        self.used() >= self.allowed()
    }

    pub fn must_run_alone(self) -> bool {
        !self.has_killed_its_solver && self.used() == self.allowed() - 1
    }

    #[must_use]
    pub fn after_a_dead_solver(self) -> Self {
        let charged = self.charged.max(self.survivals).saturating_add(1);
        Self { charged, has_killed_its_solver: true, ..self }
    }

    fn allowed(self) -> u32 {
        if self.has_killed_its_solver { self.most } else { self.most.max(LEAST_FOR_A_DEAD_WORKER) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn attempts(charged: u32, survivals: u32, most: u32) -> Attempts {
        Attempts::new(charged, survivals, NonZeroU32::new(most).unwrap())
    }

    #[test]
    fn dead_workers_exhaust_a_job_only_after_it_has_run_alone() {
        for most in 1..=10 {
            let parked_at = (0..).find(|&dead| attempts(dead, 0, most).are_exhausted()).unwrap();
            let alone: Vec<_> =
                (0..99).filter(|&dead| attempts(dead, 0, most).must_run_alone()).collect();
            assert_eq!((parked_at, alone), (most.max(2), vec![most.max(2) - 1]));
        }
    }

    #[test]
    fn survivals_cancel_charges_but_never_a_dead_solver() {
        assert_eq!(attempts(40, 40, 3).number(), 1);
        for (charged, survivals) in [(0, 0), (40, 40), (0, 7)] {
            let deaths = std::iter::successors(Some(attempts(charged, survivals, 3)), |before| {
                Some(before.after_a_dead_solver())
            });
            assert_eq!(deaths.take_while(|attempts| !attempts.are_exhausted()).count(), 3);
        }
    }
}
