//! Solving a problem: posting it on a kernel, branching, restarting and optimising.
//!
//! Start at [`answer`], which deals with assumptions, limits and unbounded variables, and calls [`solve`],
//! which presolves. The `portfolio` then runs `roles` on `worker`s, each of which `post`s the problem on its
//! own kernel and walks a `tree` by its `branching`.

mod answer;
mod board;
mod branching;
mod custom;
mod glue;
pub mod harness;
mod image;
mod inprocessing;
mod limits;
mod local;
mod monitor;
mod options;
mod outcome;
mod portfolio;
mod post;
mod presolved;
mod probing;
mod projection;
mod queries;
mod restarts;
mod roles;
mod sharing;
mod snapshot;
mod stepping;
mod sum;
mod techniques;
#[cfg(test)]
mod tests;
mod tree;
mod watch;
mod worker;

pub use answer::answer;
pub use custom::{Domains, Fact, Failure, Hooks, Level, Propagator, Prototype};
pub use limits::within_time;
pub use monitor::Monitor;
pub use options::{Globals, Options};
use outcome::OnSolution;
pub use outcome::{Outcome, SolveError, Statistics, Status};
pub use presolved::solve;
pub use queries::{Verdict, blame, conflict_set, minimal_core};
pub use stepping::Stepping;
pub use techniques::Without;
pub use watch::Watch;
