//! Watching a search from another thread: its counts so far, and the memory that it takes.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::{Options, SolveError, Statistics};

const POLL: Duration = Duration::from_millis(10);

/// A handle on the counts of a search that is still running. Its clones share them.
///
/// ```
/// let options = choco::Options::default();
/// let monitor = options.monitor.clone();
/// let watcher = std::thread::spawn(move || monitor.statistics().failures);
/// assert_eq!(watcher.join().unwrap(), 0);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    by_worker: Mutex<BTreeMap<usize, Statistics>>,
    /// How often the workers have been asked to shed their learned clauses.
    shed_requests: AtomicU32,
}

impl Monitor {
    /// The counts of work of the latest search, at most some hundreds of failures old.
    pub fn statistics(&self) -> Statistics {
        let mut total = Statistics::default();
        self.by_worker().values().for_each(|statistics| total.add(statistics));
        total
    }

    pub(super) fn reset(&self) {
        self.by_worker().clear();
    }

    pub(super) fn record(&self, worker: usize, statistics: Statistics) {
        self.by_worker().insert(worker, statistics);
    }

    pub(super) fn shed_requests(&self) -> u32 {
        self.0.shed_requests.load(Ordering::Relaxed)
    }

    fn by_worker(&self) -> MutexGuard<'_, BTreeMap<usize, Statistics>> {
        self.0.by_worker.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Runs `search` under the memory limit of `options`, and says whether that stopped it.
pub fn within_memory<T>(
    options: &Options,
    search: impl FnOnce(&Options) -> T,
) -> Result<(T, bool), SolveError> {
    let Some(limit) = options.memory_limit else { return Ok((search(options), false)) };
    // The user's own flag is not ours to set.
    let stop = Arc::new(AtomicBool::new(options.stop.load(Ordering::Relaxed)));
    let inner = Options { stop: stop.clone(), ..options.clone() };
    let (running, ended) = channel::<()>();
    let watch = move || {
        // Freed memory is reused and not returned, so only further growth calls for more shedding.
        let mut shed_at = limit / 4 * 3;
        loop {
            let used = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
            if used > limit || options.stop.load(Ordering::Relaxed) {
                stop.store(true, Ordering::Relaxed);
                return used > limit;
            }
            if used > shed_at {
                shed_at = used + limit / 100;
                options.monitor.0.shed_requests.fetch_add(1, Ordering::Relaxed);
            }
            if ended.recv_timeout(POLL) != Err(RecvTimeoutError::Timeout) {
                return false;
            }
        }
    };
    std::thread::scope(|scope| {
        let watcher = std::thread::Builder::new().spawn_scoped(scope, watch);
        let watcher = watcher.map_err(|error| SolveError::Thread(error.to_string()))?;
        let result = search(&inner);
        drop(running);
        Ok((result, watcher.join().unwrap_or(false)))
    })
}
