//! What a user may add to a search: constraints, branchings and an event queue.
//!
//! Each worker has a kernel of its own, so it gets its own copy of each.

mod adapter;
mod domains;
mod hooks;
mod propagator;

pub use adapter::Prototype;
pub use domains::{Domains, Fact, Failure};
pub use hooks::{CustomPhase, Hooks};
pub use propagator::{Level, Propagator};
