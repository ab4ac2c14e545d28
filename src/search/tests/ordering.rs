//! Constraints on the order of values and of sequences.
