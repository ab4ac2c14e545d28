//! Questions that take more than one plain search: what to blame for a failure, whether an objective
//! is unbounded, and searches that the model steers.

mod answer;
mod assumptions;
mod conflict_set;
mod on_restart;
mod unbounded;

pub use answer::answer;
pub use assumptions::{Verdict, blame, minimal_core};
pub use conflict_set::conflict_set;
