//! The propagation loop: layered fix-points over the events and the marked constraints (§4.3).

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::agenda::Agenda;
use super::cycles::Differences;
use super::events::{Cause, Pending};
use super::scaled::ScaledLink;
use super::small::{Link, Rule};
use super::wake::{ListId, Wake, WakeLists};
use super::{
    Cell, Conflict, Event, Fact, IntVar, Lit, Past, Progress, Propagator, Reason, Side, Store, Subscriber,
    Update,
};

/// One fix-point may add this many entries to the trail. More means that bounds crawl round a cycle.
const MOST_ENTRIES: u32 = if cfg!(test) { 1 << 18 } else { 1 << 24 };
/// However long a fix-point takes, the kernel looks up at least once in this many wakes.
const MOST_PATIENCE: u64 = 1 << 21;

/// Hears of each literal that becomes true before any constraint wakes: the clause store.
pub trait Listener {
    /// Takes every literal from [`Store::pop_true_literal`].
    fn propagate(&mut self, store: &mut Store) -> Update;
}

pub struct Kernel {
    pub store: Store,
    lists: WakeLists,
    agenda: Agenda,
    links: Vec<Link>,
    scaled: Vec<ScaledLink>,
    /// The links of each kind from here on have never run.
    new_links: usize,
    new_scaled: usize,
    propagators: Vec<Box<dyn Propagator>>,
    /// Constraints woken so far.
    pub propagations: u64,
    delayed_runs: u64,
    /// Any of these, once set, cuts a long propagation short.
    pub stop_flags: Vec<Arc<AtomicBool>>,
    abandoned: bool,
}

/// An event as its wake list sees it.
#[derive(Clone, Copy)]
enum Heard {
    True,
    Instantiate { var: Side, value: i64 },
    Removal { var: Side, value: i64 },
    IncInf { side: Side, inf: i64, gain: i64 },
}

impl Kernel {
    pub fn new(learning: bool) -> Self {
        Self {
            store: Store::new(learning),
            lists: WakeLists::new(),
            agenda: Agenda::default(),
            links: Vec::new(),
            scaled: Vec::new(),
            new_links: 0,
            new_scaled: 0,
            propagators: Vec::new(),
            propagations: 0,
            delayed_runs: 0,
            stop_flags: Vec::new(),
            abandoned: false,
        }
    }

    /// The work done so far, in units of about one wake of a small constraint.
    pub fn work(&self) -> u64 {
        self.propagations + 20 * self.delayed_runs
    }

    pub fn constraint_count(&self) -> usize {
        (self.links.len() + self.scaled.len()) / 2 + self.propagators.len()
    }

    /// Connects a delayed constraint, at the root. Posting does not propagate (§2.1).
    pub fn post(&mut self, propagator: impl Propagator + 'static) {
        let id = self.propagators.len() as u32;
        propagator.subscribe(&mut Subscriber { id, store: &mut self.store, lists: &mut self.lists });
        self.agenda.add(propagator.level());
        self.propagators.push(Box::new(propagator));
    }

    /// Posts `condition → x ≥ y` on two different variables. Like the other small constraints, it
    /// returns `None`, having posted nothing, if the views' offsets are too far apart.
    #[must_use]
    pub fn post_at_least(&mut self, x: IntVar, y: IntVar, condition: Lit) -> Option<()> {
        self.post_links(Rule::AtLeast, [(y, x), (-x, -y)], condition)
    }

    /// Posts `condition → x ≠ y` on two different variables.
    #[must_use]
    pub fn post_not_equal(&mut self, x: IntVar, y: IntVar, condition: Lit) -> Option<()> {
        self.post_links(Rule::NotEqual, [(x, y), (y, x)], condition)
    }

