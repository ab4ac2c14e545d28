//! Level 5: global constraints that filter in less than quadratic time.

pub mod all_different_bounds;
pub mod all_different_matching;
pub mod strongly_connected;
