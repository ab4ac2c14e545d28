//! A record of what propagation does, for those who watch. Only the copy of the loop that has the
//! policy's switches keeps one.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::events::Pending;
use super::lists::ListId;
use super::trail::Entry;
use super::{Change, Fact, Lit, Reason, Side, Store};

/// A constraint of the kernel, by its number among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Posting {
    Link(u32),
    Scaled(u32),
    Propagator(u32),
}

/// One turn of the propagation loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Clauses,
    /// Small constraints react at this level.
    Small(u8),
    Delayed {
        id: u32,
        level: u8,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Note {
    /// An event left its queue. It has no cause if that was forgotten.
    Event {
        fact: Fact,
        level: u8,
        cause: Option<Posting>,
    },
    /// An event joined one that was waiting on the same bound.
    Merged(Side),
    /// A bound event became INSTANTIATE.
    Fixed(Side),
    /// A removal became an event on this bound.
    AtBound(Side, i64),
    Began(Step),
    /// At position 0 if it holds at the root.
    Update {
        fact: Fact,
        reason: Reason,
        position: u32,
    },
    Ended(Duration),
}

#[derive(Default)]
pub struct Journal {
    pub notes: Vec<Note>,
    /// When the present step began, and where on the trail and in the notes.
    open: Option<(Instant, u32, usize)>,
    /// The literal of each wake list that has one, for a queued event names only the list.
    listeners: FxHashMap<ListId, Lit>,
}

impl Store {
    pub(super) fn start_journal(&mut self) {
        let lits = (0..2 * self.bool_count() as u32).map(Lit::from_code);
        let list = |lit: Lit| self.booleans.get(lit).wake_lists[usize::from(lit.is_negated())];
        let listeners = lits.map(|lit| (list(lit), lit)).collect();
        self.events.depart(self.events.policy());
        self.events.journal = Some(Box::new(Journal { listeners, ..Journal::default() }));
        self.trail.root_changes = Some(Vec::new());
    }

    /// The notes since the last call.
    pub fn take_notes(&mut self) -> Vec<Note> {
        self.events.journal.as_mut().map(|journal| std::mem::take(&mut journal.notes)).unwrap_or_default()
    }

    pub(super) fn note_event(&mut self, event: Pending) {
        let Some(journal) = &self.events.journal else { return };
        let (fact, level, cause) = match event {
            Pending::Literal(list, cause) => {
                (journal.listeners.get(&list).copied().unwrap_or(Lit::TRUE).into(), 0, cause)
            }
            Pending::Instantiate(var, cause) => (Fact::Equal(var, self.inf(var.into())), 0, cause),
            Pending::Removal(var, value, cause) => (Fact::NotEqual(var, value), 1, cause),
            Pending::Bound(side, cause) => (Fact::AtLeast(side, self.inf(side.into())), 2, cause),
        };
        self.end_step();
        self.events.note(Note::Event { fact, level, cause: cause.posting() });
        self.begin_step(Step::Small(level));
    }

    pub(super) fn begin_step(&mut self, step: Step) {
        self.end_step();
        let now = self.now();
        if let Some(journal) = &mut self.events.journal {
            self.trail.root_changes.iter_mut().for_each(Vec::clear);
            journal.notes.push(Note::Began(step));
            journal.open = Some((Instant::now(), now, journal.notes.len()));
        }
    }

    /// The step's updates are read off the trail, and go before the merges and strengthenings that they caused.
    pub(super) fn end_step(&mut self) {
        let Some((began, first, at)) = self.events.journal.as_mut().and_then(|journal| journal.open.take())
        else {
            return;
        };
        let time = began.elapsed();
        let at_root = self.trail.root_changes.iter().flatten().map(|&entry| (0, entry));
        let entries: Vec<(u32, Entry)> =
            at_root.chain((first..self.now()).map(|at| (at, *self.entry(at)))).collect();
        // An entry keeps the bound that it replaced, so the one that it set is in the next.
        let mut later = FxHashMap::default();
        let update = |&(position, Entry { change, reason, .. }): &(u32, Entry)| {
            let fact = match change {
                Change::Literal(lit) => self.meaning(lit),
                Change::Bound { side, old, .. } => {
                    Fact::AtLeast(side, later.insert(side, old).unwrap_or(self.inf(side.into())))
                }
                Change::Hole { var, value } => Fact::NotEqual(Side::positive(var as usize), value),
            };
            Note::Update { fact, reason, position }
        };
        let updates: Vec<_> = entries.iter().rev().map(update).collect();
        let notes = &mut self.events.journal.as_mut().expect("a step was open").notes;
        notes.splice(at..at, updates.into_iter().rev());
        notes.push(Note::Ended(time));
    }
}
