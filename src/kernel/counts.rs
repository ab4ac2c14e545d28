//! What the kernel counts as it propagates.

const EVENT_NAMES: [&str; 4] = ["instantiateEvents", "removalEvents", "incInfEvents", "decSupEvents"];
const WAKE_NAMES: [&str; 8] = [
    "wakesLevel0",
    "wakesLevel1",
    "wakesLevel2",
    "wakesLevel3",
    "wakesLevel4",
    "wakesLevel5",
    "wakesLevel6",
    "wakesLevel7",
];

/// Events by kind, and wakes by level.
#[derive(Clone, Debug, Default)]
pub struct EventCounts {
    pub(super) instantiations: u64,
    pub(super) removals: u64,
    /// INCINF, then DECSUP.
    pub(super) bounds: [u64; 2],
    pub(super) merged: u64,
    /// Up to level 2, the entries of wake lists that were run. Above, the runs of delayed constraints.
    pub(super) wakes: [u64; 8],
}

impl EventCounts {
    /// Each count, under the name that `-s` prints.
    pub fn named(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
        let events = [self.instantiations, self.removals, self.bounds[0], self.bounds[1]];
        let events = EVENT_NAMES.into_iter().zip(events).chain([("mergedEvents", self.merged)]);
        events.chain(WAKE_NAMES.into_iter().zip(self.wakes))
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.instantiations += other.instantiations;
        self.removals += other.removals;
        self.merged += other.merged;
        let (own, others) =
            (self.bounds.iter_mut().chain(&mut self.wakes), other.bounds.iter().chain(&other.wakes));
        own.zip(others).for_each(|(own, other)| *own += other);
    }

    pub(super) fn delayed_runs(&self) -> u64 {
        self.wakes[3..].iter().sum()
    }
}
