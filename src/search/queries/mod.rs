//! Questions that take more than one plain search: what to blame for a failure, whether an objective
//! is unbounded, and searches that the model steers.

mod assumptions;
mod conflict_set;
pub mod on_restart;
pub mod unbounded;

pub use assumptions::{Verdict, blame, minimal_core};
pub use conflict_set::conflict_set;
