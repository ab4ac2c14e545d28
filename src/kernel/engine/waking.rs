//! Levels 0 to 2: an event runs its wake list, where small constraints react and others are marked.

use super::Kernel;
use crate::kernel::agenda::Agenda;
use crate::kernel::events::{Cause, Pending};
use crate::kernel::small::Link;
use crate::kernel::wake::{ListId, Wake};
use crate::kernel::{Cell, Conflict, Progress, ScaledLink, Side, Store, Update};

/// An event as its wake list sees it.
#[derive(Clone, Copy)]
enum Heard {
    True,
    Instantiate { var: Side, value: i64 },
    Removal { var: Side, value: i64 },
    IncInf { side: Side, inf: i64, gain: i64 },
}

impl Kernel {
    #[inline]
    pub(super) fn dispatch(&mut self, event: Pending) -> Update {
        match event {
            Pending::Literal(list, cause) => self.wake(list, cause, Heard::True),
            Pending::Instantiate(var, cause) => {
                let (list, value) = (self.store.ints[var.var()].on_instantiate, self.store.inf(var.into()));
                self.wake(list, cause, Heard::Instantiate { var, value })?;
                for side in [var, -var] {
                    // This event also stands for one that still waits on the bound.
                    let merged = self.store.events.is_waiting(side);
                    self.wake_bound(side, if merged { Cause::FORGOTTEN } else { cause })?;
                }
                Ok(())
            }
            Pending::Removal(var, value, cause) => {
                self.wake(self.store.ints[var.var()].on_removal, cause, Heard::Removal { var, value })
            }
            Pending::Bound(side, cause) => self.wake_bound(side, cause),
        }
    }

    fn wake_bound(&mut self, side: Side, cause: Cause) -> Update {
        let inf = self.store.inf(side.into());
        let bound = &mut self.store.bounds[side.index()];
        let gain = inf.wrapping_sub(std::mem::replace(&mut bound.announced, inf));
        let list = bound.wake_list;
        if gain == 0 { Ok(()) } else { self.wake(list, cause, Heard::IncInf { side, inf, gain }) }
    }

    /// Inlined so that each kind of event gets a loop of its own.
    #[inline(always)]
    fn wake(&mut self, list: ListId, cause: Cause, heard: Heard) -> Update {
        if list == ListId::NONE {
            return Ok(());
        }
        let Self { store, lists, agenda, links, scaled, .. } = self;
        let woken = lists.run(
            list,
            store.depth(),
            #[inline(always)]
            |wake| react(wake, cause, heard, store, agenda, (links, scaled)),
        )?;
        self.propagations += u64::from(woken);
        Ok(())
    }
}

/// One constraint's reaction to one event: at once for a small one, else a mark for later.
#[inline(always)]
fn react(
    wake: &Wake,
    cause: Cause,
    heard: Heard,
    store: &mut Store,
    agenda: &mut Agenda,
    (links, scaled): (&[Link], &[ScaledLink]),
) -> Result<Progress, Conflict> {
    match *wake {
        Wake::Link { id, .. } if cause == Cause::link(id) => {}
        Wake::Link { rule, id, to, condition } => {
            store.cause = Cause::link(id);
            let link = |from| Link { rule, from, to, condition };
            return match heard {
                Heard::IncInf { side, inf, .. } => link(side).awake_on_inf(id, inf, store),
                Heard::Instantiate { var, value } => link(var).awake_on_inst(id, value, store),
                Heard::Removal { var, value } => link(var).awake_on_rem(id, value, store),
                Heard::True => unreachable!("links listen to integers"),
            };
        }
        Wake::Scaled { id } => {
            store.cause = Cause::FORGOTTEN;
            return scaled[id as usize].awake(id, store);
        }
        Wake::Condition { id } => {
            store.cause = Cause::link(id);
            links[id as usize].awake(id, store)?;
            links[id as usize + 1].awake(id + 1, store)?;
        }
        Wake::Mark { id, .. } | Wake::Touch { id, .. } if agenda.is_entailed(id) => {
            return Ok(Progress::Entailed);
        }
        Wake::Mark { id, .. } | Wake::Touch { id, .. } if cause == Cause::propagator(id) => {}
        Wake::Mark { id, events } => agenda.mark(id, events),
        Wake::Touch { id, index } => agenda.touch(id, index),
        Wake::Slack { id, events, slack, condition, weight } => {
            if store.is_false(condition) {
                return Ok(Progress::Entailed);
            }
            let threshold = store.cell(Cell(slack.0 + 1));
            if threshold == i64::MIN {
                return Ok(Progress::Entailed);
            }
            let gain = if let Heard::IncInf { gain, .. } = heard { gain } else { 1 };
            // Before the first run the slack means nothing, and may wrap.
            let left = store.cell(slack).wrapping_sub(weight.wrapping_mul(gain));
            store.set_cell(slack, left);
            if left < threshold {
                agenda.mark(id, events);
            }
        }
    }
    Ok(Progress::Active)
}
