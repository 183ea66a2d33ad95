//! The one allowance of time and work that every stage obeys.
//!
//! Stages charge what they do in ticks. With a work limit, every share and every schedule is
//! worked out from ticks alone, so a job repeats exactly; without one, from the clock.

use std::mem::replace;
use std::time::Duration;

use crate::model::{Control, StopReason};

/// Work, in units of very roughly a nanosecond.
pub type Ticks = u64;

/// A step of `work_limit` is about one interchange tried.
const TICKS_A_STEP: Ticks = 100;
/// The clock, the pause and the stop button are looked at this often.
const TICKS_A_LOOK: Ticks = 50_000;
/// Under a work limit a share may take this much of the time left, so that later stages still
/// get a turn when the clock runs out first.
const TIME_SHARE_UNDER_WORK_LIMIT: f64 = 0.9;

#[derive(Clone, Debug)]
pub struct Budget {
    pub watch: Watch,
    began: Duration,
    now: Duration,
    deadline: Duration,
    /// Whether effort is shared out by ticks.
    by_work: bool,
    limit: Ticks,
    spent: Ticks,
    at_last_look: Ticks,
    next_look: Ticks,
    stop: Option<StopReason>,
    /// Set once the clock has cut a share short under a work limit: the job no longer repeats.
    outran_clock: bool,
    pace: Pace,
}

/// The time that work has taken so far. Machines differ several times over, and so does their load.
#[derive(Clone, Copy, Debug)]
struct Pace {
    ticks: Ticks,
    time: Duration,
}

impl Pace {
    /// Stands in until there is something to go by.
    const AT_FIRST: Self = Self { ticks: 300_000, time: Duration::from_micros(450) };
    /// Not all work is charged, so a short look can mislead.
    const NANOSECONDS_A_TICK: [f64; 2] = [0.5, 8.0];

    fn ticks_in(self, time: Duration) -> Ticks {
        let [least, most] = Self::NANOSECONDS_A_TICK;
        let a_tick = (self.time.as_nanos() as f64 / self.ticks as f64).clamp(least, most);
        (time.as_nanos() as f64 / a_tick) as Ticks
    }
}

/// Who is told of progress.
#[derive(Clone, Debug)]
pub struct Watch {
    pub control: Control,
    /// The patterns of the job's other groups; `None` while the work is not on the job's answer.
    pub elsewhere: Option<usize>,
}

impl Watch {
    pub fn report_patterns(&self, patterns: usize) {
        self.elsewhere.iter().for_each(|others| self.control.report_patterns(others + patterns));
    }
}

impl Budget {
    /// `time_limit` is on the clock of `control`; `work_limit` is in steps.
    pub fn new(control: &Control, time_limit: Duration, work_limit: Option<u64>) -> Self {
        let now = control.elapsed();
        Self {
            watch: Watch { control: control.clone(), elsewhere: None },
            began: now,
            now,
            deadline: time_limit,
            by_work: work_limit.is_some(),
            limit: work_limit.map_or(Ticks::MAX, |steps| steps.saturating_mul(TICKS_A_STEP)),
            spent: 0,
            next_look: 0,
            stop: None,
            outran_clock: false,
            pace: Pace::AT_FIRST,
            at_last_look: 0,
        }
    }

    /// A budget of steps alone.
    #[cfg(any(test, feature = "internals"))]
    pub fn of_steps(steps: u64) -> Self {
        Self::new(&Control::new(), Duration::from_secs(u32::MAX.into()), Some(steps))
    }

    /// Charges `ticks`, and says whether work may go on. Blocks while the job is paused.
    #[inline]
    pub fn spend(&mut self, ticks: Ticks) -> bool {
        self.spent = self.spent.saturating_add(ticks);
        self.spent < self.next_look || self.look()
    }

    /// Whether work must end, by a fresh look at the clock.
    pub fn is_over(&mut self) -> bool {
        !self.look()
    }

    /// Why `spend` said no, if it has.
    pub fn stop_reason(&self) -> Option<StopReason> {
        match self.stop {
            Some(StopReason::WorkLimit) | None if self.outran_clock => Some(StopReason::TimeLimit),
            stop => stop,
        }
    }

    pub fn control(&self) -> &Control {
        &self.watch.control
    }

    pub fn spent(&self) -> Ticks {
        self.spent
    }

    /// About how many ticks are left, for sizing a piece of work.
    pub fn left(&self) -> Ticks {
        let by_clock = || self.pace.ticks_in(self.deadline.saturating_sub(self.now));
        let by_work = self.limit.saturating_sub(self.spent);
        if self.by_work { by_work } else { by_work.min(by_clock()) }
    }

    /// About how many ticks it began with.
    pub fn whole(&self) -> Ticks {
        let by_clock = || self.pace.ticks_in(self.deadline.saturating_sub(self.began));
        if self.by_work { self.limit } else { self.limit.min(by_clock()) }
    }

    /// What ends work that has used up its share.
    pub fn kind_of_limit(&self) -> StopReason {
        let usual = if self.by_work && !self.outran_clock {
            StopReason::WorkLimit
        } else {
            StopReason::TimeLimit
        };
        self.stop_reason().unwrap_or(usual)
    }

    /// How much of this budget is used, from 0 to 1, for a cooling schedule.
    pub fn progress(&self) -> f64 {
        let by_work = self.spent as f64 / self.limit.max(1) as f64;
        let whole = self.deadline.saturating_sub(self.began).as_secs_f64().max(1e-9);
        let by_clock = self.now.saturating_sub(self.began).as_secs_f64() / whole;
        if self.by_work { by_work } else { by_work.max(by_clock) }.min(1.0)
    }

