//! Time-table edge finding for `cumulative`, in O(n²) (Vilím, 2011; Schutt, Feydy and Stuckey, 2013).
//!
//! An interval of time offers its length times the capacity in *energy*. The compulsory parts in it
//! take some, and the tasks that start in it take more. A task that would take more than is left, were
//! it to start at its earliest, starts later. This only adds pruning to the time-table.

use crate::kernel::{Conflict, Event, Fact, IntVar, Level, Past, Progress, Propagator, Store, Subscriber};
use crate::kernel::{Update, Woken, because};
use crate::propagators::tasks::{Demand, Profile, Segment};

/// A snapshot of a present task, cut to its least duration and height.
#[derive(Clone, Copy)]
struct Block {
    demand: Demand,
    est: i64,
    lst: i64,
    duration: i64,
    height: i64,
    /// The energy of the profile before `est`.
    energy_before: i64,
    /// The latest start found so far, and the interval that shows it.
    delay: (i64, Interval),
}

impl Block {
    /// The least time that it spends in `interval`.
    fn overlap(&self, Interval { start, end }: Interval) -> i64 {
        self.duration.min(end - start).min(self.est + self.duration - start).min(end - self.lst).max(0)
    }

    /// With a latest start, the facts that make it spend `overlap` in an interval from `start`.
    fn reaches(&self, start: i64, overlap: i64) -> [Fact; 4] {
        let Demand { task, height } = self.demand;
        let late_enough = task.start.at_least(start + overlap - self.duration);
        [
            late_enough,
            task.duration.at_least(self.duration),
            height.at_least(self.height),
            task.present.into(),
        ]
    }
}

#[derive(Clone, Copy, Default)]
struct Interval {
    start: i64,
    end: i64,
}

pub struct TimeTableEdgeFinding {
    demands: Box<[Demand]>,
    capacity: IntVar,
    /// By earliest start.
    blocks: Vec<Block>,
    /// The blocks that are not yet placed, and the times by which they must end, each time once.
    movable: Vec<usize>,
    ends: Vec<i64>,
    profile: Profile,
    /// By segment of the profile, and once more for its end: the energy before.
    energies: Vec<i64>,
}

impl TimeTableEdgeFinding {
    /// The horizon times the capacity, or times the sum of the heights, must stay within 2⁶⁰.
    pub fn new(demands: &[Demand], capacity: IntVar) -> Self {
        let (blocks, movable, ends, profile, energies) = Default::default();
        Self { demands: demands.into(), capacity, blocks, movable, ends, profile, energies }
    }

    fn take_snapshot(&mut self, store: &Store, mirrored: bool) {
        self.blocks.clear();
        for &demand in &self.demands {
            let demand = if mirrored { demand.mirrored() } else { demand };
            let (duration, height) = (store.inf(demand.task.duration), store.inf(demand.height));
            if duration > 0 && height > 0 && store.is_true(demand.task.present) {
                let (est, lst) = (store.inf(demand.task.start), store.sup(demand.task.start));
                let delay = (est, Interval::default());
                self.blocks.push(Block { demand, est, lst, duration, height, energy_before: 0, delay });
            }
        }
        self.blocks.sort_unstable_by_key(|block| block.est);
        let part =
            |block: &Block| Segment { start: block.lst, end: block.est + block.duration, load: block.height };
        self.profile.rebuild(self.blocks.iter().map(part));
        self.energies.clear();
        self.energies.push(0);
        for (at, segment) in self.profile.segments.iter().enumerate() {
            self.energies.push(self.energies[at] + segment.load * (segment.end - segment.start));
        }
        self.movable.clear();
        self.ends.clear();
        for at in 0..self.blocks.len() {
            let Block { est, lst, duration, .. } = self.blocks[at];
            if est < lst {
                self.blocks[at].energy_before = self.energy_before(est);
                self.movable.push(at);
                self.ends.push(lst + duration);
            }
        }
        self.ends.sort_unstable();
        self.ends.dedup();
    }

