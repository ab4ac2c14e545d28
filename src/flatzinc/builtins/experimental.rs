//! MiniZinc's experimental predicates. They direct the search, and as constraints they always hold.

use super::{Args, Builtin, Result};
use crate::model::{Bool, Relation, RestartValue, Var};

pub const BUILTINS: &[Builtin] = &[
    Builtin::plain("fzn_assume", 1, |args| {
        let assumed = args.bools(0)?;
        args.extensions.assumptions.extend(assumed);
        Ok(always())
    }),
    Builtin::plain("fzn_on_restart_complete", 1, |args| {
        let marker = args.bool_var(0)?;
        args.extensions.completion_markers.push(Bool::new(marker));
        Ok(always())
    }),
    Builtin::plain("fzn_on_restart_status", 1, |args| set(args.var(0)?, RestartValue::Status, args)),
    Builtin::plain("fzn_on_restart_sol_bool", 2, |args| {
        set(args.bool_var(1)?, RestartValue::Solution(args.bool_var(0)?), args)
    }),
    Builtin::plain("fzn_on_restart_sol_int", 2, |args| {
        set(args.var(1)?, RestartValue::Solution(args.var(0)?), args)
    }),
    Builtin::plain("fzn_on_restart_sol_float", 2, |args| {
        set(args.float_var(1)?, RestartValue::Solution(args.float_var(0)?), args)
    }),
    Builtin::plain("fzn_on_restart_last_val_bool", 2, |args| {
        set(args.bool_var(1)?, RestartValue::LastValue(args.bool_var(0)?), args)
    }),
    Builtin::plain("fzn_on_restart_last_val_int", 2, |args| {
        set(args.var(1)?, RestartValue::LastValue(args.var(0)?), args)
    }),
    Builtin::plain("fzn_on_restart_last_val_float", 2, |args| {
        set(args.float_var(1)?, RestartValue::LastValue(args.float_var(0)?), args)
    }),
    Builtin::plain("fzn_on_restart_uniform_int", 3, |args| match (args.int(0)?, args.int(1)?) {
        (low, high) if low <= high => set(args.var(2)?, RestartValue::UniformInt(low, high), args),
        _ => Err(args.error("the range must not be empty")),
    }),
    Builtin::plain("fzn_on_restart_uniform_float", 3, |args| match (args.float(0)?, args.float(1)?) {
        (low, high) if low <= high && (high - low).is_finite() => {
            set(args.float_var(2)?, RestartValue::UniformFloat(low, high), args)
        }
        _ => Err(args.error("the range must be finite, and not empty")),
    }),
];

fn always() -> Relation {
    Relation::And([].into())
}

fn set(var: Var, source: RestartValue, args: &mut Args) -> Result<Relation> {
    args.extensions.on_restart.push((var, source));
    Ok(always())
}
