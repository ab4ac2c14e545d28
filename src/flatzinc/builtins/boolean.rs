//! Clauses and the Boolean connectives. Equality and negation are [linear](super::linear).

use super::Builtin;
use crate::model::Relation::{And, Or, Parity};

pub const BUILTINS: &[Builtin] = &[
    Builtin::connective("bool_and", 2, |args| Ok(And([args.bool(0)?, args.bool(1)?].into()))),
    Builtin::connective("bool_or", 2, |args| Ok(Or([args.bool(0)?, args.bool(1)?].into()))),
    Builtin::connective("bool_xor", 2, |args| {
        Ok(Parity { operands: [args.bool(0)?, args.bool(1)?].into(), odd: true })
    }),
    Builtin::connective("array_bool_and", 1, |args| Ok(And(args.bools(0)?))),
    Builtin::connective("array_bool_or", 1, |args| Ok(Or(args.bools(0)?))),
    Builtin::connective("array_bool_xor", 1, |args| Ok(Parity { operands: args.bools(0)?, odd: true })),
    Builtin::reifiable("bool_le", 2, |args| Ok(Or([!args.bool(0)?, args.bool(1)?].into()))),
    Builtin::reifiable("bool_lt", 2, |args| Ok(And([!args.bool(0)?, args.bool(1)?].into()))),
    Builtin::reifiable("bool_ge", 2, |args| Ok(Or([args.bool(0)?, !args.bool(1)?].into()))),
    Builtin::reifiable("bool_gt", 2, |args| Ok(And([args.bool(0)?, !args.bool(1)?].into()))),
    Builtin::reifiable("bool_clause", 2, |args| {
        Ok(Or(args.bools(0)?.into_iter().chain(args.bools(1)?.into_iter().map(|b| !b)).collect()))
    }),
];
