//! Constraints on tasks in time and boxes in space.
