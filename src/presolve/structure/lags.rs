//! The least lags between the starts of tasks, by chains of precedences and by energy.
//!
//! The tasks that must run between two times need at least their energy over the capacity (Laborie's energy
//! precedence). That is often longer than any chain of them.

use rustc_hash::FxHashMap;

use super::differences::{Difference, Paths, close, differences, pairs};
use super::resources::{LARGEST, Resource};
use crate::model::Var;
use crate::model::globals::scheduling::Task;
use crate::presolve::Rule;
use crate::presolve::draft::Draft;

/// Besides the starts: milestones, such as the makespan, and tasks on no resource.
const MOST_OTHER_TIMES: usize = 50;

pub struct Lags {
    /// The starts, then 0, and then what follows a start.
    times: Vec<Var>,
    longest: Paths,
}

impl Lags {
    /// `None` if a cycle of precedences leaves no solution, or the budget runs out.
    pub fn read(draft: &mut Draft, tasks: &[Task]) -> Option<Self> {
        let mut times = Vec::from_iter(tasks.iter().map(|task| draft.plain(task.start)));
        times.push(draft.constant(0));
        let (mut numbers, mut arcs) = (FxHashMap::from_iter(times.iter().copied().zip(0..)), Vec::new());
        for Difference { condition, earlier, lag, later } in differences(draft) {
            if let (None, 0..LARGEST, Some(&first)) = (condition, lag, numbers.get(&earlier)) {
                if times.len() < tasks.len() + MOST_OTHER_TIMES && !numbers.contains_key(&later) {
                    numbers.insert(later, times.len());
                    times.push(later);
                }
                arcs.extend(numbers.get(&later).map(|&second| (first, lag, second)));
            }
        }
        let earliest = times.iter().enumerate().map(|(at, &x)| (tasks.len(), draft.bounds(x).0, at));
        arcs.extend(earliest.filter(|arc| (0..LARGEST).contains(&arc.1)));
        let mut longest = vec![vec![None; times.len()]; times.len()];
        for (first, lag, second) in arcs {
            longest[first][second] = longest[first][second].max(Some(lag));
        }
        close(draft, &mut longest, i64::max, None).then_some(Self { times, longest })
    }

    /// Whether the task `second` surely starts at least so long after `first`.
    pub fn is_at_least(&self, first: usize, lag: i64, second: usize) -> bool {
        self.longest[first][second] >= Some(lag)
    }

    /// Adds a precedence wherever energy makes a lag longer. Short ones come first, since longer ones may follow from them.
    pub fn lengthen(&mut self, draft: &mut Draft, resources: &[Resource], durations: &[i64]) {
        let ordered = pairs(self.times.len()).filter(|&(a, b)| a != b && self.longest[a][b].is_some());
        let mut ordered = Vec::from_iter(ordered);
        ordered.sort_by_key(|&(a, b)| self.longest[a][b]);
        for (a, b) in ordered {
            if !draft.affords(1 + resources.len() * durations.len() / 32) {
                return;
            }
            let needed =
                resources.iter().filter_map(|resource| self.by_energy(a, b, resource, durations)).max();
            if let Some(lag) = needed.filter(|&lag| lag < LARGEST && !self.is_at_least(a, lag, b)) {
                draft.add(Difference { condition: None, earlier: self.times[a], lag, later: self.times[b] });
                draft.note(Rule::Lag);
                draft.affords(self.times.len().pow(2) / 32);
                self.add(a, lag, b);
            }
        }
    }

    /// The tasks between two times that start no sooner than one of them need their energy, and then their least tail.
    fn by_energy(&self, a: usize, b: usize, resource: &Resource, durations: &[i64]) -> Option<i64> {
        let mut between = Vec::from_iter(resource.demands.iter().filter_map(|&(task, height)| {
            Some((self.longest[a][task]?, height * durations[task], self.longest[task][b]? - durations[task]))
        }));
        between.sort_unstable();
        let (mut total, mut least_tail) = (0, i64::MAX);
        let needed = between.into_iter().rev().map(|(head, energy, tail)| {
            (total, least_tail) = (total + energy, least_tail.min(tail));
            head + num_integer::div_ceil(total, resource.capacity) + least_tail
        });
        needed.max()
    }

    fn add(&mut self, a: usize, lag: i64, b: usize) {
        let way = |from: usize, to: usize| if from == to { Some(0) } else { self.longest[from][to] };
        let through = pairs(self.times.len())
            .filter_map(|(from, to)| Some((from, way(from, a)? + lag + way(b, to)?, to)));
        for (from, lag, to) in Vec::from_iter(through) {
            self.longest[from][to] = self.longest[from][to].max(Some(lag.min(LARGEST)));
        }
    }
}
