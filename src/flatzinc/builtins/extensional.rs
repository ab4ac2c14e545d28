//! Constraints given by their tuples, or by an automaton that accepts them.

use super::Builtin;

pub const BUILTINS: &[Builtin] = &[];
