//! Solving a problem: posting it on a kernel, branching, restarting and optimising.

mod options;
mod outcome;

pub use options::Options;
pub use outcome::{Outcome, SolveError, Statistics, Status};

use crate::model::{Assignment, Problem};

/// Searches, and hands each checked solution to `on_solution`, which may stop the search.
/// Under an objective, each solution is strictly better than the one before.
pub fn solve(
    _problem: &Problem,
    _options: &Options,
    _on_solution: &mut dyn FnMut(&Assignment, &Statistics) -> std::ops::ControlFlow<()>,
) -> Result<Outcome, SolveError> {
    Ok(Outcome { status: Status::Stopped, statistics: Statistics::default() })
}
