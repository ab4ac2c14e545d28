//! Level 3: constraints given by their tuples.
//!
//! They all work on *labels*: a label is one value in one column of a table, or in one layer of a
//! graph, and has a literal that says that the variable takes it.

pub mod compact_table;
pub mod graph;
pub mod layered;
pub mod shortest_path;
pub mod support_counts;
pub mod tuples;
