//! A clause-learning constraint solver on the kernel of Laburthe's CHOCO paper.

pub mod flatzinc;
mod model;
mod search;

pub use search::{Options, Outcome, SolveError, Statistics, Status};
