//! Constraints on tasks in time and boxes in space.

use super::Builtin;

pub const BUILTINS: &[Builtin] = &[];
