//! A clause-learning constraint solver on the kernel of Laburthe's CHOCO paper.

pub mod flatzinc;
mod kernel;
mod learning;
mod model;
mod presolve;
mod propagators;
mod search;

pub use kernel::{EventCounts, EventKind, EventQueue, Policy, QueuedEvent};
pub use search::{Globals, Monitor, Options, Outcome, SolveError, Statistics, Status, Watch, Without};
