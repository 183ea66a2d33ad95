//! The handle by which another thread watches, pauses or stops a running job.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A job's threads, its progress and its stop button. Clones share the last two.
///
/// A job's clock starts when it is solved. A handle that has been interrupted stays so.
#[derive(Clone, Debug)]
pub struct Control {
    shared: Arc<Shared>,
    threads: NonZeroUsize,
    /// The time on the shared clock at which the job began, once it has.
    began: Option<Duration>,
    listener: Option<fn(&Turn)>,
}

/// How one stage, or one method of the search, went.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct Turn {
    pub method: &'static str,
    pub elapsed: Duration,
    /// Before and after.
    pub patterns: [usize; 2],
    /// Only a method has one, and it is for the problem in hand.
    pub lower_bound: Option<usize>,
}

#[derive(Debug)]
struct Shared {
    started: Instant,
    interrupted: AtomicBool,
    best_patterns: AtomicUsize,
    pause: Mutex<Pause>,
    woken: Condvar,
}

#[derive(Debug, Default)]
struct Pause {
    since: Option<Instant>,
    earlier: Duration,
}

impl Pause {
    fn total(&self) -> Duration {
        self.earlier + self.since.map_or(Duration::ZERO, |since| since.elapsed())
    }
}

impl Control {
    /// A handle for a job that uses one thread.
    pub fn new() -> Self {
        let shared = Shared {
            started: Instant::now(),
            interrupted: AtomicBool::new(false),
            best_patterns: AtomicUsize::new(usize::MAX),
            pause: Mutex::default(),
            woken: Condvar::new(),
        };
        Self { shared: Arc::new(shared), threads: NonZeroUsize::MIN, began: None, listener: None }
    }

    /// Lets the search use this many threads.
    #[must_use]
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }

    /// Ends the job soon, with its best plan so far.
    pub fn interrupt(&self) {
        self.shared.interrupted.store(true, Relaxed);
        self.resume();
    }

    /// The fewest patterns reached so far, once there is a plan.
    pub fn best_patterns(&self) -> Option<usize> {
        Some(self.shared.best_patterns.load(Relaxed)).filter(|&patterns| patterns < usize::MAX)
    }

    /// A clone whose clock runs from now, unless this one's runs already. A caller that starts it
    /// before it reads the job has the reading counted in.
    pub(crate) fn started(&self) -> Self {
        if self.began.is_some() {
            return self.clone();
        }
        self.shared.best_patterns.store(usize::MAX, Relaxed);
        Self { began: Some(self.elapsed()), ..self.clone() }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn with_listener(self, listener: Option<fn(&Turn)>) -> Self {
        Self { listener, ..self }
    }

    pub(crate) fn tell(&self, turn: Turn) {
        self.listener.iter().for_each(|listen| listen(&turn));
    }

    /// Parks the job's threads and stops its clock. An interrupted job is left to finish.
    #[cfg(any(feature = "worker", test))]
    pub(crate) fn pause(&self) {
        let mut pause = self.lock();
        if !self.is_interrupted() {
            pause.since.get_or_insert_with(Instant::now);
        }
    }

    pub(crate) fn resume(&self) {
        let mut pause = self.lock();
        *pause = Pause { since: None, earlier: pause.total() };
        self.shared.woken.notify_all();
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads.get()
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.shared.interrupted.load(Relaxed)
    }

    pub(crate) fn report_patterns(&self, patterns: usize) {
        self.shared.best_patterns.fetch_min(patterns, Relaxed);
    }

    /// The time spent set aside.
    pub(crate) fn paused(&self) -> Duration {
        self.lock().total()
    }

    /// The job's own time: since the start, less the pauses.
    pub(crate) fn elapsed(&self) -> Duration {
        let paused = self.paused();
        self.shared.started.elapsed().saturating_sub(paused + self.began.unwrap_or_default())
    }

    pub(crate) fn wait_while_paused(&self) {
        drop(self.shared.woken.wait_while(self.lock(), |pause| pause.since.is_some()));
    }

    fn lock(&self) -> MutexGuard<'_, Pause> {
        self.shared.pause.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Default for Control {
    fn default() -> Self {
        Self::new()
    }
}
