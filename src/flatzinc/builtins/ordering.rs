//! Constraints on the order of values and of sequences.

use super::Builtin;

pub const BUILTINS: &[Builtin] = &[];
