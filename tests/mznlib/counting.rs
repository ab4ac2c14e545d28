//! Models over the counting constraints.
