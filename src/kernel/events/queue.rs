//! A queue of the user's own, in place of the three of levels 0 to 2 (§4.1).

use super::Pending;

/// The paper's four events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum EventKind {
    /// A variable has one value left.
    Instantiate,
    /// An inner value is gone.
    Removal,
    /// The lower bound has risen.
    IncInf,
    /// The upper bound has fallen.
    DecSup,
}

/// A change of a domain whose constraints have yet to be woken.
#[derive(Debug)]
pub struct QueuedEvent(pub(super) Pending);

impl QueuedEvent {
    /// What changed.
    pub fn kind(&self) -> EventKind {
        match self.0 {
            Pending::Literal(..) | Pending::Instantiate(..) => EventKind::Instantiate,
            Pending::Removal(..) => EventKind::Removal,
            Pending::Bound(side, _) if side.is_mirrored() => EventKind::DecSup,
            Pending::Bound(..) => EventKind::IncInf,
        }
    }
}

/// Decides the order in which events wake their constraints, which changes the work and never the solutions.
///
/// Two events on one bound are merged before they get here. After a failure the solver empties the
/// queue by popping.
pub trait EventQueue {
    /// Takes an event, which must come out of [`pop`](Self::pop) later.
    fn push(&mut self, event: QueuedEvent);

    /// The next event, or `None` only if there is none.
    fn pop(&mut self) -> Option<QueuedEvent>;
}
