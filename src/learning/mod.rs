//! Clause learning: the clause store, which is the kernel's listener, and conflict analysis.

mod analyze;
mod arena;
mod clauses;
mod minimize;
mod reduce;
#[cfg(test)]
mod tests;

pub use analyze::Analyzer;
pub use clauses::Clauses;
