//! Level 7: global constraints that take more than quadratic time.
