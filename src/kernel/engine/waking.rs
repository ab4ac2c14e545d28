//! Levels 0 to 2: an event runs its wake list, where small constraints react and others are marked.

use super::Kernel;
use super::directed::mark_small;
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
    pub(super) fn dispatch<const DEPARTS: bool>(&mut self, event: Pending) -> Update {
        let counts = &mut self.store.events.counts;
        match event {
            Pending::Literal(list, cause) => {
                counts.instantiations += 1;
                self.wake::<DEPARTS>(0, list, cause, Heard::True)
            }
            Pending::Instantiate(var, cause) => {
                counts.instantiations += 1;
                let (list, value) = (self.store.ints[var.var()].on_instantiate, self.store.inf(var.into()));
                self.wake::<DEPARTS>(0, list, cause, Heard::Instantiate { var, value })?;
                for side in [var, -var] {
                    if self.has_news(side) {
                        // This event also stands for one that still waits on the bound.
                        let merged = self.store.events.is_waiting(side);
                        self.wake_bound::<DEPARTS>(0, side, if merged { Cause::FORGOTTEN } else { cause })?;
                    }
                }
                Ok(())
            }
            Pending::Removal(var, value, cause) => {
                counts.removals += 1;
                let list = self.store.ints[var.var()].on_removal;
                self.wake::<DEPARTS>(1, list, cause, Heard::Removal { var, value })
            }
            Pending::Bound(side, cause) => {
                counts.bounds[usize::from(side.is_mirrored())] += 1;
                if self.has_news(side) || self.policy::<DEPARTS>().no_dedupe {
                    self.wake_bound::<DEPARTS>(2, side, cause)?;
                }
                Ok(())
            }
        }
    }

    /// Whether the bound has a wake list, and has moved since that last ran.
    #[inline(always)]
    fn has_news(&self, side: Side) -> bool {
        let bound = &self.store.bounds[side.index()];
        bound.wake_list != ListId::NONE && bound.announced != self.store.inf(side.into())
    }

    fn wake_bound<const DEPARTS: bool>(&mut self, level: usize, side: Side, cause: Cause) -> Update {
        let inf = self.store.inf(side.into());
        let bound = &mut self.store.bounds[side.index()];
        let gain = inf.wrapping_sub(std::mem::replace(&mut bound.announced, inf));
        let list = bound.wake_list;
        self.wake::<DEPARTS>(level, list, cause, Heard::IncInf { side, inf, gain })
    }

    /// Inlined so that each kind of event gets a loop of its own.
    #[inline(always)]
    fn wake<const DEPARTS: bool>(
        &mut self,
        level: usize,
        list: ListId,
        cause: Cause,
        heard: Heard,
    ) -> Update {
        if list == ListId::NONE {
            return Ok(());
        }
        let policy = self.policy::<DEPARTS>();
        let cause = if policy.wake_cause { Cause::FORGOTTEN } else { cause };
        let Self { store, lists, agenda, small_agenda, links, scaled, .. } = self;
        let woken = lists.run(
            list,
            store.depth(),
            #[inline(always)]
            |wake| {
                let marked =
                    if policy.constraint_directed { mark_small(wake, cause, small_agenda) } else { None };
                let progress = match marked {
                    Some(progress) => progress,
                    None => react(wake, cause, heard, store, agenda, (links, scaled))?,
                };
                Ok(if policy.keep_entailed { Progress::Active } else { progress })
            },
        )?;
        self.propagations += u64::from(woken);
        self.store.events.counts.wakes[level] += u64::from(woken);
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
