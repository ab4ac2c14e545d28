//! Constraints that count or weigh the variables taking each value.

use super::Builtin;

pub const BUILTINS: &[Builtin] = &[];