    /// Posts `condition → x = y` on two different variables. Holes carry over between domains
    /// small enough to scan.
    #[must_use]
    pub fn post_equal(&mut self, x: IntVar, y: IntVar, condition: Lit) -> Option<()> {
        const SCANNABLE: u64 = 1024;
        self.post_links(Rule::AtLeast, [(x, y), (y, x)], condition)?;
        self.post_links(Rule::AtLeast, [(-x, -y), (-y, -x)], condition)?;
        if self.store.size(x).max(self.store.size(y)) <= SCANNABLE {
            self.post_links(Rule::Equal, [(x, y), (y, x)], condition)?;
        }
        Some(())
    }

    /// Posts both directions of a weighted inequality on two different variables.
    pub fn post_scaled(&mut self, link: ScaledLink) {
        let mut subscriber = Subscriber { id: 0, store: &mut self.store, lists: &mut self.lists };
        for link in [link, link.reversed()] {
            let wake = Wake::Scaled { id: self.scaled.len() as u32 };
            subscriber.on_true(link.condition, wake);
            subscriber.on_int(link.from.1, &[Event::IncInf], wake);
            self.scaled.push(link);
        }
    }

    fn post_links(&mut self, rule: Rule, ends: [(IntVar, IntVar); 2], condition: Lit) -> Option<()> {
        let [forward, backward] = ends.map(|(from, to)| Link::new(rule, from, to, condition));
        let first = self.links.len() as u32;
        let pair = [forward?, backward?];
        let mut subscriber = Subscriber { id: 0, store: &mut self.store, lists: &mut self.lists };
        subscriber.on_true(condition, Wake::Condition { id: first });
        let events: &[Event] = match rule {
            Rule::AtLeast => &[Event::IncInf],
            Rule::NotEqual => &[Event::Instantiate],
            Rule::Equal if condition == Lit::TRUE => &[Event::Removal],
            Rule::Equal => &[Event::Removal, Event::Instantiate],
        };
        for (id, link) in (first..).zip(pair) {
            subscriber.on_int(link.from.into(), events, Wake::Link { rule, id, to: link.to, condition });
        }
        self.links.extend(pair);
        Some(())
    }

    /// Opens a choice point. The kernel must be at its fix-point.
    pub fn push_choice_point(&mut self) {
        self.store.trail.push_choice_point();
    }

    /// Returns to the fix-point at which `depth` choice points were open. Waiting events are
    /// dropped, so `depth` must be less than the present one.
    pub fn backtrack(&mut self, depth: usize) {
        debug_assert!(depth < self.store.depth());
        self.store.events.clear();
        self.store.undo_to(self.store.end_of_depth(depth));
        self.store.trail.pop_choice_points(depth);
        self.lists.backtrack(depth);
        self.agenda.backtrack(depth);
    }

    /// Whether a propagation was cut short, by a stop flag or for crawling. The domains are still
    /// sound, but will never again be at a fix-point, so search cannot go on.
    pub fn is_abandoned(&self) -> bool {
        self.abandoned
    }

    /// Runs every level to its fix-point or to a conflict, unless it is [abandoned](Self::is_abandoned).
    pub fn propagate(&mut self, listener: &mut impl Listener) -> Update {
        let result = self.reach_fix_point(listener);
        self.store.cause = Cause::FORGOTTEN;
        result
    }

    fn reach_fix_point(&mut self, listener: &mut impl Listener) -> Update {
        while let Some(&link) = self.links.get(self.new_links) {
            link.awake(self.new_links as u32, &mut self.store)?;
            self.new_links += 1;
        }
        while let Some(link) = self.scaled.get(self.new_scaled) {
            link.awake(self.new_scaled as u32, &mut self.store)?;
            self.new_scaled += 1;
        }
        let (first_wake, first_entry) = (self.propagations, self.store.now());
        let least_patience = 1000 + 2 * self.links.len() as u64 + 4 * self.store.int_count() as u64;
        let mut suspicious = first_wake + least_patience;
        while !self.abandoned {
            if self.store.events.has_literals() {
                self.store.cause = Cause::FORGOTTEN;
                listener.propagate(&mut self.store)?;
            }
            if let Some(event) = self.store.events.pop() {
                self.dispatch(event)?;
            } else if !self.run_marked()? {
                break;
            }
            if self.propagations > suspicious {
                let wakes = self.propagations - first_wake;
                // An odd step, so that the looks fall at different points of a cycle.
                suspicious = self.propagations + (wakes.min(MOST_PATIENCE).max(least_patience) | 1);
                self.look_for_cycle(wakes > 4 * self.lists.len())?;
                self.abandoned = self.store.now() - first_entry > MOST_ENTRIES
                    || self.stop_flags.iter().any(|flag| flag.load(Ordering::Relaxed));
            }
        }
        Ok(())
    }

