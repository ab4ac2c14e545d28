//! `disjunctive`: something cheap keeps the tasks apart, and rules on sets of tasks prune further.

use super::{Extent, LARGEST_SUM, Poster, model, total};
use crate::compile::View;
use crate::kernel::{Conflict, Lit, Update};
use crate::propagators::backoff::Backoff;
use crate::propagators::level5_subquadratic::detectable_precedences::DetectablePrecedences;
use crate::propagators::level5_subquadratic::time_table::TimeTable;
use crate::propagators::level6_quadratic::edge_finding::EdgeFinding;
use crate::propagators::level6_quadratic::no_overlap::NoOverlap;
use crate::propagators::tasks::{Demand, Task};

impl Poster {
    pub(super) fn disjunctive(&mut self, tasks: &[model::Task], strict: bool) -> Update {
        let mut extents =
            tasks.iter().map(|&task| self.extent_in_time(task, strict)).collect::<Result<Vec<_>, _>>()?;
        extents.retain(|extent| !self.kernel.store.is_false(extent.present));
        self.one_at_a_time(&extents, strict)
    }

    /// Unless `strict`, a present task is known to have a positive duration.
    pub(super) fn one_at_a_time(&mut self, extents: &[Extent], strict: bool) -> Update {
        let Some(tasks) = extents.iter().map(Extent::task).collect::<Option<Vec<_>>>() else {
            return self.order_pairs(extents).map(drop);
        };
        let store = &self.kernel.store;
        let has_instants = strict && tasks.iter().any(|task| store.inf(task.duration) == 0);
        let can_add = total(tasks.iter().map(|task| store.sup(task.duration))) <= LARGEST_SUM;
        let mut precedences = Box::default();
        if tasks.len() < 2 || self.decomposes(true) && self.can_pair(tasks.iter().copied()) {
            precedences = self.order_pairs(extents)?;
            if tasks.len() <= 2 || self.decomposes(false) {
                return Ok(());
            }
        } else if has_instants {
            self.kernel.post(NoOverlap::new(tasks.iter().map(|&task| [task]).collect()));
        } else {
            self.unit_time_table(&tasks);
        }
        if can_add {
            self.kernel.post(Backoff::new(DetectablePrecedences::new(&tasks, precedences)));
            if tasks.len() <= self.params.paired_tasks {
                self.kernel.post(Backoff::new(EdgeFinding::new(&tasks)));
            }
        }
        Ok(())
    }

    fn unit_time_table(&mut self, tasks: &[Task]) {
        let one = self.int_of(View::Constant(1));
        let demands: Vec<_> = tasks.iter().map(|&task| Demand { task, height: one }).collect();
        let time_table = TimeTable::new(&mut self.kernel.store, &demands, one);
        self.kernel.post(time_table);
    }

    /// Returns at `i · n + j` the literal that puts task `i` before task `j`.
    pub(super) fn order_pairs(&mut self, extents: &[Extent]) -> Result<Box<[Lit]>, Conflict> {
        let n = extents.len();
        let mut precedences = vec![Lit::FALSE; n * n];
        for (j, &b) in extents.iter().enumerate() {
            for (i, &a) in extents[..j].iter().enumerate() {
                let required = self.kernel.store.is_true(a.present) && self.kernel.store.is_true(b.present);
                let [before, after] = self.orders(a, b, required)?;
                self.clause([before, after, !a.present, !b.present])?;
                (precedences[i * n + j], precedences[j * n + i]) = (before, after);
            }
        }
        Ok(precedences.into())
    }
}
