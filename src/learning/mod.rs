//! Clause learning: the clause store, which is the kernel's listener, and conflict analysis.

mod analyze;
mod arena;
mod assumptions;
mod clauses;
mod minimize;
mod reduce;
#[cfg(test)]
mod tests;

pub use analyze::{Analyzer, Lesson};
pub use assumptions::depths_behind;
pub use clauses::Clauses;
