//! Constraints that count or weigh the variables taking each value.
