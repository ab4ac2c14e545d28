//! Level 6: global constraints that filter in quadratic time.
