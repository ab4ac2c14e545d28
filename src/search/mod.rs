//! Solving a problem: posting it on a kernel, branching, restarting and optimising.

mod branching;
mod driver;
#[cfg(test)]
mod harness;
mod image;
mod options;
mod outcome;
mod post;
mod projection;
mod restarts;
#[cfg(test)]
mod tests;
mod tree;

pub use driver::solve;
pub use options::{Globals, Options};
pub use outcome::{Outcome, SolveError, Statistics, Status};
