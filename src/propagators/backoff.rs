//! Running an expensive propagator less often while it finds nothing.

use crate::kernel::{Conflict, Fact, Progress, Propagator, Store};
use crate::kernel::{Level, Past, Subscriber, Woken};

/// This many runs in a row may find nothing before any is skipped.
const PATIENCE: u32 = 16;
const MOST_SKIPPED: u32 = 128;

/// Wraps a propagator that only adds pruning: a cheaper one must ensure that the constraint holds.
/// As it misses events, it must work from the domains, and not from what woke it.
pub struct Backoff<P> {
    propagator: P,
    /// Rises with each run that finds nothing, and halves with each that does.
    disappointment: u32,
    to_skip: u32,
}

impl<P> Backoff<P> {
    pub fn new(propagator: P) -> Self {
        Self { propagator, disappointment: 0, to_skip: 0 }
    }
}

impl<P: Propagator> Propagator for Backoff<P> {
    fn level(&self) -> Level {
        self.propagator.level()
    }

    fn subscribe(&self, subscriber: &mut Subscriber) {
        self.propagator.subscribe(subscriber);
    }

    fn propagate(&mut self, store: &mut Store, woken: Woken) -> Result<Progress, Conflict> {
        if store.depth() == 0 {
            return self.propagator.propagate(store, woken);
        }
        if self.to_skip > 0 {
            self.to_skip -= 1;
            return Ok(Progress::Active);
        }
        let before = store.now();
        let result = self.propagator.propagate(store, woken);
        if result.is_err() || store.now() > before {
            self.disappointment /= 2;
        } else {
            self.disappointment = (self.disappointment + 1).min(PATIENCE + MOST_SKIPPED);
            self.to_skip = self.disappointment.saturating_sub(PATIENCE);
        }
        result
    }

    fn explain(&self, fact: Fact, data: u32, past: Past, facts: &mut Vec<Fact>) {
        self.propagator.explain(fact, data, past, facts);
    }
}