    fn energy_before(&self, time: i64) -> i64 {
        let at = self.profile.first_after(time);
        let cut =
            self.profile.segments.get(at).map_or(0, |segment| segment.load * (time - segment.start).max(0));
        self.energies[at] + cut
    }

    /// Looks at each interval from the earliest start of a movable task to `end`.
    fn scan(&mut self, store: &mut Store, capacity: i64, end: i64) -> Update {
        let energy_before_end = self.energy_before(end);
        // The energy outside compulsory parts, and the task that would add most by starting early.
        let (mut free_energy, mut most_added, mut greediest) = (0, 0, 0);
        for &at in self.movable[..self.movable.partition_point(|&at| self.blocks[at].est < end)].iter().rev()
        {
            let block = &self.blocks[at];
            let interval = Interval { start: block.est, end };
            let (overlap, early_end) = (block.overlap(interval), end.min(block.est + block.duration));
            free_energy += block.height * (overlap - (early_end - block.lst).max(0));
            let added = block.height * (early_end - block.est - overlap);
            if added > most_added {
                (most_added, greediest) = (added, at);
            }
            let left = capacity * (end - block.est) - free_energy - (energy_before_end - block.energy_before);
            if left < 0 {
                return store.fail(because(|_, facts| self.explain_excess(interval, capacity, None, facts)));
            }
            if most_added > left {
                let block = &mut self.blocks[greediest];
                let bound = end - block.overlap(interval) - left / block.height;
                if bound > block.delay.0 {
                    block.delay = (bound, interval);
                }
            }
        }
        Ok(())
    }

    /// Why `interval` is overloaded, if the given task spends the given time in it.
    fn explain_excess(
        &self,
        interval: Interval,
        capacity: i64,
        given: Option<(usize, i64)>,
        facts: &mut Vec<Fact>,
    ) {
        let others =
            self.blocks.iter().enumerate().filter(|&(at, _)| given.is_none_or(|given| given.0 != at));
        let mut energy: i64 = others.clone().map(|(_, block)| block.height * block.overlap(interval)).sum();
        if let Some((at, overlap)) = given {
            energy += self.blocks[at].height * overlap;
            facts.extend(self.blocks[at].reaches(interval.start, overlap));
        }
        let mut slack = energy - capacity * (interval.end - interval.start) - 1;
        debug_assert!(slack >= 0);
        facts.push(self.capacity.at_most(capacity));
        for (_, block) in others {
            let overlap = block.overlap(interval);
            if block.height * overlap <= slack {
                slack -= block.height * overlap;
            } else {
                facts.extend(block.reaches(interval.start, overlap));
                facts.push(block.demand.task.start.at_most(interval.end - overlap));
            }
        }
    }
}

impl Propagator for TimeTableEdgeFinding {
    fn level(&self) -> Level {
        Level::Quadratic
    }

    fn subscribe(&self, subscriber: &mut Subscriber) {
        self.demands.iter().for_each(|demand| demand.subscribe(subscriber));
        subscriber.mark(self.capacity, &[Event::DecSup], Woken::CHANGED);
    }

    fn propagate(&mut self, store: &mut Store, _: Woken) -> Result<Progress, Conflict> {
        let capacity = store.sup(self.capacity);
        for mirrored in [false, true] {
            self.take_snapshot(store, mirrored);
            for at in 0..self.ends.len() {
                self.scan(store, capacity, self.ends[at])?;
            }
            for (at, block) in self.blocks.iter().enumerate() {
                let (bound, interval) = block.delay;
                let given = Some((at, interval.end - bound + 1));
                let why = because(|_, facts| self.explain_excess(interval, capacity, given, facts));
                store.update_inf(block.demand.task.start, bound, why)?;
            }
        }
        Ok(Progress::Active)
    }

    fn explain(&self, _: Fact, _: u32, _: Past, _: &mut Vec<Fact>) {
        unreachable!("every reason is recorded");
    }
}
