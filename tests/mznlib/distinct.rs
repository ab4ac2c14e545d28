//! Models over the distinct constraints.
