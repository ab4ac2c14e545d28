//! Standard output: solutions, the status line and statistics.
//!
//! The search and the watchdog both write here. One lock keeps their output apart, and whoever finishes
//! first ends the process while holding it, so nothing is printed twice.

use std::fmt::{Display, Write as _};
use std::io::{self, Write as _};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result};
use choco::flatzinc::Solution;
use choco::{Outcome, Status};

use super::exit;

pub enum Ending {
    Searched {
        outcome: Outcome,
        read_time: Duration,
    },
    /// The run was asked to stop, and did not in time.
    Overdue,
    Failed(anyhow::Error),
}

#[derive(Clone)]
pub struct Report(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    with_statistics: bool,
    solutions: u64,
    objective: Option<i64>,
    /// The best solution, while it is not printed.
    held: Option<Solution>,
    /// Text that is yet to be written, in one piece.
    pending: String,
}

impl Report {
    pub fn new(with_statistics: bool) -> Self {
        Self(Arc::new(Mutex::new(State { with_statistics, ..State::default() })))
    }

    /// Prints a solution now, or else holds it until a better one comes or the run ends.
    pub fn solution(&self, solution: Solution, objective: Option<i64>, print_now: bool) {
        let mut state = self.lock();
        state.solutions += 1;
        state.objective = objective;
        state.held = Some(solution);
        if print_now {
            state.release_solution();
            if let Err(error) = state.flush() {
                exit(Err(error));
            }
        }
    }

    pub fn finish(&self, ending: Ending) -> ! {
        let mut state = self.lock();
        let verdict = state.conclude(ending);
        let written = state.flush();
        exit(verdict.and(written))
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn conclude(&mut self, ending: Ending) -> Result<()> {
        self.release_solution();
        let searched = match ending {
            Ending::Searched { outcome, read_time } => Some((outcome, read_time)),
            Ending::Overdue => None,
            Ending::Failed(error) => return Err(error),
        };
        match searched.as_ref().map(|(outcome, _)| outcome.status) {
            Some(Status::Complete) => self.line("=========="),
            Some(Status::Unsatisfiable) => self.line("=====UNSATISFIABLE====="),
            _ if self.solutions == 0 => self.line("=====UNKNOWN====="),
            _ => {}
        }
        if self.with_statistics {
            self.statistic("solutions", self.solutions);
            if let Some(objective) = self.objective {
                self.statistic("objective", objective);
            }
            if let Some((outcome, read_time)) = searched {
                self.search_statistics(&outcome.statistics, read_time);
            }
            self.line("%%%mzn-stat-end");
        }
        Ok(())
    }

    fn search_statistics(&mut self, statistics: &choco::Statistics, read_time: Duration) {
        if let Some(bound) = statistics.objective_bound {
            self.statistic("objectiveBound", bound);
        }
        for (name, count) in [
            ("nodes", statistics.nodes),
            ("failures", statistics.failures),
            ("restarts", statistics.restarts),
            ("peakDepth", statistics.peak_depth),
            ("propagations", statistics.propagations),
            ("nogoods", statistics.nogoods),
            ("backjumps", statistics.backjumps),
            ("variables", statistics.int_variables + statistics.bool_variables),
            ("intVariables", statistics.int_variables),
            ("boolVariables", statistics.bool_variables),
            ("propagators", statistics.propagators),
        ] {
            self.statistic(name, count);
        }
        statistics.events.named().for_each(|(name, count)| self.statistic(name, count));
        for (name, time) in
            [("initTime", read_time + statistics.init_time), ("solveTime", statistics.solve_time)]
        {
            self.statistic(name, format_args!("{:.6}", time.as_secs_f64()));
        }
    }

    fn release_solution(&mut self) {
        if let Some(solution) = self.held.take() {
            self.line(format_args!("{solution}----------"));
        }
    }

    fn statistic(&mut self, name: &str, value: impl Display) {
        self.line(format_args!("%%%mzn-stat: {name}={value}"));
    }

    fn line(&mut self, text: impl Display) {
        writeln!(self.pending, "{text}").expect("a string takes any text");
    }

    fn flush(&mut self) -> Result<()> {
        let mut out = io::stdout().lock();
        let written = out.write_all(self.pending.as_bytes()).and_then(|()| out.flush());
        self.pending.clear();
        written.context("cannot write to standard output")
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use choco::Options;
    use choco::flatzinc::Model;

    use super::{Ending, State};

    fn holding_a_solution() -> State {
        let mut state = State { solutions: 1, ..State::default() };
        let model = Model::read("var 4..4: x :: output_var; solve minimize x;".as_bytes()).unwrap();
        let keep = |solution, _: &_| {
            state.held = Some(solution);
            ControlFlow::Break(())
        };
        model.solve(&Options::default(), keep).unwrap();
        state
    }

    #[test]
    fn a_failure_keeps_the_best_solution_and_claims_nothing() {
        let mut state = holding_a_solution();
        assert!(state.conclude(Ending::Failed(anyhow::anyhow!("broken"))).is_err());
        assert_eq!(state.pending, "x = 4;\n----------\n");
    }

    #[test]
    fn the_watchdog_keeps_the_best_solution_and_claims_nothing() {
        let mut state = holding_a_solution();
        state.conclude(Ending::Overdue).unwrap();
        assert_eq!(state.pending, "x = 4;\n----------\n");
    }
}
