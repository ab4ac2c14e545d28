//! Constraints under which variables take different values.
