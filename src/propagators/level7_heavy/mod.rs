//! Level 7: global constraints that take more than quadratic time.

pub mod weighted_matching;
