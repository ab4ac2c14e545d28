//! What the kernel counts as it propagates.

/// Events by kind, and wakes by level.
#[derive(Clone, Debug, Default)]
pub struct EventCounts {
    pub(super) delayed_runs: u64,
}

impl EventCounts {
    /// Each count, under the name that `-s` prints.
    pub fn named(&self) -> impl Iterator<Item = (&'static str, u64)> {
        [("delayedRuns", self.delayed_runs)].into_iter()
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.delayed_runs += other.delayed_runs;
    }
}
