//! Constraints on the order of values and of sequences.

use super::{Args, Builtin};
use crate::flatzinc::error::Result;
use crate::model::Relation;
use crate::model::globals::ordering::Ordering;

pub const BUILTINS: &[Builtin] = &[
    Builtin::reifiable("choco_lex_less", 2, |args| lex(args, true)),
    Builtin::reifiable("choco_lex_lesseq", 2, |args| lex(args, false)),
    Builtin::plain("choco_value_precede_chain", 2, |args| {
        Ok(relation(Ordering::ValuePrecede { chain: args.ints(0)?, vars: args.vars(1)? }))
    }),
    Builtin::plain("choco_seq_precede_chain", 1, |args| Ok(relation(Ordering::SeqPrecede(args.vars(0)?)))),
    Builtin::plain("choco_arg_max", 3, |args| arg_extremum(args, false)),
    Builtin::plain("choco_arg_min", 3, |args| arg_extremum(args, true)),
];

fn relation(ordering: Ordering) -> Relation {
    Relation::Ordering(Box::new(ordering))
}

/// `(xs, ys)`
fn lex(args: &mut Args, strict: bool) -> Result<Relation> {
    args.same_length(&[0, 1])?;
    Ok(relation(Ordering::Lex { left: args.vars(0)?, right: args.vars(1)?, strict }))
}

/// `(xs, first, index)`
fn arg_extremum(args: &mut Args, minimum: bool) -> Result<Relation> {
    let first = i32::try_from(args.int(1)?).map_err(|_| args.error("argument 2 must fit in 32 bits"))?;
    Ok(relation(Ordering::ArgExtremum { vars: args.vars(0)?, first, index: args.var(2)?, minimum }))
}
