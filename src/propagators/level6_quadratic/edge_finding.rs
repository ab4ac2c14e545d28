//! Edge finding and not-first/not-last for `disjunctive`, in O(n²).
//!
//! If a task and a set of others cannot all end by the set's deadline, the task comes after the whole
//! set. If the set cannot fit between the task's end and that deadline, the task comes after at least
//! one of them. These rules only add pruning to a constraint that keeps the tasks apart.

use crate::kernel::{Conflict, Fact, Level, Past, Progress, Propagator, Store, Subscriber, Update, Woken};
use crate::propagators::tasks::{Task, Window, Windows};

pub struct EdgeFinding {
    /// Forwards and mirrored.
    windows: [Windows; 2],
    by_deadline: Vec<(i64, usize)>,
}

/// The tasks due by some deadline, from one position on in the order of earliest starts.
#[derive(Clone, Copy)]
struct Block {
    first: usize,
    duration: i64,
    completion: i64,
}

impl Block {
    const NONE: Self = Self { first: 0, duration: 0, completion: i64::MIN };

    /// Whichever completes later, or else the shorter.
    fn or_later(self, other: Self) -> Self {
        if (other.completion, other.first) > (self.completion, self.first) { other } else { self }
    }
}

impl EdgeFinding {
    /// The sum of the durations must stay within 2⁶⁰.
    pub fn new(tasks: &[Task]) -> Self {
        Self { windows: Windows::both_ways(tasks), by_deadline: Vec::new() }
    }
}

fn find_edges(store: &mut Store, windows: &[Window], deadline: i64) -> Update {
    let is_due = |window: &Window| window.present && window.lct <= deadline;
    let (mut duration, mut longest) = (0, Block::NONE);
    for (first, window) in windows.iter().enumerate().rev().filter(|(_, window)| is_due(window)) {
        duration += window.duration;
        longest = longest.or_later(Block { first, duration, completion: window.est + duration });
    }
    // The latest block among those that start no later than the task at hand.
    let mut around = Block::NONE;
    for (first, window) in
        windows.iter().enumerate().take_while(|(_, window)| window.est < longest.completion)
    {
        let block = around.or_later(Block { first, duration, completion: window.est + duration });
        if is_due(window) {
            around = block;
            duration -= window.duration;
        } else if !window.absent && block.completion + window.duration > deadline {
            window.task.delay(store, longest.completion, |_, bound, facts| {
                let (start, end) =
                    (block.completion - block.duration, block.completion + window.duration - 1);
                facts.extend([
                    window.task.start.at_least(start),
                    window.task.duration.at_least(window.duration),
                ]);
                for (at, other) in windows.iter().enumerate().filter(|(_, other)| is_due(other)) {
                    let crowds = (at >= block.first).then_some(start);
                    let delays = (at >= longest.first).then_some(bound - longest.duration);
                    if let Some(start) = crowds.max(delays) {
                        facts.extend([other.task.start.at_least(start), other.task.end.at_most(end)]);
                        facts.extend(other.work());
                    }
                }
            })?;
        }
    }
    Ok(())
}

fn not_first(store: &mut Store, windows: &[Window], by_deadline: &[(i64, usize)], late: &Window) -> Update {
    let rivals = by_deadline
        .iter()
        .map(|&(_, at)| &windows[at])
        .filter(|other| other.present && other.ect > late.est && other.index != late.index);
    let (mut duration, mut first_end) = (0, i64::MAX);
    for (count, rival) in rivals.clone().enumerate() {
        duration += rival.duration;
        first_end = first_end.min(rival.ect);
        if late.ect + duration > rival.lct {
            return late.task.delay(store, first_end, |_, bound, facts| {
                facts.push(late.task.end.at_least(late.ect));
                for other in rivals.take(count + 1) {
                    facts.extend([
                        other.task.end.at_least(bound),
                        other.task.end.at_most(late.ect + duration - 1),
                    ]);
                    facts.extend(other.work());
                }
            });
        }
    }
    Ok(())
}

impl Propagator for EdgeFinding {
    fn level(&self) -> Level {
        Level::Quadratic
    }

    fn subscribe(&self, subscriber: &mut Subscriber) {
        self.windows[0].iter().for_each(|window| window.task.subscribe(subscriber));
    }

    fn propagate(&mut self, store: &mut Store, _: Woken) -> Result<Progress, Conflict> {
        for windows in &mut self.windows {
            windows.refresh(store);
            windows.sort_into(&mut self.by_deadline, |window| window.lct);
            for &(deadline, at) in &self.by_deadline {
                if windows[at].present {
                    find_edges(store, windows, deadline)?;
                }
            }
            for window in windows.iter().filter(|window| !window.absent && window.est < window.lst) {
                not_first(store, windows, &self.by_deadline, window)?;
            }
        }
        Ok(Progress::Active)
    }

    fn explain(&self, _: Fact, _: u32, _: Past, _: &mut Vec<Fact>) {
        unreachable!("every reason is recorded");
    }
}