    /// Fails if differences form a positive cycle. Asking the delayed constraints for theirs costs as much as running them all.
    #[cold]
    pub fn look_for_cycle(&mut self, ask_delayed: bool) -> Update {
        let (store, mut differences) = (&self.store, Differences::default());
        for link in
            self.links.iter().filter(|link| link.rule == Rule::AtLeast && store.is_true(link.condition))
        {
            differences.add(store, link.to, link.from.into(), 0, [link.condition.into()]);
        }
        for link in self
            .scaled
            .iter()
            .filter(|link| (link.to.0, link.from.0) == (1, 1) && store.is_true(link.condition))
        {
            differences.add(store, link.to.1, link.from.1, link.constant.into(), [link.condition.into()]);
        }
        if ask_delayed {
            self.propagators.iter().for_each(|propagator| propagator.differences(store, &mut differences));
        }
        self.store.cause = Cause::FORGOTTEN;
        differences.refute_positive_cycle(&mut self.store)
    }

    #[inline]
    fn dispatch(&mut self, event: Pending) -> Update {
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

    /// Runs one marked constraint, if there is any.
    #[inline]
    fn run_marked(&mut self) -> Result<bool, Conflict> {
        let Some((id, woken)) = self.agenda.pop() else { return Ok(false) };
        let propagator = &mut self.propagators[id as usize];
        self.delayed_runs += 1;
        self.store.running = id;
        self.store.cause = if propagator.is_idempotent() { Cause::propagator(id) } else { Cause::FORGOTTEN };
        let (events, result) = (woken.events, propagator.propagate(&mut self.store, woken));
        self.agenda.finish(id, events);
        if result? == Progress::Entailed {
            self.agenda.set_entailed(id, self.store.depth());
        }
        Ok(true)
    }

    /// Appends facts that held before `position` and that imply `fact`, which `reason` set there.
    /// A clause is the listener's to explain.
    pub fn explain(&self, fact: Fact, reason: Reason, position: u32, facts: &mut Vec<Fact>) {
        let past = Past::before(&self.store, position);
        match (reason, fact) {
            (Reason::Literal(lit), _) => facts.push(lit.into()),
            (Reason::Link(code), _) => {
                self.links[code as usize >> 1].explain(code & 1 == 1, fact, past, facts)
            }
            (Reason::Scaled(code), _) => {
                self.scaled[code as usize >> 1].explain(code & 1 == 1, fact, past, facts)
            }
            (Reason::Propagator { id, data }, _) => {
                self.propagators[id as usize].explain(fact, data, past, facts)
            }
            (Reason::Recorded { start, len }, _) => {
                facts.extend_from_slice(&self.store.trail.recorded[start as usize..][..len as usize]);
            }
            (Reason::Passed(side), Fact::NotEqual(_, value)) => {
                facts.push(Fact::AtLeast(side, side.orient(value) + 1));
            }
            (Reason::BoundsMet, Fact::Equal(var, value)) => {
                facts.extend([Fact::AtLeast(var, value), Fact::AtLeast(-var, -value)]);
            }
            (Reason::Holes, Fact::AtLeast(side, value)) => {
                let old = past.inf(side.into());
                facts.push(Fact::AtLeast(side, old));
                self.store.append_holes(side, old, value, facts);
            }
            _ => unreachable!("{reason:?} cannot explain {fact:?}"),
        }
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
