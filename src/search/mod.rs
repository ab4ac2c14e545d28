//! Solving a problem: posting it on a kernel, branching, restarting and optimising.

mod answer;
mod assumptions;
mod board;
mod branching;
mod conflict_set;
mod custom;
mod driver;
mod glue;
pub mod harness;
mod image;
mod inprocessing;
mod lineup;
mod local;
mod monitor;
mod on_restart;
mod options;
mod outcome;
mod post;
mod presolved;
mod probing;
mod projection;
mod restarts;
mod roles;
mod shares;
mod snapshot;
mod stepping;
mod team;
mod techniques;
#[cfg(test)]
mod tests;
mod tree;
mod unbounded;
mod watch;
mod worker;

pub use answer::answer;
pub use assumptions::{Verdict, blame, minimal_core};
pub use conflict_set::conflict_set;
pub use custom::{Domains, Fact, Failure, Hooks, Level, Propagator, Prototype};
pub use monitor::Monitor;
pub use options::{Globals, Options};
pub use outcome::{Outcome, SolveError, Statistics, Status};
pub use presolved::solve;
pub use stepping::Stepping;
pub use techniques::Without;
pub use watch::Watch;
