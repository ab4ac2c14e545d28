//! Models over the extensional constraints.
