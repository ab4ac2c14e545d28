//! Integer functions that are not linear.

use super::{Args, Builtin, Result};
use crate::model::Relation::{Abs, Arithmetic, Maximum, Minimum};
use crate::model::{Operator, Relation, Var};

pub const BUILTINS: &[Builtin] = &[
    Builtin::plain("int_times", 3, |args| operation(args, Operator::Times)),
    Builtin::plain("int_div", 3, |args| operation(args, Operator::Div)),
    Builtin::plain("int_mod", 3, |args| operation(args, Operator::Mod)),
    Builtin::plain("int_pow", 3, |args| operation(args, Operator::Pow)),
    Builtin::plain("int_pow_fixed", 3, |args| operation(args, Operator::Pow)),
    Builtin::plain("int_abs", 2, |args| Ok(Abs { operand: args.var(0)?, result: args.var(1)? })),
    Builtin::plain("int_max", 3, |args| Ok(Maximum { operands: pair(args)?, result: args.var(2)? })),
    Builtin::plain("int_min", 3, |args| Ok(Minimum { operands: pair(args)?, result: args.var(2)? })),
    Builtin::plain("array_int_maximum", 2, |args| {
        Ok(Maximum { result: args.var(0)?, operands: listed(args)? })
    }),
    Builtin::plain("array_int_minimum", 2, |args| {
        Ok(Minimum { result: args.var(0)?, operands: listed(args)? })
    }),
];

fn operation(args: &mut Args, operator: Operator) -> Result<Relation> {
    Ok(Arithmetic { operator, left: args.var(0)?, right: args.var(1)?, result: args.var(2)? })
}

fn pair(args: &mut Args) -> Result<Box<[Var]>> {
    Ok([args.var(0)?, args.var(1)?].into())
}

fn listed(args: &mut Args) -> Result<Box<[Var]>> {
    match &*args.vars(1)? {
        [] => Err(args.error("argument 2 must not be empty")),
        operands => Ok(operands.into()),
    }
}
