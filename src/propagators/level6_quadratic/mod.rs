//! Level 6: global constraints that filter in quadratic time.

pub mod edge_finding;
pub mod no_overlap;
pub mod time_table_edge_finding;