    /// Runs `work` on `share` (0 to 1) of what is left, and on at most `cap` ticks.
    pub fn within<T>(&mut self, share: f64, cap: Ticks, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut part = self.part(share, cap);
        let outcome = work(&mut part);
        self.absorb(&part);
        outcome
    }

    pub fn with_share<T>(&mut self, share: f64, work: impl FnOnce(&mut Self) -> T) -> T {
        self.within(share, Ticks::MAX, work)
    }

    pub fn with_cap<T>(&mut self, cap: Ticks, work: impl FnOnce(&mut Self) -> T) -> T {
        self.within(1.0, cap, work)
    }

    /// If the job has been interrupted, a further `cap` ticks of the time that it had left.
    pub fn after_interrupt(&self, cap: Ticks) -> Option<Self> {
        let time_left = self.deadline.saturating_sub(self.watch.control.elapsed());
        (self.watch.control.is_interrupted())
            .then(|| Self::new(&Control::new(), time_left, Some(cap / TICKS_A_STEP)))
    }

    /// All that is left for `threads` threads, which have its time together and its work between them.
    /// [`Self::absorb`] charges each part back.
    pub fn parts(&mut self, threads: usize) -> Vec<Self> {
        let mut part = self.part(1.0, Ticks::MAX);
        part.limit = part.limit.div_ceil(threads as Ticks);
        vec![part; threads]
    }

    fn part(&mut self, share: f64, cap: Ticks) -> Self {
        self.look();
        let (time_share, work_share) = if self.by_work {
            (share.max(TIME_SHARE_UNDER_WORK_LIMIT), share)
        } else {
            (share, 1.0)
        };
        let time_left = self.deadline.saturating_sub(self.now);
        let work_left = self.limit.saturating_sub(self.spent);
        let whole = share >= 1.0;
        Self {
            began: self.now,
            deadline: if whole { self.deadline } else { self.now + time_left.mul_f64(time_share) },
            limit: cap.min(work_left).min((work_left as f64 * work_share).ceil() as Ticks),
            spent: 0,
            at_last_look: 0,
            next_look: 0,
            outran_clock: false,
            ..self.clone()
        }
    }

    pub fn absorb(&mut self, part: &Self) {
        self.spent = self.spent.saturating_add(part.spent);
        // The part has timed its own work, which keeps the pace that of one thread.
        (self.pace, self.now) = (part.pace, part.now);
        self.at_last_look = self.spent - (part.spent - part.at_last_look);
        self.outran_clock |= self.by_work && part.stop_reason() == Some(StopReason::TimeLimit);
        self.look();
    }

    #[cold]
    fn look(&mut self) -> bool {
        self.watch.control.wait_while_paused();
        let earlier = replace(&mut self.now, self.watch.control.elapsed());
        let done = self.spent - replace(&mut self.at_last_look, self.spent);
        self.pace.ticks = self.pace.ticks.saturating_add(done);
        self.pace.time += self.now.saturating_sub(earlier);
        self.stop = if self.watch.control.is_interrupted() {
            Some(StopReason::Interrupted)
        } else if self.stop.is_some() {
            self.stop
        } else if self.spent >= self.limit {
            Some(StopReason::WorkLimit)
        } else {
            (self.now >= self.deadline).then_some(StopReason::TimeLimit)
        };
        self.next_look = match self.stop {
            Some(_) => 0,
            None => self.spent.saturating_add(TICKS_A_LOOK).min(self.limit),
        };
        self.stop.is_none()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps_until_refused(budget: &mut Budget) -> u64 {
        (1..).find(|_| !budget.spend(TICKS_A_STEP)).unwrap()
    }

    #[test]
    fn a_share_is_charged_to_the_whole() {
        let mut budget = Budget::of_steps(1_000);
        assert_eq!(budget.with_share(0.25, steps_until_refused), 250);
        assert_eq!(budget.with_cap(50 * TICKS_A_STEP, steps_until_refused), 50);
        assert_eq!(budget.stop_reason(), None);
        assert_eq!(steps_until_refused(&mut budget), 700);
        assert_eq!(budget.stop_reason(), Some(StopReason::WorkLimit));
    }

    #[test]
    fn a_slower_machine_expects_fewer_ticks_within_limits() {
        let in_a_second = |nanoseconds| {
            let pace = Pace { ticks: 1_000, time: Duration::from_nanos(nanoseconds) };
            pace.ticks_in(Duration::from_secs(1)) / 1_000_000
        };
        assert_eq!([0, 1_000, 4_000, 1_000_000].map(in_a_second), [2_000, 1_000, 250, 125]);
    }

    #[test]
    fn a_passed_deadline_refuses_the_first_tick() {
        let mut budget = Budget::new(&Control::new(), Duration::ZERO, None);
        assert!(!budget.spend(1));
        assert_eq!(budget.stop_reason(), Some(StopReason::TimeLimit));
    }

    #[test]
    fn an_interrupt_wakes_a_paused_job() {
        let mut budget = Budget::of_steps(u64::MAX);
        let control = budget.control().clone();
        control.pause();
        let job = std::thread::spawn(move || (budget.spend(1), budget.stop_reason()));
        control.interrupt();
        assert_eq!(job.join().unwrap(), (false, Some(StopReason::Interrupted)));
    }
}
