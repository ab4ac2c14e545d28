//! Models over the ordering constraints.
