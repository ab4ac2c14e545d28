//! Level 5: global constraints that filter in less than quadratic time.

pub mod all_different_bounds;
pub mod all_different_matching;
pub mod bin_load;
pub mod detectable_precedences;
pub mod fewest_values;
pub mod global_cardinality;
mod residual_components;
pub mod strongly_connected;
mod theta_tree;
pub mod time_table;
