//! Constraints under which variables take different values.

use super::Builtin;

pub const BUILTINS: &[Builtin] = &[];
