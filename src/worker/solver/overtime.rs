//! Tells a solver that is stuck from one that is merely short of a core.

use std::time::Duration;

/// Of work, or of doing nothing at all, after a stop or the time limit.
const STUCK_AFTER: Duration = Duration::from_secs(5);
/// The unit of `/proc/PID/stat`.
const JIFFY: Duration = Duration::from_millis(10);

/// Counts ticks and not the clock, so that a freeze of the whole machine costs no more than one.
pub struct Overtime {
    pid: u32,
    processor_time: Option<Duration>,
    counted: Duration,
}

impl Overtime {
    pub const TICK: Duration = Duration::from_secs(1);

    pub fn of(pid: u32) -> Self {
        Self { pid, processor_time: processor_time(pid), counted: Duration::ZERO }
    }

    pub fn tick(&mut self) {
        self.count(processor_time(self.pid));
    }

    pub fn is_stuck(&self) -> bool {
        self.counted >= STUCK_AFTER
    }

    fn count(&mut self, now: Option<Duration>) {
        let before = std::mem::replace(&mut self.processor_time, now);
        let worked = now.zip(before).map(|(now, before)| now.saturating_sub(before));
        self.counted += worked.filter(|time| !time.is_zero()).unwrap_or(Self::TICK).min(Self::TICK);
    }
}

/// None where there is no `/proc`.
fn processor_time(pid: u32) -> Option<Duration> {
    let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    // After the name come the state, ten more fields, and the user and the system time.
    let times = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    times.map(|jiffies| Some(JIFFY * jiffies.parse().ok()?)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solver_with_a_tenth_of_a_core_has_ten_times_as_long() {
        let ticks_with = |millis_a_tick: u64| {
            let mut overtime = Overtime { processor_time: Some(Duration::ZERO), ..Overtime::of(0) };
            (1..).find(|tick| {
                overtime.count(Some(Duration::from_millis(tick * millis_a_tick)));
                overtime.is_stuck()
            })
        };
        assert_eq!([0, 100, 1_000, 4_000].map(ticks_with), [5, 50, 5, 5].map(Some));
    }

    #[test]
    fn work_shows_in_the_processor_time() {
        let read = || processor_time(std::process::id()).unwrap();
        let before = read();
        assert!((0..1_000_000).any(|_| read() > before));
    }
}
