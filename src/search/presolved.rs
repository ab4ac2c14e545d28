//! The way into the search.

pub use super::driver::solve;
