//! The queues under a [`Policy`] other than the default.

use super::{Cause, EventQueue, Events, Pending, QueuedEvent};
use crate::kernel::{Note, Policy, Side};

impl Events {
    /// Before the first propagation.
    pub fn depart(&mut self, policy: Policy) {
        self.departures = Some(policy);
        let waiting: Vec<_> = self.bounds.drain(..).collect();
        for side in waiting {
            let cause = self.waiting[side.index()].take().expect("a queued bound has a cause");
            self.post_departing_bound(side, cause);
        }
    }

    /// Before the first propagation.
    pub fn set_queue(&mut self, queue: Box<dyn EventQueue>) {
        self.depart(self.policy());
        self.custom = Some(queue);
    }

    #[inline]
    pub fn departs(&self) -> bool {
        self.departures.is_some()
    }

    pub fn policy(&self) -> Policy {
        self.departures.unwrap_or_default()
    }

    #[cold]
    pub(super) fn post_departing_bound(&mut self, side: Side, cause: Cause) {
        if self.policy().no_dedupe || !self.merge(side, cause) {
            self.level_two.push_back(Pending::Bound(side, cause));
        } else {
            self.note(Note::Merged(side));
        }
    }

    /// Without strengthening, the event stays a bound event. Some constraints listen to INSTANTIATE
    /// alone, so one must follow, but it gets no priority.
    #[cold]
    pub(super) fn post_departing_fixing_bound(&mut self, side: Side, cause: Cause) {
        let instantiate = Pending::Instantiate(Side::positive(side.var()), Cause::FORGOTTEN);
        if self.policy().no_strengthening {
            self.post_departing_bound(side, cause);
            self.level_two.push_back(instantiate);
        } else {
            self.note(Note::Fixed(side));
            self.instantiations.push(instantiate);
        }
    }

    /// Whether the removal of `value` at this bound becomes a bound event alone.
    #[cold]
    pub fn strengthens_removal(&mut self, side: Side, value: i64) -> bool {
        let strengthens = !self.policy().no_strengthening;
        if strengthens {
            self.note(Note::AtBound(side, value));
        }
        strengthens
    }

    pub fn pop_departing(&mut self) -> Option<Pending> {
        let policy = self.policy();
        if policy.bounds_only {
            self.removals.clear();
        }
        let event = if let Some(queue) = &mut self.custom {
            let posted =
                self.instantiations.drain(..).chain(self.removals.drain(..)).chain(self.level_two.drain(..));
            posted.for_each(|event| queue.push(QueuedEvent(event)));
            queue.pop()?.0
        } else {
            let urgent = self.instantiations.pop().or_else(|| self.removals.pop_front());
            urgent.or_else(|| {
                if policy.lifo_bounds { self.level_two.pop_back() } else { self.level_two.pop_front() }
            })?
        };
        Some(match event {
            // A merge may have changed the cause since.
            Pending::Bound(side, cause) => {
                Pending::Bound(side, self.waiting[side.index()].take().unwrap_or(cause))
            }
            other => other,
        })
    }
}
