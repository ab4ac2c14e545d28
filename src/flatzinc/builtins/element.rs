//! Array look-ups.
//!
//! A FlatZinc array is always indexed from 1, so the `_nonshifted` names mean the same as the others.
//! MiniZinc itself shifts an index, and joins two, with a linear equation.

use super::{Args, Builtin, Result};
use crate::model::{Relation, SetRelation};

pub const BUILTINS: &[Builtin] = &[
    Builtin::plain("array_int_element", 3, int_element),
    Builtin::plain("array_var_int_element", 3, int_element),
    Builtin::plain("array_var_int_element_nonshifted", 3, int_element),
    Builtin::plain("array_bool_element", 3, bool_element),
    Builtin::plain("array_var_bool_element", 3, bool_element),
    Builtin::plain("array_var_bool_element_nonshifted", 3, bool_element),
    Builtin::plain("array_set_element", 3, set_element),
    Builtin::plain("array_var_set_element", 3, set_element),
    Builtin::plain("array_var_set_element_nonshifted", 3, set_element),
];

fn int_element(args: &mut Args) -> Result<Relation> {
    Ok(Relation::Element { index: args.var(0)?, first: 1, array: args.vars(1)?, result: args.var(2)? })
}

fn bool_element(args: &mut Args) -> Result<Relation> {
    Ok(Relation::Element {
        index: args.var(0)?,
        first: 1,
        array: args.bool_vars(1)?,
        result: args.bool_var(2)?,
    })
}

fn set_element(args: &mut Args) -> Result<Relation> {
    let (index, array, result) = (args.var(0)?, args.set_vars(1)?, args.set_var(2)?);
    Ok(Relation::Set(Box::new(SetRelation::Element { index, first: 1, array, result })))
}
