//! Threads, interruption and progress for every kernel.
//!
//! A pool lives for one call only, because a pool that outlives a `fork()` hangs the child.
//! Callers cut work into tasks without regard to the number of threads, so results do not depend on it.

use crate::{Error, Result};
use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, mpsc};
use std::time::{Duration, Instant};

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// Below this many steps (of about a nanosecond), starting threads costs more than it saves.
const THREADED_WORK: f64 = 4e5;

/// Hears the fraction done, on the calling thread only, and answers whether to stop.
pub type Watcher<'a> = &'a dyn Fn(f64) -> bool;

pub struct Runner<'a> {
    threads: usize,
    watcher: Option<Watcher<'a>>,
    last_poll: Cell<Instant>,
}

/// Lets a long task notice an interruption.
pub struct Pulse<'a> {
    stop: &'a AtomicBool,
    poll: Option<&'a dyn Fn()>,
}

impl Pulse<'_> {
    pub fn stopped(&self) -> bool {
        if let Some(poll) = self.poll {
            poll();
        }
        self.stop.load(Relaxed)
    }
}

impl<'a> Runner<'a> {
    pub fn new(threads: usize) -> Self {
        Runner { threads: threads.max(1), watcher: None, last_poll: Cell::new(Instant::now()) }
    }

    pub fn watched(threads: usize, watcher: Watcher<'a>) -> Self {
        Runner { watcher: Some(watcher), ..Runner::new(threads) }
    }

    /// For serial loops: reports progress, and fails if the user has interrupted.
    pub fn check(&self, done: f64) -> Result<()> {
        let Some(watcher) = self.watcher else { return Ok(()) };
        if self.last_poll.get().elapsed() < POLL_INTERVAL {
            return Ok(());
        }
        self.last_poll.set(Instant::now());
        if watcher(done) { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Runs every task; each thread has its own `scratch()`. `work` is a rough count of steps in all.
    pub fn for_each<I, S>(
        &self,
        work: f64,
        tasks: I,
        scratch: impl Fn() -> S + Sync,
        run: impl Fn(&mut S, I::Item, &Pulse) + Sync,
    ) -> Result<()>
    where
        I: ExactSizeIterator + Send,
    {
        let total = tasks.len();
        let queue = Mutex::new(tasks);
        let take = || queue.lock().ok()?.next();
        let drain = |pulse: &Pulse| {
            let mut state = None;
            while let Some(task) = take().filter(|_| !pulse.stopped()) {
                run(state.get_or_insert_with(&scratch), task, pulse);
            }
        };
        self.share_out(work, total, &drain, &|| queue.lock().map_or(0, |tasks| tasks.len()))
    }

    /// Calls `drain` on each thread. This is not generic, because a copy for every kernel added megabytes.
    #[inline(never)]
    fn share_out(
        &self,
        work: f64,
        total: usize,
        drain: &(dyn Fn(&Pulse) + Sync),
        tasks_left: &dyn Fn() -> usize,
    ) -> Result<()> {
        let stop = AtomicBool::new(false);
        let poll = || {
            if !stop.load(Relaxed) && self.check(1.0 - tasks_left() as f64 / total as f64).is_err() {
                stop.store(true, Relaxed);
            }
        };
        let own_pulse = Pulse { stop: &stop, poll: Some(&poll) };

        let helpers = if work < THREADED_WORK { 0 } else { self.threads.min(total).saturating_sub(1) };
        let with_helpers = |pool: &rayon::ThreadPool| {
            pool.in_place_scope(|scope| {
                let (alive, all_done) = mpsc::channel::<()>();
                for alive in std::iter::repeat_n(alive, helpers) {
                    scope.spawn(|_| {
                        drain(&Pulse { stop: &stop, poll: None });
                        drop(alive);
                    });
                }
                drain(&own_pulse);
                while all_done.recv_timeout(POLL_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                    poll();
                }
            })
        };
        let builder = || rayon::ThreadPoolBuilder::new().num_threads(helpers);
        // Where the system refuses more threads, the caller does all the work.
        if helpers == 0 || builder().build_scoped(|thread| thread.run(), with_helpers).is_err() {
            drain(&own_pulse);
        }
        if stop.into_inner() { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Does two different jobs side by side.
    pub fn join<A: Send, B: Send>(
        &self,
        work: f64,
        a: impl Fn() -> A + Sync,
        b: impl Fn() -> B + Sync,
    ) -> Result<(A, B)> {
        let job = |_: &mut (), job: Range<usize>, _: &Pulse| {
            if job.start == 0 { (Some(a()), None) } else { (None, Some(b())) }
        };
        let mut results = self.map_ranges(work, 2, 1, || (), job)?;
        results[0].0.take().zip(results[1].1.take()).ok_or(Error::Interrupted)
    }

    /// Applies `run` to consecutive ranges that cover `0..length`, and returns the results in order.
    pub fn map_ranges<T: Send, S>(
        &self,
        work: f64,
        length: usize,
        chunk: usize,
        scratch: impl Fn() -> S + Sync,
        run: impl Fn(&mut S, Range<usize>, &Pulse) -> T + Sync,
    ) -> Result<Vec<T>> {
        let mut results: Vec<Option<T>> = (0..length.div_ceil(chunk)).map(|_| None).collect();
        self.for_each(work, results.iter_mut().enumerate(), scratch, |state, (index, slot), pulse| {
            *slot = Some(run(state, index * chunk..length.min((index + 1) * chunk), pulse));
        })?;
        Ok(results.into_iter().flatten().collect())
    }
}

/// How many items of `work_each` steps make a task of about a millisecond.
pub fn chunk_length(work_each: f64) -> usize {
    (1e6 / work_each.max(1.0)).clamp(1.0, 8192.0) as usize
}
