//! Complete search: branch and bound with restarts.
//!
//! When solutions come in quick succession, it asks for twice the last gain, so that a wide objective does not
//! improve one unit at a time. The model's search waits for a long succession, since users may count on its order.

use super::modes::Modes;
use super::splitting::Splitting;
use super::{Episode, Strategy};
use crate::search::backoff::Backoff;
use crate::search::branching::{Mode, Style};
use crate::search::enumerator::Enumerator;
use crate::search::restarts::RestartSchedule;
use crate::search::snapshot::Incumbent;
use crate::search::techniques::Technique;
use crate::search::tree::Proved;
use crate::search::{Halt, Searcher};

pub struct Complete {
    pace: Pace,
    /// Without an objective.
    enumerator: Option<Enumerator>,
    /// The searcher's work, total LBD and learned clauses when this run began.
    run_start: [u64; 3],
    takes_steps: bool,
    /// The cost of the last solution, if this run found one.
    last_cost: Option<i64>,
    /// The cost that this run assumes it can reach.
    target: Option<i64>,
    /// The solutions in quick succession so far, and the count of failures past which the next is not quick.
    succession: (u64, u64),
    splitting: Option<Splitting>,
    /// Once it lists solutions.
    backoff: Option<Backoff>,
}

enum Pace {
    Model(RestartSchedule),
    Free(Modes),
}

impl Complete {
    pub fn new(searcher: &mut Searcher, splitting: Option<Splitting>) -> Self {
        let style = searcher.brancher.style;
        let (learning, without) = (searcher.tree.store().is_learning(), searcher.options.without);
        let pace = if style == Style::Model {
            Pace::Model(RestartSchedule::new(searcher.problem.search.restarts))
        } else {
            let annotated =
                style == Style::Alternating && !(learning && searcher.problem.search.branchings.is_empty());
            let focused = learning && without.allows(Technique::FocusedMode);
            // A cube is cut at its first decisions, which must therefore mean something.
            let samples = learning && splitting.is_none() && searcher.params().sampling_share > 0.0;
            let modes = [
                (Mode::Annotations, annotated),
                (Mode::Stable, true),
                (Mode::Focused, focused),
                (Mode::Sampling, samples),
            ];
            let modes = Modes::new(
                modes.into_iter().filter_map(|(mode, used)| used.then_some(mode)),
                searcher.params(),
            );
            searcher.brancher.set_mode(modes.mode(), searcher.params());
            Pace::Free(modes)
        };
        let takes_steps = learning && without.allows(Technique::ObjectiveSteps);
        let enumerator = searcher.cost.is_none().then(|| Enumerator::new(searcher));
        Self {
            pace,
            enumerator,
            run_start: [0; 3],
            takes_steps,
            last_cost: None,
            target: None,
            succession: (0, 0),
            splitting,
            backoff: None,
        }
    }

    fn runs(&mut self) -> &mut RestartSchedule {
        match &mut self.pace {
            Pace::Model(runs) => runs,
            Pace::Free(modes) => modes.runs(),
        }
    }

    fn start_run(&mut self, searcher: &mut Searcher) {
        if searcher.tree.can_restart() {
            (self.last_cost, self.target) = (None, None);
            searcher.tree.statistics.restarts += 1;
            searcher.restart();
            if let Pace::Free(modes) = &mut self.pace {
                let now = [searcher.work(), searcher.lbd.total, searcher.lbd.clauses];
                let [work, lbd, clauses] = [0, 1, 2].map(|at| now[at] - self.run_start[at]);
                self.run_start = now;
                modes.pass(work, lbd as f64 / clauses.max(1) as f64, searcher.params());
                searcher.brancher.set_mode(modes.mode(), searcher.params());
            }
        }
        self.runs().start_run(searcher.failures());
    }
}

impl Strategy for Complete {
    fn episode(&mut self, searcher: &mut Searcher, incumbent: Option<&Incumbent>) -> Result<Episode, Proved> {
        if let Pace::Free(modes) = &mut self.pace
            && (incumbent.is_some() || self.backoff.is_some())
        {
            modes.stop_sampling();
        }
        let target = searcher.cost.zip(self.target).map(|(cost, target)| cost.at_most(target));
        self.backoff.iter_mut().for_each(|backoff| backoff.review(searcher));
        self.splitting.iter_mut().for_each(|splitting| splitting.tend(target, searcher));
        if self.runs().is_due(searcher.failures()) {
            self.start_run(searcher);
        }
        let mut limit = self.runs().deadline().min(searcher.failures() + searcher.params().episode_failures);
        if self.splitting.is_some() {
            // Others may be waiting for half of its cube.
            limit = limit.min(searcher.failures() + searcher.params().split_failures.max(1));
        }
        if matches!(self.pace, Pace::Model(_)) && self.target.is_some() {
            // The model's search may never restart by itself, and a target may be out of reach.
            if searcher.failures() < self.succession.1 {
                limit = limit.min(self.succession.1);
            } else if searcher.tree.can_restart() {
                (self.last_cost, self.target) = (None, None);
                searcher.restart();
            }
        }
        let before = searcher.work();
        searcher.inprocess()?;
        searcher.relax_if_due()?;
        self.run_start[0] += searcher.work() - before;
        let cube = self.splitting.as_ref().map_or(&[][..], Splitting::assumptions);
        let target = searcher.cost.zip(self.target).map(|(cost, target)| cost.at_most(target));
        match searcher.search(&[cube, target.as_slice()].concat(), limit)? {
            Halt::Solution => return Ok(Episode::Solution),
            Halt::Refuted(at) if at < cube.len() => {
                self.splitting.iter_mut().for_each(|splitting| splitting.refute(at, searcher));
            }
            Halt::Refuted(_) => (self.last_cost, self.target) = (None, None),
            Halt::Limit => {}
        }
        Ok(Episode::Paused)
    }

    fn leave_solution(&mut self, searcher: &mut Searcher) -> Result<(), Proved> {
        if let Pace::Free(modes) = &mut self.pace {
            modes.note_solution();
        }
        let (params, failures) = (searcher.params(), searcher.failures());
        let earlier = if failures <= self.succession.1 { self.succession.0 } else { 0 };
        self.succession = (earlier + 1, failures + params.model_step_failures);
        let is_due = matches!(self.pace, Pace::Free(_)) || earlier >= params.model_step_solutions;
        self.target = None;
        if let Some(cost) = searcher.cost.filter(|_| self.takes_steps && is_due) {
            let (now, bound) = (cost.inf(searcher.tree.store()), cost.root_range(searcher.tree.store()).0);
            let step = |last: i64| last.abs_diff(now).saturating_mul(2).min(now.abs_diff(bound) / 2);
            self.target = self.last_cost.replace(now).map(|last| now - step(last) as i64);
        }
        Ok(match &mut self.enumerator {
            Some(enumerator) => {
                // Whoever finds the first solution lists all the others.
                self.splitting = None;
                self.backoff.get_or_insert_default().note_solution();
                enumerator.leave_solution(searcher)
            }
            None => searcher.leave_incumbent(),
        }?)
    }
}
