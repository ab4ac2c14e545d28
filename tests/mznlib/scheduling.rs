//! Models over the scheduling constraints.
