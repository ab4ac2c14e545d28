//! Branch and bound with restarts.
//!
//! When free search finds solutions in quick succession, it asks for twice the last gain, so that a
//! wide objective does not improve one unit at a time.

use super::{Episode, Search};
use crate::model::Restarts;
use crate::search::branching::Style;
use crate::search::restarts::RestartSchedule;
use crate::search::tree::Exhausted;
use crate::search::worker::{Halt, Worker};

/// The most failures in an episode.
const EPISODE: u64 = 500;
const LUBY_SCALE: u64 = 100;

pub struct Complete {
    restarts: RestartSchedule,
    probes: bool,
    /// The cost of the last solution, if this run found one.
    last_cost: Option<i64>,
    /// The cost that this run assumes it can reach.
    ambition: Option<i64>,
}

impl Complete {
    pub fn new(worker: &Worker, style: Style) -> Self {
        let restarts = match worker.problem.strategy.restarts {
            given if style == Style::Model => given,
            _ => Restarts::Luby(LUBY_SCALE),
        };
        let probes = style != Style::Model && worker.tree.store().is_learning();
        Self { restarts: RestartSchedule::new(restarts), probes, last_cost: None, ambition: None }
    }
}

impl Search for Complete {
    fn episode(&mut self, worker: &mut Worker) -> Result<Episode, Exhausted> {
        if self.restarts.is_due(worker.failures()) {
            self.restarts.start_run(worker.failures());
            if worker.tree.can_restart() {
                (self.last_cost, self.ambition) = (None, None);
                worker.tree.statistics.restarts += 1;
                worker.restart();
                worker.brancher.take_turns();
            }
        }
        let assumption = worker.cost.zip(self.ambition).map(|(cost, ambition)| cost.at_most(ambition));
        match worker
            .search(assumption.as_slice(), self.restarts.deadline().min(worker.failures() + EPISODE))?
        {
            Halt::Solution => return Ok(Episode::Solution),
            Halt::Refuted(_) => (self.last_cost, self.ambition) = (None, None),
            Halt::Limit => {}
        }
        Ok(Episode::Paused)
    }

    fn leave_solution(&mut self, worker: &mut Worker) -> Result<(), Exhausted> {
        if let Some(cost) = worker.cost.filter(|_| self.probes) {
            let (now, bound) = (cost.inf(worker.tree.store()), cost.root_range(worker.tree.store()).0);
            let step = |last: i64| last.abs_diff(now).saturating_mul(2).min(now.abs_diff(bound) / 2);
            self.ambition = self.last_cost.replace(now).map(|last| now - step(last) as i64);
        }
        worker.leave_solution()
    }
}
