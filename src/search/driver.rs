//! The search loop: propagate, then recover, restart, decide or report.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering;
use std::time::Instant;

use super::branching::Brancher;
use super::image::Image;
use super::post::{Posted, post};
use super::projection::Projection;
use super::restarts::RestartSchedule;
use super::tree::{Exhausted, Tree};
use super::{Options, Outcome, SolveError, Statistics, Status};
use crate::model::{Assignment, Goal, Problem, Restarts};

type OnSolution<'a> = &'a mut dyn FnMut(&Assignment, &Statistics) -> ControlFlow<()>;

/// Searches, and hands each checked solution to `on_solution`, which may stop the search.
/// Under an objective, each solution is strictly better than the one before.
pub fn solve(problem: &Problem, options: &Options, on_solution: OnSolution) -> Result<Outcome, SolveError> {
    let started = Instant::now();
    let Ok(posted) = post(problem, options) else {
        let statistics = Statistics { init_time: started.elapsed(), ..Statistics::default() };
        return Ok(Outcome { status: Status::Unsatisfiable, statistics });
    };
    let mut search = Search::new(problem, options, posted);
    search.tree.statistics.init_time = started.elapsed();
    let status = search.run(on_solution)?;
    let mut statistics = search.statistics();
    if status == Status::Complete {
        statistics.objective_bound = statistics.objective;
    }
    Ok(Outcome { status, statistics })
}

struct Search<'a> {
    problem: &'a Problem,
    options: &'a Options,
    images: Vec<Image>,
    tree: Tree,
    brancher: Brancher,
    restarts: RestartSchedule,
    projection: Projection,
    solution: Assignment,
    started: Instant,
}

impl<'a> Search<'a> {
    fn new(problem: &'a Problem, options: &'a Options, posted: Posted) -> Self {
        let Posted { mut kernel, clauses, images } = posted;
        let free = options.free_search || problem.strategy.branchings.is_empty() && options.learning;
        let restarts = match problem.strategy.restarts {
            Restarts::Never if free => Restarts::Luby(100),
            given => given,
        };
        Self {
            problem,
            options,
            brancher: Brancher::new(problem, &images, &mut kernel.store, free, options.seed),
            tree: Tree::new(kernel, clauses),
            restarts: RestartSchedule::new(restarts),
            projection: Projection::new(problem.outputs.iter().map(|x| images[x.index()]).collect()),
            images,
            solution: Assignment::default(),
            started: Instant::now(),
        }
    }

    fn run(&mut self, on_solution: OnSolution) -> Result<Status, SolveError> {
        while !self.options.stop.load(Ordering::Relaxed) {
            if let Some(status) = self.step(on_solution)? {
                return Ok(status);
            }
        }
        Ok(Status::Stopped)
    }

    /// Propagates, and makes one move. Returns the status once the search is over.
    fn step(&mut self, on_solution: OnSolution) -> Result<Option<Status>, SolveError> {
        let tree = &mut self.tree;
        let moved = if tree.propagate().is_err() {
            let failed = tree.store().failure().0;
            let recovered = tree.recover();
            self.brancher.note_failure(failed, tree);
            recovered
        } else if self.restarts.is_due(tree.statistics.failures) && tree.can_restart() {
            self.restarts.start_run(tree.statistics.failures);
            tree.statistics.restarts += 1;
            tree.restart();
            self.brancher.note_restart();
            Ok(())
        } else if let Some(decision) = self.brancher.decide(&mut tree.kernel.store) {
            tree.decide(decision);
            Ok(())
        } else {
            self.check_solution()?;
            if on_solution(&self.solution, &self.statistics()).is_break() {
                return Ok(Some(Status::Stopped));
            }
            self.leave_solution()
        };
        let solved = self.tree.statistics.solutions > 0;
        Ok(moved.err().map(|Exhausted| if solved { Status::Complete } else { Status::Unsatisfiable }))
    }

    fn check_solution(&mut self) -> Result<(), SolveError> {
        self.solution.0.clear();
        self.solution.0.extend(self.images.iter().map(|image| image.inf(self.tree.store())));
        if let Some(constraint) = self.problem.violation(&self.solution) {
            return Err(SolveError::WrongSolution(format!("{constraint:?}").chars().take(500).collect()));
        }
        self.tree.statistics.solutions += 1;
        if let Goal::Minimize(x) | Goal::Maximize(x) = self.problem.goal {
            self.tree.statistics.objective = Some(self.solution[x]);
        }
        Ok(())
    }

    fn leave_solution(&mut self) -> Result<(), Exhausted> {
        let cut = match self.problem.goal {
            Goal::Satisfy => return self.projection.leave_solution(&mut self.tree),
            Goal::Minimize(x) => self.images[x.index()].at_most(self.solution[x] - 1),
            Goal::Maximize(x) => self.images[x.index()].at_least(self.solution[x] + 1),
        };
        self.brancher.note_solution(self.tree.store());
        self.tree.improve(cut)
    }

    fn statistics(&self) -> Statistics {
        let (kernel, counted) = (&self.tree.kernel, &self.tree.statistics);
        // Once the cut is at the root, the bounds there speak only of better solutions.
        let objective_bound = match self.problem.goal {
            Goal::Satisfy => None,
            Goal::Minimize(x) => Some(
                self.images[x.index()].root_range(&kernel.store).0.min(counted.objective.unwrap_or(i64::MAX)),
            ),
            Goal::Maximize(x) => Some(
                self.images[x.index()].root_range(&kernel.store).1.max(counted.objective.unwrap_or(i64::MIN)),
            ),
        };
        Statistics {
            objective_bound,
            propagations: kernel.propagations,
            int_variables: kernel.store.int_count() as u64,
            bool_variables: kernel.store.bool_count() as u64 - 1,
            propagators: kernel.constraint_count() as u64,
            solve_time: self.started.elapsed(),
            ..counted.clone()
        }
    }
}
