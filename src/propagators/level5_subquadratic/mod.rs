//! Level 5: global constraints that filter in less than quadratic time.
