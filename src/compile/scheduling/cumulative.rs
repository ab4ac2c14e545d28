//! `cumulative`: the time-table, edge finding, and a disjunctive over the tasks that are too tall to
//! overlap.

use std::cmp::Reverse;

use super::{Extent, LARGEST_SUM, Poster, horizon, model, total};
use crate::compile::View;
use crate::kernel::{IntVar, Lit, Store, Update};
use crate::model::{Comparison, Var};
use crate::propagators::backoff::Backoff;
use crate::propagators::level5_subquadratic::time_table::TimeTable;
use crate::propagators::level6_quadratic::time_table_edge_finding::TimeTableEdgeFinding;
use crate::propagators::tasks::Demand;

impl Poster {
    pub(super) fn cumulative(&mut self, tasks: &[model::Task], heights: &[Var], capacity: Var) -> Update {
        let capacity = self.int(capacity);
        self.enforce(capacity.at_least(0))?;
        let mut users = Vec::new();
        for (&task, &height) in tasks.iter().zip(heights) {
            let (extent, height) = (self.extent_in_time(task, false)?, self.int(height));
            self.enforce(height.at_least(0))?;
            let (height, present) = self.unless_zero(height, extent.present)?;
            self.precedes(height, 0, capacity, present)?;
            if !self.kernel.store.is_false(present) {
                users.push((Extent { present, ..extent }, height));
            }
        }
        let store = &self.kernel.store;
        if total(users.iter().map(|user| store.sup(user.1))) <= store.inf(capacity).into() {
            return Ok(());
        }
        let tall = too_tall_to_overlap(store, &users, capacity);
        if tall.len() == users.len() {
            return self.one_at_a_time(&tall, false);
        }
        match demands(store, &users) {
            Some(demands) if !self.decomposes(false) || users.len() > self.params.paired_tasks => {
                let time_table = TimeTable::new(&mut self.kernel.store, &demands, capacity);
                self.kernel.post(time_table);
                self.time_table_edge_finding(&demands, capacity);
                if self.decomposes(users.len() <= self.params.clashing_tasks)
                    && self.can_pair(demands.iter().map(|demand| demand.task))
                {
                    self.order_clashes(&users, capacity)?;
                }
                if tall.len() > 2 { self.one_at_a_time(&tall, false) } else { Ok(()) }
            }
            _ => (0..users.len()).try_for_each(|at| self.limit_load_at_start(&users, at, capacity)),
        }
    }

    /// Two tasks that cannot overlap get literals for their order. Those are detected long before either task has a
    /// compulsory part, and a clause about them holds wherever the two are shifted to.
    fn order_clashes(&mut self, users: &[(Extent, IntVar)], capacity: IntVar) -> Update {
        let store = &self.kernel.store;
        let pairs = users.iter().enumerate().flat_map(|(at, b)| users[..at].iter().map(move |a| (a, b)));
        let clashes = pairs.filter(|(a, b)| store.inf(a.1) > store.sup(capacity) - store.inf(b.1));
        let clashes = Vec::from_iter(clashes.map(|(a, b)| [a.0, b.0]));
        clashes.iter().try_for_each(|pair| self.order_pairs(pair).map(drop))
    }

    pub(super) fn time_table_edge_finding(&mut self, demands: &[Demand], capacity: IntVar) {
        let store = &self.kernel.store;
        let load =
            total(demands.iter().map(|demand| store.sup(demand.height))) + i128::from(store.sup(capacity));
        let horizon = horizon(store, demands.iter().map(|demand| demand.task));
        if demands.len() <= self.params.paired_tasks && load.saturating_mul(horizon) <= LARGEST_SUM {
            self.kernel.post(Backoff::new(TimeTableEdgeFinding::new(demands, capacity)));
        }
    }

    /// The decomposition: the load can only peak where some task starts.
    fn limit_load_at_start(&mut self, users: &[(Extent, IntVar)], at: usize, capacity: IntVar) -> Update {
        let (starting, height) = users[at];
        let mut terms = vec![(1, View::Int(height)), (-1, View::Int(capacity))];
        for &(other, height) in users[..at].iter().chain(&users[at + 1..]) {
            let [is_over, is_to_come, runs] = [(); 3].map(|()| self.new_lit());
            self.ends_before(other, starting, is_over)?;
            self.precedes(starting.start, 1, other.start, is_to_come)?;
            self.clause([is_over, is_to_come, runs, !other.present])?;
            if let Some(height) = self.kernel.store.value(height).filter(|&height| height < 1 << 56) {
                terms.push((height, View::Bit { lit: runs, low: 0 }));
            } else {
                let share = self.new_int(0, self.kernel.store.sup(height));
                self.precedes(height, 0, share, runs)?;
                self.implies(!runs, share.at_most(0))?;
                self.precedes(share, 0, height, Lit::TRUE)?;
                terms.push((1, View::Int(share)));
            }
        }
        self.compare(terms, Comparison::LessEq, 0, starting.present)
    }
}

/// `None` if the numbers are too large for the propagators.
pub(super) fn demands(store: &Store, users: &[(Extent, IntVar)]) -> Option<Vec<Demand>> {
    if total(users.iter().map(|user| store.sup(user.1))) > LARGEST_SUM {
        return None;
    }
    users.iter().map(|&(extent, height)| Some(Demand { task: extent.task()?, height })).collect()
}

/// The tallest tasks, as many as exceed the capacity two by two.
fn too_tall_to_overlap(store: &Store, users: &[(Extent, IntVar)], capacity: IntVar) -> Vec<Extent> {
    let mut by_height: Vec<_> =
        users.iter().map(|&(extent, height)| (extent, store.inf(height).max(1))).collect();
    by_height.sort_by_key(|&(extent, height)| Reverse((height, store.inf(extent.duration))));
    let clashes = by_height.windows(2).take_while(|pair| pair[0].1 > store.sup(capacity) - pair[1].1).count();
    by_height.iter().take(clashes + 1).map(|user| user.0).collect()
}
